/* SPDX-License-Identifier: MIT */
/* Frames as PNG files in pure ink colours. Needs libpng, so it is a library of its own. */
#pragma once

#include "common/error.h"
#include "common/frame.h"
#include "common/palette.h"

/* The caller frees *png. INK_TRANSPARENT stays transparent. */
int frame_png_encode(const struct frame *frame, const struct palette *palette, uint8_t **png,
                     size_t *size, struct error *error);

/* Through file_write(). */
int frame_png_save(const struct frame *frame, const struct palette *palette, const char *path,
                   struct error *error);
