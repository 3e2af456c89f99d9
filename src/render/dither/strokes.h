/* SPDX-License-Identifier: MIT */
/* Draws a picture's lettering, lines and outlines in solid inks. */
#pragma once

#include "render/dither/halftone.h"

/*
 * Sets those pixels of `inks`, and leaves the rest for halftone(), cleaning the picture's fills and
 * their edges for it.
 */
int strokes_draw(struct picture *picture, struct mixer *mixer, struct frame *inks,
                 struct error *error);
