/* SPDX-License-Identifier: MIT */
/* Questions on standard output, and answers from standard input. */
#pragma once

#include "common/error.h"

#define ANSWER_SIZE 256

/* The answer comes without blanks around it. -EINVAL if the input has ended. */
int prompt_line(const char *prompt, char answer[ANSWER_SIZE], struct error *error);

/* Asks until the answer is yes (1) or no (0). */
int prompt_yes(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
