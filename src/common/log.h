/* SPDX-License-Identifier: MIT */
/* One line each on standard error, with a priority that the journal understands when it listens. */
#pragma once

#include "common/macros.h"

void log_error(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);
void log_info(const char *format, ...) PRINTF_LIKE(1, 2);
