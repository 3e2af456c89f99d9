/* SPDX-License-Identifier: MIT */
/* Where previews and screenshots go. */
#pragma once

#include "client/arguments.h"

/* Writes a PNG to `path` ("-" is standard output), or with NULL shows it in the terminal. */
int output_frame(const struct invocation *invocation, const struct frame *frame,
                 const struct palette *palette, const char *path, struct error *error);
