/* SPDX-License-Identifier: MIT */
/* Turns tones into patterns of inks. */
#pragma once

#include "render/dither/mixer.h"
#include "render/picture.h"

/* Marks a pixel whose ink is not yet chosen. */
#define INK_OPEN 254

/* Chooses an ink for each pixel that is INK_OPEN in `inks`, a frame of the picture's size. */
int halftone(const struct picture *picture, struct mixer *mixer, enum dither method,
             struct frame *inks, struct error *error);
