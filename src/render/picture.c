/* SPDX-License-Identifier: MIT */
/* Makes pictures, also from the pixels that cairo draws. */
#include "render/picture.h"

#include <string.h>

#include "render/ink.h"

struct picture *picture_new(struct rect area)
{
	struct picture *picture =
		malloc(sizeof(*picture) + (size_t)area.width * area.height * sizeof(struct pixel));

	if (picture) {
		picture->area = area;
		picture->shrink = 1;
	}
	return picture;
}

bool picture_is_all_inks(const struct picture *picture, const struct palette *palette)
{
	for (size_t i = 0; i < picture_size(picture); i++)
		if (ink_exact(palette, picture->pixels[i].color) < 0)
			return false;
	return true;
}

void picture_import(struct picture *picture, const uint8_t *argb, size_t stride, struct rgb paper)
{
	const struct pixel clear = { paper, 0 };
	struct pixel *pixel = picture->pixels;

	for (size_t y = 0; y < picture->area.height; y++) {
		for (size_t x = 0; x < picture->area.width; x++) {
			uint32_t word;

			memcpy(&word, argb + y * stride + x * sizeof(word), sizeof(word));
			*pixel++ = word ? pixel_blend((word >> 16) & 0xff, (word >> 8) & 0xff,
			                              word & 0xff, word >> 24, paper)
			                : clear;
		}
	}
}
