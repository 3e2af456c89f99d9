/* SPDX-License-Identifier: MIT */
/* Which single ink stands for a colour. */
#pragma once

#include <stdbool.h>

#include "common/macros.h"
#include "common/palette.h"

/* 0 to 255, with JPEG's weights. */
static inline int rgb_luma(struct rgb color)
{
	return (77 * color.r + 150 * color.g + 29 * color.b + 128) >> 8;
}

/* The largest difference in any channel. */
static inline int rgb_distance(struct rgb a, struct rgb b)
{
	const int red = abs(a.r - b.r), green = abs(a.g - b.g), blue = abs(a.b - b.b);
	const int larger = MAX_OF(red, green);

	return MAX_OF(larger, blue);
}

static inline bool rgb_equal(struct rgb a, struct rgb b)
{
	return a.r == b.r && a.g == b.g && a.b == b.b;
}

/* The ink whose pure colour this is, or -1. */
static inline int ink_exact(const struct palette *palette, struct rgb color)
{
	for (unsigned i = 0; i < palette->count; i++)
		if (rgb_equal(color, palette->inks[i].pure))
			return (int)i;
	return -1;
}

/*
 * A vivid colour takes the ink of its hue, if there is one; any other is black or white by its
 * lightness. Plain distance in RGB would turn dark green black and some greys orange.
 */
uint8_t ink_nearest(const struct palette *palette, struct rgb color);
