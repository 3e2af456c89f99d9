/* SPDX-License-Identifier: MIT */
/*
 * The inks' looks are first stretched so that the black ink is black and the white ink is white,
 * as the eye sees them once it has adapted to the page. Their mixtures then fill a solid, and a
 * colour becomes the nearest point of that solid. Colours that the glass cannot reach thus leave
 * no error behind to smear across the picture, and greys use black and white alone.
 *
 * Mixing is in sRGB values, not in linear light. Light scatters sideways in the glass, so a
 * halftone is darker than its dots' mean, and gamma-coded values model that (Yule and Nielsen).
 *
 * The search runs on a coarse grid, for the nodes that a picture needs, and is interpolated.
 */
#include "render/dither/mixer.h"

#include <stdbool.h>

#include "render/ink.h"

#define GRID_STEPS 16
#define GRID_SIDE (GRID_STEPS + 1)
#define SEARCH_ROUNDS 64

/* A smaller share would be stray dots: the specks in a JPEG's nearly white background. */
#define SHARE_IGNORED (MIX_WHOLE / 25)

/*
 * What a miss costs, against one in saturation. Lightness carries the detail, and a colour is
 * better dull than wrong: with only red ink, straw should be grey and not pink.
 */
#define LUMA_WEIGHT 1.2F
#define HUE_WEIGHT 2.2F

struct point {
	float luma, blue, red;
};

struct node {
	bool known;
	int16_t shares[PALETTE_MAX_INKS];
};

struct mixer {
	const struct palette *palette;
	struct point inks[PALETTE_MAX_INKS];
	struct node grid[GRID_SIDE * GRID_SIDE * GRID_SIDE];
};

/* From channels of 0 to 1. */
static struct point point_from_rgb(float r, float g, float b)
{
	const float luma = 0.299F * r + 0.587F * g + 0.114F * b;

	return (struct point){ LUMA_WEIGHT * luma, 0.564F * (b - luma), 0.713F * (r - luma) };
}

static struct point point_add(struct point a, float factor, struct point b)
{
	return (struct point){ a.luma + factor * b.luma, a.blue + factor * b.blue,
		               a.red + factor * b.red };
}

static float point_dot(struct point a, struct point b)
{
	return a.luma * b.luma + a.blue * b.blue + a.red * b.red;
}

static float stretch(int value, int black, int white)
{
	return (float)(value - black) / (float)(white - black);
}

struct mixer *mixer_new(const struct palette *palette)
{
	const struct rgb black = palette->inks[INK_BLACK].look;
	const struct rgb white = palette->inks[INK_WHITE].look;
	struct mixer *mixer = calloc(1, sizeof(*mixer));

	if (!mixer)
		return NULL;
	mixer->palette = palette;
	for (unsigned i = 0; i < palette->count; i++) {
		const struct rgb look = palette->inks[i].look;

		mixer->inks[i] = point_from_rgb(stretch(look.r, black.r, white.r),
		                                stretch(look.g, black.g, white.g),
		                                stretch(look.b, black.b, white.b));
	}
	return mixer;
}

/* Magnifies the part of the point's colour that lies across the hue of `target`. */
static struct point stress_hue(struct point point, struct point target)
{
	const struct point across = { 0, -target.red, target.blue };
	const float length = point_dot(across, across);

	if (length < 1e-6F)
		return point;
	return point_add(point, (HUE_WEIGHT - 1) * point_dot(point, across) / length, across);
}

/* Makes the one trade of an ink for another that most shrinks `miss`. False if none does. */
static bool trade_inks(const struct point *inks, unsigned count, float *shares, struct point *miss)
{
	float best_gain = 1e-7F, best_amount = 0;
	unsigned best_from = 0, best_to = 0;

	for (unsigned from = 0; from < count; from++) {
		for (unsigned to = 0; to < count && shares[from] > 0; to++) {
			const struct point step = point_add(inks[to], -1, inks[from]);
			const float along = point_dot(*miss, step), length = point_dot(step, step);
			const float amount = along > 0 ? MIN_OF(along / length, shares[from]) : 0;
			const float gain = amount * (2 * along - amount * length);

			if (gain > best_gain) {
				best_gain = gain;
				best_amount = amount;
				best_from = from;
				best_to = to;
			}
		}
	}
	shares[best_from] -= best_amount;
	shares[best_to] += best_amount;
	*miss = point_add(*miss, -best_amount, point_add(inks[best_to], -1, inks[best_from]));
	return best_amount > 0;
}

static const struct node *find_node(struct mixer *mixer, const int at[3])
{
	struct node *node = &mixer->grid[(at[0] * GRID_SIDE + at[1]) * GRID_SIDE + at[2]];
	float shares[PALETTE_MAX_INKS] = { 0 };
	struct point inks[PALETTE_MAX_INKS], miss;

	if (node->known)
		return node;

	/* Start from the grey of the same lightness, so that colour comes in only as needed. */
	miss = point_from_rgb((float)at[0] / GRID_STEPS, (float)at[1] / GRID_STEPS,
	                      (float)at[2] / GRID_STEPS);
	shares[INK_WHITE] = miss.luma / LUMA_WEIGHT;
	shares[INK_BLACK] = 1 - shares[INK_WHITE];
	miss.luma = 0;
	for (unsigned i = 0; i < mixer->palette->count; i++)
		inks[i] = stress_hue(mixer->inks[i], miss);
	for (unsigned round = 0; round < SEARCH_ROUNDS; round++)
		if (!trade_inks(inks, mixer->palette->count, shares, &miss))
			break;

	for (unsigned i = 0; i < mixer->palette->count; i++)
		node->shares[i] = (int16_t)(shares[i] * MIX_WHOLE);
	node->known = true;
	return node;
}

/* Walks the tetrahedron around the colour, from its darkest corner; greys stay on grey nodes. */
static void interpolate(struct mixer *mixer, struct rgb color, int *shares)
{
	const int scaled[3] = { color.r * GRID_STEPS, color.g * GRID_STEPS, color.b * GRID_STEPS };
	int at[3] = { scaled[0] / 255, scaled[1] / 255, scaled[2] / 255 };
	int rest[3] = { scaled[0] % 255, scaled[1] % 255, scaled[2] % 255 };
	int sums[PALETTE_MAX_INKS] = { 0 };

	for (int left = 255; left > 0;) {
		const struct node *node = find_node(mixer, at);
		unsigned axis = rest[1] > rest[0] ? 1 : 0;

		axis = rest[2] > rest[axis] ? 2 : axis;
		for (unsigned i = 0; i < PALETTE_MAX_INKS; i++)
			sums[i] += (left - rest[axis]) * node->shares[i];
		left = rest[axis];
		rest[axis] = 0;
		at[axis]++;
	}
	for (unsigned i = 0; i < PALETTE_MAX_INKS; i++)
		shares[i] = sums[i] / 255;
}

static void mix_grey(struct rgb color, int *shares)
{
	const int white = (rgb_luma(color) * MIX_WHOLE / 255 - SHARE_IGNORED) * MIX_WHOLE /
	                  (MIX_WHOLE - 2 * SHARE_IGNORED);

	shares[INK_WHITE] = white < 0 ? 0 : MIN_OF(white, MIX_WHOLE);
	shares[INK_BLACK] = MIX_WHOLE - shares[INK_WHITE];
}

void mixer_mix(struct mixer *mixer, struct rgb color, int shares[PALETTE_MAX_INKS])
{
	const unsigned count = mixer->palette->count;
	int total = 0;

	if (count == 2) {
		mix_grey(color, shares);
		return;
	}

	interpolate(mixer, color, shares);
	for (unsigned i = 0; i < count; i++) {
		shares[i] = MAX_OF(shares[i] - SHARE_IGNORED, 0);
		total += shares[i];
	}
	for (unsigned i = 0; i < count && total > 0; i++)
		shares[i] = shares[i] * MIX_WHOLE / total;
}
