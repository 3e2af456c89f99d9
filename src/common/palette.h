/* SPDX-License-Identifier: MIT */
/* The sets of inks that panels have. A pixel is an index into its panel's palette. */
#pragma once

#include <stdint.h>

#define INK_BLACK 0
#define INK_WHITE 1
#define INK_TRANSPARENT 255
#define PALETTE_MAX_INKS 16

struct rgb {
	uint8_t r, g, b;
};

struct ink {
	const char *name;
	struct rgb pure; /* what the name means in a file: previews, screenshots, graphics */
	struct rgb look; /* how the glass shows it, in sRGB: what photos dither against */
};

enum palette_kind {
	PALETTE_MONO,  /* black and white */
	PALETTE_GREY,  /* black, white, then greys from dark to light */
	PALETTE_COLOR, /* black, white, then colours */
};

struct palette {
	const char *name;
	enum palette_kind kind;
	unsigned count;
	struct ink inks[PALETTE_MAX_INKS];
};

extern const struct palette palette_mono;     /* black, white */
extern const struct palette palette_red;      /* and red */
extern const struct palette palette_yellow;   /* and yellow */
extern const struct palette palette_four;     /* and red, yellow */
extern const struct palette palette_spectra6; /* and red, yellow, green, blue */
extern const struct palette palette_acep;     /* and red, yellow, green, blue, orange */
extern const struct palette palette_grey4;    /* black, white, grey5, grey10 */
extern const struct palette palette_grey16; /* black, white, grey1 (#111111) to grey14 (#eeeeee) */

/* NULL if there is none of that name. */
const struct palette *palette_find(const char *name);

/* The palette with exactly these inks, as the Palette property lists them, or NULL. */
const struct palette *palette_with_inks(char *const *names);

/* The index of the named ink, or -1. */
int palette_ink(const struct palette *palette, const char *name);
