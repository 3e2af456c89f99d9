/* SPDX-License-Identifier: MIT */
/*
 * Works out the shares of the inks that, side by side on the glass, look most like a colour.
 *
 * The inks' looks are first stretched so that the black ink is black and the white ink is white,
 * as the eye sees them once it has adapted to the page. Their mixtures then fill a solid, and a
 * colour becomes the nearest point of that solid. Colours that the glass cannot reach thus leave
 * no error behind to smear across the picture, and greys use black and white alone.
 *
 * Mixing is in sRGB values, not in linear light. Light scatters sideways in the glass, so a
 * halftone is darker than its dots' mean, and gamma-coded values model that (Yule and Nielsen).
 *
 * The search runs on a coarse grid, and a table twice as fine is interpolated from it. Both are
 * filled in only where a picture needs them.
 */
#include "render/dither/mixer.h"

#include "render/ink.h"

#define GRID_STEPS (MIXER_STEPS / 2)
#define GRID_SIDE (GRID_STEPS + 1)
#define SEARCH_ROUNDS 64

/* With `snap`, how near to an ink's pure colour that ink starts to take over, and is alone. */
#define SNAP_FAR 56
#define SNAP_NEAR 8

/*
 * What a miss costs, against one in saturation. Lightness carries the detail, and a colour is
 * better dull than wrong: with only red ink, straw should be grey and not pink.
 */
#define LUMA_WEIGHT 1.2F
#define HUE_WEIGHT 2.2F

struct point {
	float luma, blue, red;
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

static struct point point_from_ink(const struct palette *palette, unsigned ink)
{
	const struct rgb black = palette->inks[INK_BLACK].look;
	const struct rgb white = palette->inks[INK_WHITE].look, look = palette->inks[ink].look;

	return point_from_rgb(stretch(look.r, black.r, white.r), stretch(look.g, black.g, white.g),
	                      stretch(look.b, black.b, white.b));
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

static mix search(struct mixer *mixer, unsigned r, unsigned g, unsigned b)
{
	const unsigned count = mixer->palette->count;
	mix *node = &mixer->mixes[MIXER_SIZE + (r * GRID_SIDE + g) * GRID_SIDE + b];
	float shares[MIX_INKS] = { 0 };
	struct point inks[MIX_INKS], miss;

	if (mix_is_known(*node))
		return *node;

	/* Start from the grey of the same lightness, so that colour comes in only as needed. */
	miss = point_from_rgb((float)r * 2 / MIXER_STEPS, (float)g * 2 / MIXER_STEPS,
	                      (float)b * 2 / MIXER_STEPS);
	shares[INK_WHITE] = miss.luma / LUMA_WEIGHT;
	shares[INK_BLACK] = 1 - shares[INK_WHITE];
	miss.luma = 0;
	for (unsigned i = 0; i < count; i++)
		inks[i] = stress_hue(point_from_ink(mixer->palette, i), miss);
	for (unsigned round = 0; round < SEARCH_ROUNDS; round++)
		if (!trade_inks(inks, count, shares, &miss))
			break;

	for (unsigned i = 0; i < count; i++)
		(*node)[i] = (int16_t)(shares[i] * MIX_WHOLE);
	(*node)[MIX_INKS] = 1;
	return *node;
}

/* A drawing in #00ff00 means the green ink, although no mix looks less like that colour. */
static mix snap_to_pure_ink(const struct palette *palette, struct rgb color, mix shares)
{
	for (unsigned ink = INK_WHITE + 1; ink < palette->count; ink++) {
		const int distance = rgb_distance(color, palette->inks[ink].pure);
		const int kept = clamp(distance, SNAP_NEAR, SNAP_FAR) - SNAP_NEAR;

		for (unsigned i = 0; i < palette->count; i++) {
			const int alone = i == ink ? MIX_WHOLE : 0;

			shares[i] = (int16_t)(alone +
			                      (shares[i] - alone) * kept / (SNAP_FAR - SNAP_NEAR));
		}
	}
	return shares;
}

mix mixer_work_out(struct mixer *mixer, unsigned r, unsigned g, unsigned b)
{
	const struct rgb color = { (uint8_t)(r * 255 / MIXER_STEPS),
		                   (uint8_t)(g * 255 / MIXER_STEPS),
		                   (uint8_t)(b * 255 / MIXER_STEPS) };
	mix shares = (search(mixer, r / 2, g / 2, b / 2) +
	              search(mixer, (r + 1) / 2, (g + 1) / 2, (b + 1) / 2)) >>
	             1;
	int total = 0;

	if (mixer->snap)
		shares = snap_to_pure_ink(mixer->palette, color, shares);
	for (unsigned i = 0; i < MIX_INKS; i++) {
		shares[i] = (int16_t)MAX_OF(shares[i] - MIX_IGNORED, 0);
		total += shares[i];
	}
	/* What rounding takes from one share goes to the next, so that they add up exactly. */
	for (int i = 0, left = MIX_WHOLE; i < MIX_INKS && total > 0; i++) {
		const int share = shares[i] * left / total;

		total -= shares[i];
		left -= share;
		shares[i] = (int16_t)share;
	}
	return shares;
}

struct mixer *mixer_new(const struct palette *palette, bool snap)
{
	const size_t count = MIXER_SIZE + GRID_SIDE * GRID_SIDE * GRID_SIDE;
	struct mixer *mixer = calloc(1, sizeof(*mixer) + count * sizeof(mix));

	if (!mixer)
		return NULL;
	mixer->palette = palette;
	mixer->snap = snap;
	/* Jitter must not carry a level that is all but black or white to an entry with specks. */
	for (int level = 0; level < 256; level++) {
		const int edge = 255 * MIX_IGNORED / MIX_WHOLE + 1;

		mixer->levels[level] =
			(uint16_t)(level <= edge         ? MIN_OF(level, MIXER_STEP)
		                   : level >= 255 - edge ? MAX_OF(level + 1, 256 - MIXER_STEP)
		                                         : level + level / 128);
	}
	return mixer;
}
