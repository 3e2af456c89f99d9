/* SPDX-License-Identifier: MIT */
/* Chooses a stroke's two inks, one dark and one light by their looks on the glass. */
#include "render/dither/pen.h"

#include "render/ink.h"

/* A ground this near to black or white gives its side to the halo, whatever is written on it. */
#define GROUND_DECIDES 100
#define LIGHT_INK_LUMA 160
/* How far from an ink's pure colour a stroke or a ground still asks for that ink. */
#define PURE_TOLERANCE 24

/* The ink with the largest share in a colour, among the light inks or among the dark ones. */
static uint8_t main_ink(struct mixer *mixer, struct rgb color, bool light, int *share)
{
	const mix shares = mixer_mix(mixer, color, MIXER_STEP / 2);
	uint8_t best = light ? INK_WHITE : INK_BLACK;

	for (uint8_t ink = INK_WHITE + 1; ink < mixer->palette->count; ink++)
		if ((rgb_luma(mixer->palette->inks[ink].look) > LIGHT_INK_LUMA) == light &&
		    shares[ink] > shares[best])
			best = ink;
	*share = shares[best];
	return best;
}

/* As far from the ground as the colour can go in its own direction: a faint pink line was red. */
static struct rgb strengthen(struct rgb ground, struct rgb color)
{
	const uint8_t from[] = { ground.r, ground.g, ground.b },
		      to[] = { color.r, color.g, color.b };
	const int distance = rgb_distance(ground, color);
	int factor = 256 * 255;

	for (int i = 0; i < 3; i++)
		if (2 * abs(to[i] - from[i]) > distance)
			factor = MIN_OF(factor, 256 * (to[i] > from[i] ? 255 - from[i] : from[i]) /
			                                abs(to[i] - from[i]));
	return rgb_towards(ground, color, factor, 256);
}

static struct pen choose_colors(struct mixer *mixer, struct rgb color, struct rgb ground,
                                bool light)
{
	const int pure_ground = ink_matching(mixer->palette, ground, PURE_TOLERANCE);
	const int pure_color = ink_matching(mixer->palette, color, PURE_TOLERANCE);
	struct pen pen;
	int share;

	if (pure_ground >= 0 && pure_color >= 0 && pure_ground != pure_color)
		return (struct pen){ (uint8_t)pure_color, (uint8_t)pure_ground };

	color = strengthen(ground, color);
	pen.halo = main_ink(mixer, ground, !light, &share);
	pen.ink = main_ink(mixer, color, light, &share);
	/* In a JPEG, a thin stroke catches its ground's colour. */
	if (pen.ink == main_ink(mixer, ground, light, &share) && share > MIX_WHOLE / 4)
		pen.ink = light ? INK_WHITE : INK_BLACK;

	/* Yellow on white and red on black are weak, but they are what the picture asks for. */
	const uint8_t weak = main_ink(mixer, color, !light, &share);
	if (weak > INK_WHITE && share > MIX_WHOLE * 3 / 4 && pen.halo <= INK_WHITE &&
	    rgb_contrast(ground, mixer->palette->inks[pen.halo].pure) < 2 * PURE_TOLERANCE)
		pen.ink = weak;
	return pen;
}

/* The stroke keeps its own grey, unless that is too near to the ground's. */
static struct pen choose_greys(const struct palette *palette, struct rgb color, struct rgb ground)
{
	const uint8_t halo = ink_nearest(palette, ground);
	const int under = palette->inks[halo].pure.g;
	/* Of four greys, the two in the middle are weak beside each other. */
	const int least = palette->count > 4 ? 51 : halo <= INK_WHITE ? 85 : 170;
	/* Smoothing has made a thin stroke's mean colour paler than its own. */
	const int contrast = MAX_OF(rgb_contrast(color, ground) * 6 / 5, least);
	const bool light =
		under < least || (rgb_luma(color) > rgb_luma(ground) && under + least <= 255);
	const uint8_t level = (uint8_t)clamp(under + (light ? contrast : -contrast), 0, 255);

	return (struct pen){ ink_nearest(palette, (struct rgb){ level, level, level }), halo };
}

struct pen pen_choose(struct mixer *mixer, struct rgb color, struct rgb ground)
{
	const int under = rgb_luma(ground);
	const bool light = under < GROUND_DECIDES ||
	                   (under <= 255 - GROUND_DECIDES && rgb_luma(color) > under);

	if (mixer->palette->kind == PALETTE_COLOR)
		return choose_colors(mixer, color, ground, light);
	if (mixer->palette->kind == PALETTE_GREY)
		return choose_greys(mixer->palette, color, ground);
	return light ? (struct pen){ INK_WHITE, INK_BLACK } : (struct pen){ INK_BLACK, INK_WHITE };
}
