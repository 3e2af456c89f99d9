/* SPDX-License-Identifier: MIT */
/* One line each on standard error, with a priority that the journal understands when it listens. */
#pragma once

#include <stdbool.h>

#include "common/macros.h"

void log_error(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);
void log_info(const char *format, ...) PRINTF_LIKE(1, 2);

/* Silent unless log_set_debug() or a true EPDD_DEBUG in the environment says otherwise. */
void log_debug(const char *format, ...) PRINTF_LIKE(1, 2);
void log_set_debug(bool on);
bool log_debug_is_on(void);
