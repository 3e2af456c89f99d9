/* SPDX-License-Identifier: MIT */
/* Solid inks for lettering and drawings. */
#pragma once

#include "render/picture.h"

/*
 * The ink for one pixel. Unlike a plain threshold, it keeps lines that scaling has made faint,
 * outlines a shape whose ink is that of its surroundings, and puts no third ink between two others.
 */
uint8_t lineart_ink(const struct picture *picture, const struct palette *palette, unsigned x,
                    unsigned y);
