/* SPDX-License-Identifier: MIT */
/* Arithmetic on colours, and the single ink that stands for a colour. */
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

/* As the eye sees fine detail: lightness counts in full, and colour, which JPEG blurs, in part. */
static inline int rgb_contrast(struct rgb a, struct rgb b)
{
	const int red = a.r - b.r, green = a.g - b.g, blue = a.b - b.b;
	const int luma = (77 * red + 150 * green + 29 * blue) / 256;

	return abs(luma) + MAX_OF(abs(red - luma), abs(blue - luma)) / 4;
}

static inline int clamp(int value, int least, int most)
{
	return value < least ? least : MIN_OF(value, most);
}

/* The colour `part` / `whole` of the way from one to the other. It may lie beyond either. */
static inline struct rgb rgb_towards(struct rgb from, struct rgb to, int part, int whole)
{
	return (struct rgb){
		(uint8_t)clamp(from.r + (to.r - from.r) * part / whole, 0, 255),
		(uint8_t)clamp(from.g + (to.g - from.g) * part / whole, 0, 255),
		(uint8_t)clamp(from.b + (to.b - from.b) * part / whole, 0, 255),
	};
}

/* The colour between `a` and `b` that is nearest to `color`, in 256ths of the way. */
static inline int rgb_project(struct rgb a, struct rgb b, struct rgb color)
{
	const int red = b.r - a.r, green = b.g - a.g, blue = b.b - a.b;
	const int along =
		2 * red * (color.r - a.r) + 4 * green * (color.g - a.g) + blue * (color.b - a.b);

	return clamp(along * 256 / (2 * red * red + 4 * green * green + blue * blue + 1), 0, 256);
}

/* The ink whose pure colour is within `tolerance` of this one, or -1. */
static inline int ink_matching(const struct palette *palette, struct rgb color, int tolerance)
{
	for (unsigned i = 0; i < palette->count; i++)
		if (rgb_distance(color, palette->inks[i].pure) <= tolerance)
			return (int)i;
	return -1;
}

static inline int ink_exact(const struct palette *palette, struct rgb color)
{
	return ink_matching(palette, color, 0);
}

/* On a palette without colours, the ink that is `step` greys lighter than black. */
static inline uint8_t ink_of_step(const struct palette *palette, unsigned step)
{
	return step == 0 ? INK_BLACK : step + 1 == palette->count ? INK_WHITE : (uint8_t)(step + 1);
}

/*
 * A vivid colour takes the ink of its hue, if there is one; any other is black, white or a grey by
 * its lightness. Plain distance in RGB would turn dark green black and some greys orange.
 */
uint8_t ink_nearest(const struct palette *palette, struct rgb color);
