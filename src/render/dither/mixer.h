/* SPDX-License-Identifier: MIT */
/* The shares of a palette's inks that, side by side on the glass, look most like a colour. */
#pragma once

#include "common/macros.h"
#include "common/palette.h"

/* The shares of a mix add up to this, give or take rounding. */
#define MIX_WHOLE 4096

struct mixer;

/* NULL when out of memory. Release it with free(). */
struct mixer *mixer_new(const struct palette *palette);

/* Fills one share for each of the palette's inks. */
void mixer_mix(struct mixer *mixer, struct rgb color, int shares[PALETTE_MAX_INKS]);
