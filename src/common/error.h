/* SPDX-License-Identifier: MIT */
/*
 * Functions return 0 (or a count) on success and a negative errno on failure.
 * Those that take a struct error also leave a sentence there for a person: the
 * cause, then what to do. It is always valid UTF-8 without control characters,
 * so it may go to a terminal, a log or the bus whatever input it quotes.
 */
#pragma once

#include "common/macros.h"

struct error {
	char message[512];
};

/* Returns -code, for `return error_set(error, EINVAL, ...)`. The arguments may include the message.
 */
int error_set(struct error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);

int error_no_memory(struct error *error);

/*
 * Adds a sentence to a job's warning, unless it is there already. If it does not fit, the warning
 * says that more are left out. `warning` may be NULL.
 */
void warning_add(struct error *warning, const char *format, ...) PRINTF_LIKE(2, 3);
