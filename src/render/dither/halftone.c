/* SPDX-License-Identifier: MIT */
/*
 * The error that is diffused is each ink's debt, not a difference in colour. A pixel takes only an
 * ink from its own mix, so no debt can put a dot into a white area.
 */
#include "render/dither/halftone.h"

#include <string.h>

#include "render/dither/mixer.h"

/* How far a kernel reaches sideways and down. */
#define REACH 2
#define DEBT_ROWS (REACH + 1)

struct tap {
	int x, y, sixteenths;
};

static const struct tap floyd_steinberg[] = { { 1, 0, 7 }, { -1, 1, 3 }, { 0, 1, 5 }, { 1, 1, 1 } };

/* Drops a quarter of the error, for more contrast. */
static const struct tap atkinson[] = {
	{ 1, 0, 2 }, { 2, 0, 2 }, { -1, 1, 2 }, { 0, 1, 2 }, { 1, 1, 2 }, { 0, 2, 2 },
};

struct diffusion {
	const struct picture *picture;
	struct mixer *mixer;
	struct frame *inks;
	int *debts; /* in sixteenths: a ring of DEBT_ROWS rows, each with REACH spare at its ends */
	size_t row_size;
};

/* Takes the ink that is owed most, and turns `shares` into the debts that remain. */
static inline uint8_t settle(int *shares, const int *debts, size_t count)
{
	int most = INT32_MIN;
	size_t ink = 0, inks_mixed = 0;

	for (size_t i = 0; i < count; i++) {
		const bool mixed = shares[i] > 0;

		inks_mixed += mixed;
		shares[i] += debts[i] / 16;
		if (mixed && shares[i] > most) {
			most = shares[i];
			ink = i;
		}
	}
	shares[ink] -= MIX_WHOLE;
	if (inks_mixed == 1)
		memset(shares, 0, count * sizeof(*shares));
	return (uint8_t)ink;
}

/* Inline, so that the commonest case is compiled for its constant taps and count. */
static inline void diffuse_row(const struct diffusion *diffusion, size_t y, const struct tap *taps,
                               size_t tap_count, size_t count)
{
	const int width = (int)diffusion->inks->width;
	const struct pixel *pixels = diffusion->picture->pixels + y * (size_t)width;
	uint8_t *inks = diffusion->inks->inks + y * (size_t)width;
	/* Going to and fro keeps the dots from lining up in diagonal worms. */
	const int step = y % 2 ? -1 : 1;
	int *rows[DEBT_ROWS];

	for (size_t i = 0; i < DEBT_ROWS; i++)
		rows[i] = diffusion->debts + (y + i) % DEBT_ROWS * diffusion->row_size;

	for (int x = step > 0 ? 0 : width - 1; x >= 0 && x < width; x += step) {
		int shares[PALETTE_MAX_INKS];

		if (inks[x] != INK_OPEN)
			continue;
		mixer_mix(diffusion->mixer, pixels[x].color, shares);
		inks[x] = settle(shares, rows[0] + (size_t)(x + REACH) * count, count);

		for (size_t t = 0; t < tap_count; t++) {
			const int column = x + REACH + step * taps[t].x;
			int *debts = rows[taps[t].y] + (size_t)column * count;

			for (size_t i = 0; i < count; i++)
				debts[i] += shares[i] * taps[t].sixteenths;
		}
	}
	memset(rows[0], 0, diffusion->row_size * sizeof(int));
}

static void diffuse(const struct diffusion *diffusion, enum dither method, size_t count)
{
	for (size_t y = 0; y < diffusion->inks->height; y++) {
		if (method == DITHER_ATKINSON)
			diffuse_row(diffusion, y, atkinson, ARRAY_SIZE(atkinson), count);
		else if (count == 2)
			diffuse_row(diffusion, y, floyd_steinberg, ARRAY_SIZE(floyd_steinberg), 2);
		else
			diffuse_row(diffusion, y, floyd_steinberg, ARRAY_SIZE(floyd_steinberg),
			            count);
	}
}

/* Bayer's 8x8 matrix: 0 to 63. */
static int bayer_rank(size_t x, size_t y)
{
	size_t rank = 0;

	for (unsigned bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return (int)rank;
}

static void order(const struct picture *picture, struct mixer *mixer, unsigned count,
                  struct frame *inks)
{
	for (size_t i = 0; i < frame_size(inks); i++) {
		int shares[PALETTE_MAX_INKS], level;
		uint8_t ink = 0;

		if (inks->inks[i] != INK_OPEN)
			continue;
		mixer_mix(mixer, picture->pixels[i].color, shares);
		level = (2 * bayer_rank(i % inks->width, i / inks->width) + 1) * MIX_WHOLE / 128;
		while (ink + 1U < count && level >= shares[ink])
			level -= shares[ink++];
		inks->inks[i] = ink;
	}
}

int halftone(const struct picture *picture, const struct palette *palette, enum dither method,
             struct frame *inks, struct error *error)
{
	const size_t row_size = (size_t)(inks->width + 2 * REACH) * palette->count;
	CLEANUP(freep) struct mixer *mixer = mixer_new(palette);
	CLEANUP(freep) int *debts = calloc(DEBT_ROWS * row_size, sizeof(*debts));

	if (!mixer || !debts)
		return error_no_memory(error);

	if (method == DITHER_ORDERED)
		order(picture, mixer, palette->count, inks);
	else
		diffuse(&(struct diffusion){ picture, mixer, inks, debts, row_size }, method,
		        palette->count);
	return 0;
}
