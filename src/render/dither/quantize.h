/* SPDX-License-Identifier: MIT */
/* Turns a picture's colours into the inks of a frame. */
#pragma once

#include "render/picture.h"

/*
 * Both paint the picture's area of `frame`, and may change the picture as they work. A picture that
 * holds only the inks' pure colours passes through pixel for pixel.
 */
int quantize_image(struct picture *picture, const struct canvas *canvas, struct frame *frame,
                   struct error *error);

/* Letters keep their ink, or take the nearest greys. Emoji are halftoned and outlined. */
int quantize_text(struct picture *picture, const struct canvas *canvas, struct frame *frame,
                  struct error *error);
