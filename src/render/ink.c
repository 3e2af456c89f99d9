/* SPDX-License-Identifier: MIT */
/* Chooses one ink for a colour, by its hue or else by its lightness. */
#include "render/ink.h"

#define FIRST_COLOR_INK 2
#define VIVID_CHROMA 80

static int rgb_chroma(struct rgb color)
{
	return MAX_OF(MAX_OF(color.r, color.g), color.b) -
	       MIN_OF(MIN_OF(color.r, color.g), color.b);
}

/* In degrees, for a colour that is not grey. */
static int rgb_hue(struct rgb color)
{
	const int chroma = MAX_OF(rgb_chroma(color), 1);

	if (color.r >= color.g && color.r >= color.b)
		return (360 + 60 * (color.g - color.b) / chroma) % 360;
	if (color.g >= color.b)
		return 120 + 60 * (color.b - color.r) / chroma;
	return 240 + 60 * (color.r - color.g) / chroma;
}

uint8_t ink_nearest(const struct palette *palette, struct rgb color)
{
	uint8_t nearest = rgb_luma(color) < 128 ? INK_BLACK : INK_WHITE;
	int hue, reach;

	if (palette->kind != PALETTE_COLOR)
		return ink_of_step(palette,
		                   ((unsigned)rgb_luma(color) * (palette->count - 1) + 127) / 255);
	if (rgb_chroma(color) < VIVID_CHROMA)
		return nearest;

	/* Six inks span the colour wheel. With fewer, red must not stand in for yellow. */
	reach = palette->count >= 6 ? 61 : 45;
	hue = rgb_hue(color);
	for (uint8_t i = FIRST_COLOR_INK; i < palette->count; i++) {
		const int turn = abs(hue - rgb_hue(palette->inks[i].pure));
		const int distance = MIN_OF(turn, 360 - turn);

		if (distance < reach) {
			reach = distance;
			nearest = i;
		}
	}
	return nearest;
}
