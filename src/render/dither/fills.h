/* SPDX-License-Identifier: MIT */
/* Finds a picture's fills, the even areas that lettering and lines can lie on. */
#pragma once

#include "render/picture.h"

enum fill_flag {
	FILL_ANY = 1 << 0,    /* in a fill; without it, the others tell of the fill nearby */
	FILL_GROUND = 1 << 1, /* large and even enough to carry strokes */
	FILL_DRAWN = 1 << 2,  /* exactly flat, as a program draws and no camera sees */
	FILL_PAGE = 1 << 3,   /* drawn, and large or written on */
	FILL_BOX = 1 << 4,    /* drawn, with straight sides, as pages and tiles are and no sky is */
	FILL_LETTER = 1 << 5, /* in a large letter, which is no fill */
	FILL_GAP = 1 << 6,    /* in a short gap between fills */
};

struct spot {
	struct rgb ground; /* the colour of the fill that the pixel is in, or lies on */
	uint8_t flags;
};

/* The contrast under which a pixel passes for its ground. Less where shrinking has faded lines. */
static inline int fills_tolerance(const struct picture *picture)
{
	return (int)MAX_OF(MIN_OF(52 / picture->shrink, 20), 4);
}

/* The colour to halftone a drawn fill in: its own, unless it is a page near white or black. */
struct rgb fills_tone(struct spot spot);

/*
 * Sets the `spots`, which start as zeros, one for each pixel. Returns whether any fill is a ground,
 * or -ENOMEM.
 */
int fills_find(struct picture *picture, struct spot *spots);
