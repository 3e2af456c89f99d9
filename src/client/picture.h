/* SPDX-License-Identifier: MIT */
#pragma once

#include "client/invocation.h"

/* Writes a PNG to `path` ("-" is standard output), or with NULL shows it in the terminal. */
int picture_write(const struct invocation *invocation, const struct frame *frame,
                  const struct palette *palette, const char *path, struct error *error);
