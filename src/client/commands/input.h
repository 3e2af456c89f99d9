/* SPDX-License-Identifier: MIT */
/* What a drawing command is to draw, from its arguments, a file or standard input. */
#pragma once

#include "client/arguments.h"

bool input_is_stdin(const struct invocation *invocation);

/* Clean UTF-8. The caller frees *text. */
int input_read_text(const struct invocation *invocation, char **text, struct error *error);

/* Returns a descriptor that the caller closes. *name is for messages. */
int input_open_picture(const struct invocation *invocation, const char **name, struct error *error);
