/* SPDX-License-Identifier: MIT */
/* Where previews and screenshots go. */
#pragma once

#include "client/arguments.h"

/* A copy of `palette` whose pure colours are the ones to show, which --looks changes. */
struct palette output_palette(const struct invocation *invocation, const struct palette *palette);

/* Writes a PNG to `path` ("-" is standard output), or with NULL shows it in the terminal. */
int output_frame(const struct invocation *invocation, const struct frame *frame,
                 const struct palette *palette, const char *path, struct error *error);
