/* SPDX-License-Identifier: MIT */
/*
 * Error diffusion and ordered dithering.
 *
 * The error that is diffused is how much of each ink is owed, not a difference in colour. A pixel
 * takes only an ink from its own mix, so no error can put a dot into a white area. Without colours
 * the mix is of two neighbouring greys, and one number is enough: the share of the lighter one.
 */
#include "render/dither/halftone.h"

#include <string.h>

#include "render/ink.h"

/* How far a kernel reaches sideways and down. */
#define REACH 2
#define ERROR_ROWS (REACH + 1)

struct row {
	const struct pixel *pixels;
	uint8_t *inks;
	int y, width;
	int first, step;          /* left to right, or back */
	void *errors[ERROR_ROWS]; /* for this row and those below: a mix or an int for each pixel */
};

/*
 * Passes `error` on from column x: to `right` for the next pixel, and to `rows` for the others.
 * Atkinson's kernel drops a quarter of it, for more contrast. A macro, to serve ints and mixes.
 */
#define SPREAD(error, right, rows, x, step, atkinson)                                              \
	do {                                                                                       \
		if (atkinson) {                                                                    \
			(right) = ((error) + 4) >> 3;                                              \
			(rows)[0][(x) + 2 * (step)] += (right);                                    \
			(rows)[1][(x)-1] += (right);                                               \
			(rows)[1][x] += (right);                                                   \
			(rows)[1][(x) + 1] += (right);                                             \
			(rows)[2][x] += (right);                                                   \
		} else {                                                                           \
			const __typeof__(right) sixteenth = ((error) + 8) >> 4;                    \
                                                                                                   \
			(right) = (error)-sixteenth * 9;                                           \
			(rows)[1][(x) - (step)] += sixteenth * 3;                                  \
			(rows)[1][x] += sixteenth * 5;                                             \
			(rows)[1][(x) + (step)] += sixteenth;                                      \
		}                                                                                  \
	} while (0)

/* Bayer's 8x8 matrix, as a share of MIX_WHOLE. */
static int bayer_level(int x, int y)
{
	int rank = 0;

	for (int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return (2 * rank + 1) * MIX_WHOLE / 128;
}

/* For each lightness, the step of the grey below it times MIX_WHOLE, plus the next one's share. */
static void plan_greys(const struct palette *palette, int levels[256])
{
	for (int luma = 0; luma < 256; luma++) {
		const int level = luma * MIX_WHOLE * ((int)palette->count - 1) / 255;
		const int share = (level % MIX_WHOLE - MIX_IGNORED) * MIX_WHOLE /
		                  (MIX_WHOLE - 2 * MIX_IGNORED);

		levels[luma] = level - level % MIX_WHOLE + clamp(share, 0, MIX_WHOLE);
	}
}

static void halftone_greys(struct row row, const struct palette *palette, const int levels[256],
                           enum dither method)
{
	int *const errors[] = { row.errors[0], row.errors[1], row.errors[2] };
	int right = 0;

	for (int x = row.first; x >= 0 && x < row.width; x += row.step) {
		const unsigned level = (unsigned)levels[rgb_luma(row.pixels[x].color)];
		const int share = (int)(level % MIX_WHOLE);
		const bool open = row.inks[x] == INK_OPEN;
		int owed = share + errors[0][x] + right;
		bool lighter = false;

		right = 0;
		if (method == DITHER_ORDERED) {
			lighter = bayer_level(x, row.y) >= MIX_WHOLE - share;
		} else if (open && share) {
			lighter = owed > MIX_WHOLE / 2;
			owed -= lighter * MIX_WHOLE;
			SPREAD(owed, right, errors, x, row.step, method == DITHER_ATKINSON);
		}
		if (open)
			row.inks[x] = ink_of_step(palette, level / MIX_WHOLE + lighter);
	}
}

static inline mix mix_max(mix a, mix b)
{
	return a ^ ((a ^ b) & (b > a));
}

/* Of the inks that `shares` has, the one that is owed most, in every lane. */
static inline mix most_owed(mix shares, mix owed)
{
	const mix lanes = { 0, 1, 2, 3, 4, 5, 6, 7 }, absent = shares == 0;
	/* The low bits carry each lane's number through the comparisons. */
	mix most = (owed & (~absent & ~7)) | (lanes | (absent & INT16_MIN));

	most = mix_max(most, __builtin_shufflevector(most, most, 4, 5, 6, 7, 0, 1, 2, 3));
	most = mix_max(most, __builtin_shufflevector(most, most, 2, 3, 0, 1, 6, 7, 4, 5));
	return mix_max(most, __builtin_shufflevector(most, most, 1, 0, 3, 2, 5, 4, 7, 6)) & 7;
}

/* Not inlined, which would leave its loop short of registers. */
__attribute__((noinline)) static void halftone_colors(struct row row, struct mixer *mixer,
                                                      enum dither method)
{
	mix *const errors[] = { row.errors[0], row.errors[1], row.errors[2] };
	mix right = { 0 };

	for (int x = row.first; x >= 0 && x < row.width; x += row.step) {
		const unsigned jitter = (unsigned)(3 * x + 5 * row.y + x / 8) % MIXER_STEP;
		mix shares, owed = errors[0][x] + right, chosen;
		uint8_t ink = 0;

		right = (mix){ 0 };
		if (row.inks[x] != INK_OPEN)
			continue;
		shares = mixer_mix(mixer, row.pixels[x].color, jitter);
		if (method == DITHER_ORDERED) {
			for (int level = bayer_level(x, row.y); level >= shares[ink]; ink++)
				level -= shares[ink];
			row.inks[x] = ink;
			continue;
		}
		owed += shares;
		chosen = most_owed(shares, owed);
		row.inks[x] = ink = (uint8_t)chosen[0];
		/* A solid ink ends the error, so that none crosses a white area. */
		if (shares[ink] == MIX_WHOLE)
			continue;
		owed -= (chosen == (mix){ 0, 1, 2, 3, 4, 5, 6, 7 }) & MIX_WHOLE;
		SPREAD(owed, right, errors, x, row.step, method == DITHER_ATKINSON);
	}
}

int halftone(const struct picture *picture, struct mixer *mixer, enum dither method,
             struct frame *inks, struct error *error)
{
	const size_t row_size = inks->width + 2 * REACH;
	CLEANUP(freep) mix *errors = calloc(ERROR_ROWS * row_size, sizeof(*errors));
	int levels[256];

	if (!errors)
		return error_no_memory(error);
	plan_greys(mixer->palette, levels);

	for (size_t y = 0; y < inks->height; y++) {
		/* Going to and fro keeps the dots from lining up in diagonal worms. */
		struct row row = {
			.pixels = picture->pixels + y * inks->width,
			.inks = inks->inks + y * inks->width,
			.y = (int)y,
			.width = (int)inks->width,
			.first = y % 2 ? (int)inks->width - 1 : 0,
			.step = y % 2 ? -1 : 1,
		};

		for (size_t i = 0; i < ERROR_ROWS; i++)
			row.errors[i] = errors + (y + i) % ERROR_ROWS * row_size + REACH;
		if (mixer->palette->kind == PALETTE_COLOR)
			halftone_colors(row, mixer, method);
		else
			halftone_greys(row, mixer->palette, levels, method);
		memset(errors + y % ERROR_ROWS * row_size, 0, row_size * sizeof(*errors));
	}
	return 0;
}
