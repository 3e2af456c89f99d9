/* SPDX-License-Identifier: MIT */
/* A table from a colour to the shares of a colour palette's inks that look most like it. */
#pragma once

#include <stdbool.h>

#include "common/macros.h"
#include "common/palette.h"

#define MIX_INKS 7
#define MIX_WHOLE 2048
/* A smaller share would be stray dots, such as specks in a JPEG's nearly white background. */
#define MIX_IGNORED (MIX_WHOLE / 25)

#define MIXER_STEPS 32
#define MIXER_SIDE (MIXER_STEPS + 1)
#define MIXER_SIZE (MIXER_SIDE * MIXER_SIDE * MIXER_SIDE)
#define MIXER_STEP (256 / MIXER_STEPS)

/*
 * A share for each ink, adding up to MIX_WHOLE. It is one SSE or NEON register, aligned as malloc()
 * aligns on 32-bit ARM. In the table, the spare last lane says that the entry is filled in.
 */
typedef int16_t mix __attribute__((vector_size(16), aligned(8)));

struct mixer {
	const struct palette *palette;
	bool snap;
	uint16_t levels[256]; /* a channel, on a scale of 0 to 256 */
	mix mixes[];
};

/*
 * With `snap`, colours near an ink's pure colour lean to that ink. NULL when out of memory.
 * Release it with free().
 */
struct mixer *mixer_new(const struct palette *palette, bool snap);

/* The slow path of mixer_mix(). The channels are 0 to MIXER_STEPS. */
mix mixer_work_out(struct mixer *mixer, unsigned r, unsigned g, unsigned b);

static inline bool mix_is_known(mix shares)
{
	return shares[MIX_INKS] != 0;
}

/*
 * The colour is rounded to the table's steps after adding `jitter`. As that runs through 0 to
 * MIXER_STEP - 1 from pixel to pixel, the mixes average to an interpolated one, at no cost.
 */
static inline mix mixer_mix(struct mixer *mixer, struct rgb color, unsigned jitter)
{
	const unsigned r = (mixer->levels[color.r] + jitter) / MIXER_STEP;
	const unsigned g = (mixer->levels[color.g] + jitter) / MIXER_STEP;
	const unsigned b = (mixer->levels[color.b] + jitter) / MIXER_STEP;
	mix *entry = &mixer->mixes[(r * MIXER_SIDE + g) * MIXER_SIDE + b];

	if (!mix_is_known(*entry))
		*entry = mixer_work_out(mixer, r, g, b);
	return *entry & (mix){ -1, -1, -1, -1, -1, -1, -1, 0 };
}
