/* SPDX-License-Identifier: MIT */
/* Makes fills clean, and outlines a shape on the page or two neighbours that look alike. */
#include <string.h>

#include "render/dither/pen.h"
#include "render/dither/sheet.h"
#include "render/ink.h"

#define OUTLINE_CONTRAST 20

/* How near to white or black a page is drawn clean, and from where it has its own tone again. */
#define PAGE_SNAP 14
#define PAGE_TONE 24

/* The colour to halftone a drawn fill in. */
static struct rgb tone_of(struct spot spot)
{
	const struct rgb color = spot.ground;
	const uint8_t level = color.g < 128 ? 0 : 255;
	const struct rgb ink = { level, level, level };
	const int distance = rgb_contrast(color, ink);

	if (!(spot.flags & FILL_PAGE) || distance >= PAGE_TONE)
		return color;
	return distance <= PAGE_SNAP ? ink
	                             : rgb_towards(ink, color, PAGE_TONE * (distance - PAGE_SNAP),
	                                           (PAGE_TONE - PAGE_SNAP) * distance);
}

/*
 * Clears a drawn fill of a JPEG's noise, and gives its smoothed edge to the nearer side, so that
 * neither leaves stray dots. A palette of greys can show both, so it keeps its edges and pure
 * greys.
 */
static void clean_fills(const struct sheet *sheet)
{
	const bool sharpen = sheet->mixer->palette->kind != PALETTE_GREY;
	struct spot last = { 0 };
	struct rgb tone = { 0 };

	for (int at = 0; at < sheet->width * sheet->height; at++) {
		struct spot *spot = &sheet->spots[at];

		if (!(spot->flags & FILL_DRAWN) ||
		    !(spot->flags & FILL_ANY ||
		      (sharpen && gaps_is_edge(sheet, sheet->marks[at])) ||
		      rgb_contrast(sheet->pixels[at].color, spot->ground) <= sheet->tolerance))
			continue;
		spot->flags |= FILL_ANY;
		if (sheet->inks[at] != INK_OPEN ||
		    (!sharpen && ink_exact(sheet->mixer->palette, sheet->pixels[at].color) >= 0))
			continue;
		if (memcmp(spot, &last, sizeof(last)) != 0)
			tone = tone_of(*spot);
		last = *spot;
		sheet->pixels[at].color = tone;
	}
}

/* Whether two colours that differ clearly come out as much the same halftone. */
static bool merge_on_glass(struct mixer *mixer, struct rgb a, struct rgb b)
{
	/* Sixteen greys tell tones apart that are one step away. */
	const int alike = mixer->palette->count < 16 ? 40 : 16;
	int difference = 0;

	if (rgb_distance(a, b) < 64 || abs(rgb_luma(a) - rgb_luma(b)) > alike)
		return false;
	if (mixer->palette->kind == PALETTE_COLOR) {
		const mix shares = mixer_mix(mixer, a, 0) - mixer_mix(mixer, b, 0);

		for (int ink = 0; ink < MIX_INKS; ink++)
			difference += abs(shares[ink]);
	}
	return difference < MIX_WHOLE / 2;
}

/* Draws the side of an edge that is at `at`, if the edge needs it. */
static void outline(const struct sheet *sheet, int at, int across)
{
	const struct spot own = sheet->spots[at], other = sheet->spots[across];
	const struct palette *palette = sheet->mixer->palette;

	if (!(own.flags & other.flags & FILL_ANY) || !(other.flags & FILL_DRAWN) ||
	    rgb_contrast(own.ground, other.ground) < OUTLINE_CONTRAST)
		return;
	if (own.flags & FILL_DRAWN && at > across &&
	    merge_on_glass(sheet->mixer, own.ground, other.ground)) {
		const struct pen pen = pen_choose(
			sheet->mixer, rgb_towards(own.ground, (struct rgb){ 0 }, 1, 3), own.ground);

		strokes_draw_halo(sheet, at % sheet->width, at / sheet->width, 2, pen.halo);
		strokes_draw_halo(sheet, across % sheet->width, across / sheet->width, 2, pen.halo);
		sheet->inks[at] = pen.ink;
	} else if (other.flags & FILL_PAGE && palette->count < 16 &&
	           ink_exact(palette, tone_of(other)) >= 0 && ink_exact(palette, own.ground) < 0) {
		sheet->inks[at] = pen_choose(sheet->mixer, own.ground, other.ground).ink;
	}
}

static inline void outline_both(const struct sheet *sheet, int a, int b)
{
	if (memcmp(&sheet->spots[a], &sheet->spots[b], sizeof(struct spot)) == 0)
		return;
	outline(sheet, a, b);
	outline(sheet, b, a);
}

void edges_draw(const struct sheet *sheet)
{
	clean_fills(sheet);
	for (int y = 0, at = 0; y < sheet->height; y++) {
		for (int x = 0; x < sheet->width; x++, at++) {
			outline_both(sheet, at, x > 0 ? at - 1 : at);
			outline_both(sheet, at, y > 0 ? at - sheet->width : at);
		}
	}
}
