/* SPDX-License-Identifier: MIT */
/* A picture's colours to the inks of a frame. */
#pragma once

#include "render/picture.h"

/* Both paint the picture's area of `frame`. A pure ink colour always becomes that ink. */
int quantize_image(const struct picture *picture, const struct canvas *canvas, struct frame *frame,
                   struct error *error);

/* Never halftones. */
int quantize_text(const struct picture *picture, const struct canvas *canvas, struct frame *frame,
                  struct error *error);
