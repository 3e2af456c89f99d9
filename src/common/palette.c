/* SPDX-License-Identifier: MIT */
/* Each palette's inks, as files name them and as the glass shows them. */
#include "common/palette.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "common/macros.h"

/* clang-format off */
#define RGB(hex) { (hex) >> 16, ((hex) >> 8) & 0xff, (hex) & 0xff }
#define BLACK(look) { "black", RGB(0x000000), RGB(look) }
#define WHITE(look) { "white", RGB(0xffffff), RGB(look) }
#define RED(look) { "red", RGB(0xff0000), RGB(look) }
#define YELLOW(look) { "yellow", RGB(0xffff00), RGB(look) }
#define GREEN(look) { "green", RGB(0x00ff00), RGB(look) }
#define BLUE(look) { "blue", RGB(0x0000ff), RGB(look) }
#define ORANGE(look) { "orange", RGB(0xff8000), RGB(look) }
#define GREY(step) { "grey" #step, RGB((step) * 0x111111), RGB((step) * 0x111111) }
/* clang-format on */

const struct palette palette_mono = {
	"mono", PALETTE_MONO, 2, { BLACK(0x000000), WHITE(0xffffff) }
};

const struct palette palette_red = {
	"red",
	PALETTE_COLOR,
	3,
	{ BLACK(0x191e21), WHITE(0xe8e8e8), RED(0xb21318) },
};

const struct palette palette_yellow = {
	"yellow",
	PALETTE_COLOR,
	3,
	{ BLACK(0x191e21), WHITE(0xe8e8e8), YELLOW(0xefde44) },
};

const struct palette palette_four = {
	"four",
	PALETTE_COLOR,
	4,
	{ BLACK(0x191e21), WHITE(0xe8e8e8), RED(0xb21318), YELLOW(0xefde44) },
};

const struct palette palette_spectra6 = {
	"spectra6",
	PALETTE_COLOR,
	6,
	{ BLACK(0x020202), WHITE(0xbec8c8), RED(0x871300), YELLOW(0xcdca00), GREEN(0x27663c),
	  BLUE(0x05409e) },
};

const struct palette palette_acep = {
	"acep",
	PALETTE_COLOR,
	7,
	{ BLACK(0x191e21), WHITE(0xf1f1f1), RED(0xd20e13), YELLOW(0xf3cf11), GREEN(0x53a428),
	  BLUE(0x31318f), ORANGE(0xb85e1c) },
};

const struct palette palette_grey4 = {
	"grey4",
	PALETTE_GREY,
	4,
	{ BLACK(0x000000), WHITE(0xffffff), GREY(5), GREY(10) },
};

const struct palette palette_grey16 = {
	"grey16",
	PALETTE_GREY,
	16,
	{ BLACK(0x000000), WHITE(0xffffff), GREY(1), GREY(2), GREY(3), GREY(4), GREY(5), GREY(6),
	  GREY(7), GREY(8), GREY(9), GREY(10), GREY(11), GREY(12), GREY(13), GREY(14) },
};

static const struct palette *const palettes[] = {
	&palette_mono, &palette_red,   &palette_yellow, &palette_four, &palette_spectra6,
	&palette_acep, &palette_grey4, &palette_grey16, NULL,
};

const struct palette *palette_find(const char *name)
{
	for (const struct palette *const *palette = palettes; *palette; palette++)
		if (strcmp((*palette)->name, name) == 0)
			return *palette;
	return NULL;
}

static bool palette_has_exactly(const struct palette *palette, char *const *names)
{
	for (unsigned i = 0; i < palette->count; i++)
		if (!names[i] || strcmp(names[i], palette->inks[i].name) != 0)
			return false;
	return !names[palette->count];
}

const struct palette *palette_with_inks(char *const *names)
{
	for (const struct palette *const *palette = palettes; names && *palette; palette++)
		if (palette_has_exactly(*palette, names))
			return *palette;
	return NULL;
}

int palette_ink(const struct palette *palette, const char *name)
{
	for (unsigned i = 0; i < palette->count; i++)
		if (strcasecmp(palette->inks[i].name, name) == 0)
			return (int)i;
	return -1;
}
