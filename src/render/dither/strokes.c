/* SPDX-License-Identifier: MIT */
/*
 * Lettering, lines and outlines, drawn solid on top of the tones.
 *
 * 1. Each short gap between fills, along a row or a column, is bridged: its pixels take the fill
 *    as their ground, and their strength is how far they stand out from it.
 * 2. A pixel that is about as strong as any near it is part of a stroke. It takes a solid ink, and
 *    the ground around it takes a contrasting one, the halo, so that no dots touch it.
 * 3. Where two fills meet and halftones would blur the edge, it is outlined.
 *
 * Whatever these miss is halftoned with the rest, so a wrong guess loses nothing.
 */
#include "render/dither/strokes.h"

#include <string.h>

#include "render/dither/fills.h"
#include "render/dither/pen.h"
#include "render/ink.h"

/* Lengths of gaps, in pixels: the most within one fill, between two, and of a smoothed edge. */
#define GAP_MAX 24
#define GAP_BETWEEN 8
#define GAP_EDGE 3

#define PHOTO_MIN_PART 50
/* A fainter stroke counts only on a drawn ground, and gets a thin halo so that maps keep tones. */
#define STRENGTH_CLEAR 56
#define HALO 3
#define HALO_JOIN 12
#define OUTLINE_CONTRAST 20

struct mark {
	uint8_t strength;
	uint8_t fit; /* how good the gap that set it was; 0 for none */
};

struct sheet {
	struct pixel *pixels;
	struct spot *spots;
	struct mark *marks;
	uint8_t *inks;
	struct mixer *mixer;
	int width, height, tolerance;
};

/* The colour between `a` and `b` that is nearest to `color`, in 256ths of the way. */
static int project(struct rgb a, struct rgb b, struct rgb color)
{
	const int red = b.r - a.r, green = b.g - a.g, blue = b.b - a.b;
	const int along =
		2 * red * (color.r - a.r) + 4 * green * (color.g - a.g) + blue * (color.b - a.b);

	return clamp(along * 256 / (2 * red * red + 4 * green * green + blue * blue + 1), 0, 256);
}

/* The gap has `length` pixels from `first` on. At the picture's border, one fill is both ends. */
static void bridge_gap(const struct sheet *sheet, int first, int stride, int length, int from,
                       int to)
{
	const struct spot a = sheet->spots[from], b = sheet->spots[to];
	const int apart = rgb_contrast(a.ground, b.ground);
	const bool same = apart <= sheet->tolerance;
	const int fit = 255 - length - (same && from != to ? 0 : GAP_BETWEEN);
	int unknown = length;

	if (fit <= 0 || !((a.flags | b.flags) & FILL_GROUND))
		return;
	for (int i = 0; i < length; i++)
		unknown -= (sheet->spots[first + i * stride].flags & FILL_LETTER) != 0;
	if ((same ? unknown : length) > GAP_MAX)
		return;
	for (int at = first; at < first + length * stride; at += stride) {
		const struct rgb color = sheet->pixels[at].color;
		const int way = same ? 0 : project(a.ground, b.ground, color);
		const int strength = rgb_contrast(color, rgb_towards(a.ground, b.ground, way, 256));

		sheet->spots[at].flags |= FILL_GAP;
		if (fit <= sheet->marks[at].fit)
			continue;
		/* Between unlike tiles, what is wide or white is another tile or the page. */
		if (apart > STRENGTH_CLEAR &&
		    (length > GAP_BETWEEN ||
		     (strength > sheet->tolerance && rgb_luma(color) > 250)))
			continue;
		sheet->marks[at] = (struct mark){ (uint8_t)MIN_OF(strength, 255), (uint8_t)fit };
		sheet->spots[at].ground = way < 128 ? a.ground : b.ground;
		sheet->spots[at].flags &= FILL_LETTER | FILL_GAP;
		sheet->spots[at].flags |= (same        ? a.flags | b.flags
		                           : way < 128 ? a.flags
		                                       : b.flags) ^
		                          FILL_ANY;
	}
}

/* Steps along a line onto `position`. `*start` is where the gap that it is in began. */
static inline void cross(const struct sheet *sheet, int origin, int stride, int position, int size,
                         uint16_t *start)
{
	const int at = origin + position * stride, first = origin + *start * stride;

	if (position < size && !(sheet->spots[at].flags & FILL_ANY))
		return;
	if (position > *start && (*start > 0 || position < size))
		bridge_gap(sheet, first, stride, position - *start,
		           *start > 0 ? first - stride : at, position < size ? at : first - stride);
	*start = (uint16_t)(position + 1);
}

static void bridge_gaps(const struct sheet *sheet)
{
	uint16_t columns[FRAME_MAX_SIDE] = { 0 };

	for (int y = 0; y <= sheet->height; y++) {
		uint16_t row = 0;

		for (int x = 0; x <= sheet->width && y < sheet->height; x++)
			cross(sheet, y * sheet->width, 1, x, sheet->width, &row);
		for (int x = 0; x < sheet->width; x++)
			cross(sheet, x, sheet->width, y, sheet->height, &columns[x]);
	}
}

/*
 * Where neither fills nor gaps cover part of a picture, it holds a photograph. That has fills too,
 * above all if it was saved with few colours. So only boxes then count as grounds.
 */
static void spare_photographs(const struct sheet *sheet)
{
	const int size = sheet->width * sheet->height;
	int uncovered = 0;

	for (int at = 0; at < size; at++)
		uncovered += !sheet->spots[at].flags;
	for (int at = 0; uncovered > size / PHOTO_MIN_PART && at < size; at++) {
		if (!(sheet->spots[at].flags & FILL_BOX)) {
			sheet->spots[at].flags &= FILL_ANY;
			sheet->marks[at].strength = 0;
		}
	}
}

static inline int strength_at(const struct sheet *sheet, int x, int y)
{
	const bool inside = x >= 0 && x < sheet->width && y >= 0 && y < sheet->height;

	return inside ? sheet->marks[y * sheet->width + x].strength : 0;
}

/* The greatest strength around a pixel, and the colour of the stroke there. */
static int find_peak(const struct sheet *sheet, int x, int y, struct rgb *color)
{
	unsigned peak = 0, total = 0, r = 0, g = 0, b = 0;

	for (int v = MAX_OF(y - 2, 0); v <= MIN_OF(y + 2, sheet->height - 1); v++) {
		for (int u = MAX_OF(x - 2, 0); u <= MIN_OF(x + 2, sheet->width - 1); u++) {
			const unsigned strength = sheet->marks[v * sheet->width + u].strength;
			const struct rgb near = sheet->pixels[v * sheet->width + u].color;
			const unsigned weight = strength * strength;

			peak = MAX_OF(peak, strength);
			total += weight;
			r += weight * near.r;
			g += weight * near.g;
			b += weight * near.b;
		}
	}
	total = MAX_OF(total, 1);
	*color = (struct rgb){ (uint8_t)(r / total), (uint8_t)(g / total), (uint8_t)(b / total) };
	return (int)peak;
}

/* Half of the peak would do for wide strokes. Thin ones need their ridges, and their gaps, kept. */
static bool is_stroke(const struct sheet *sheet, int x, int y, int peak)
{
	const int here = strength_at(sheet, x, y);
	bool ridge = false, valley = false;

	for (int down = 0; down < 2; down++) {
		const int before = strength_at(sheet, x - !down, y - down);
		const int after = strength_at(sheet, x + !down, y + down);

		ridge |= here > before && here >= after && 2 * here >= before + after + here / 2;
		valley |= 4 * here < 3 * MIN_OF(before, after);
	}
	if (ridge)
		return 100 * here >= 30 * peak;
	return 100 * here >= (valley ? 70 : 55) * peak;
}

static inline bool has_ground(const struct sheet *sheet, int at)
{
	return sheet->spots[at].flags & FILL_ANY || sheet->marks[at].fit;
}

static void draw_halo(const struct sheet *sheet, int x, int y, int reach, uint8_t ink)
{
	const struct rgb ground = sheet->spots[y * sheet->width + x].ground;

	for (int v = MAX_OF(y - reach, 0); v <= MIN_OF(y + reach, sheet->height - 1); v++) {
		for (int u = MAX_OF(x - reach, 0); u <= MIN_OF(x + reach, sheet->width - 1); u++) {
			const int at = v * sheet->width + u;

			if (sheet->inks[at] == INK_OPEN && has_ground(sheet, at) &&
			    rgb_contrast(sheet->spots[at].ground, ground) <= sheet->tolerance)
				sheet->inks[at] = ink;
		}
	}
}

/* Whether a pixel is in a straight line of even strength, such as a table's rule. */
static bool is_rule(const struct sheet *sheet, int x, int y)
{
	const int here = strength_at(sheet, x, y);
	int across = 0, down = 0;

	for (int i = -4; i <= 4; i++) {
		across += abs(strength_at(sheet, x + i, y) - here) <= here / 4;
		down += abs(strength_at(sheet, x, y + i) - here) <= here / 4;
	}
	return MAX_OF(across, down) >= 8;
}

static void draw_stroke(const struct sheet *sheet, int x, int y)
{
	const int at = y * sheet->width + x, strength = sheet->marks[at].strength;
	const struct spot spot = sheet->spots[at];
	const int least = spot.flags & FILL_DRAWN ? 2 * sheet->tolerance : STRENGTH_CLEAR;
	const struct palette *palette = sheet->mixer->palette;
	struct rgb color;
	const int peak = find_peak(sheet, x, y, &color);
	const bool faint = peak < least;
	struct pen pen;

	if (project(spot.ground, color, sheet->pixels[at].color) == 0)
		return;
	if (faint && !(spot.flags & FILL_DRAWN && palette->count < 16 && is_rule(sheet, x, y)))
		return;
	pen = pen_choose(sheet->mixer, color, spot.ground);
	if (palette->kind == PALETTE_GREY) {
		const int own = rgb_contrast(color, spot.ground);

		pen.ink = ink_nearest(palette, rgb_towards(spot.ground, palette->inks[pen.ink].pure,
		                                           strength, MAX_OF(own, 1)));
	} else if (!is_stroke(sheet, x, y, peak)) {
		return;
	}
	/* A faint rule is dotted, so that it stays behind what is written or plotted on it. */
	sheet->inks[at] = faint && (x + y) % 2 ? pen.halo : pen.ink;
	if (!faint)
		draw_halo(sheet, x, y, peak >= STRENGTH_CLEAR ? HALO : 1, pen.halo);
}

/* Gives the smoothed edge of a drawn fill to the nearer side, so that it has no fringe of dots. */
static void sharpen_edge(const struct sheet *sheet, int at)
{
	const struct mark mark = sheet->marks[at];
	struct spot *spot = &sheet->spots[at];

	if (!(spot->flags & FILL_DRAWN))
		return;
	if (spot->flags & FILL_ANY ||
	    rgb_contrast(sheet->pixels[at].color, spot->ground) <= sheet->tolerance ||
	    (mark.fit >= 255 - GAP_BETWEEN - GAP_EDGE && mark.strength < 2 * sheet->tolerance &&
	     sheet->mixer->palette->kind != PALETTE_GREY)) {
		sheet->pixels[at].color = fills_tone(*spot);
		spot->flags |= FILL_ANY;
	}
}

/* Whether two colours that differ clearly come out as much the same halftone. */
static bool merge_on_glass(struct mixer *mixer, struct rgb a, struct rgb b)
{
	int difference = 0;

	if (rgb_distance(a, b) < 64 || abs(rgb_luma(a) - rgb_luma(b)) > 40)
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

		draw_halo(sheet, at % sheet->width, at / sheet->width, 2, pen.halo);
		draw_halo(sheet, across % sheet->width, across / sheet->width, 2, pen.halo);
		sheet->inks[at] = pen.ink;
	} else if (other.flags & FILL_PAGE && palette->count < 16 &&
	           ink_exact(palette, fills_tone(other)) >= 0) {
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

/* Closes short breaks in a row's halos, so that no dots stand between words or inside letters. */
static void join_halos(const struct sheet *sheet, int y)
{
	uint8_t *inks = sheet->inks + y * sheet->width;
	const struct spot *spots = sheet->spots + y * sheet->width;

	for (int x = 0, last = -1; x < sheet->width; x++) {
		if (inks[x] == INK_OPEN) {
			if (last >= 0 &&
			    (!has_ground(sheet, y * sheet->width + x) ||
			     rgb_contrast(spots[x].ground, spots[last].ground) > sheet->tolerance))
				last = -1;
			continue;
		}
		if (last >= 0 && x - last <= HALO_JOIN && inks[x] == inks[last])
			memset(inks + last, inks[x], (size_t)(x - last));
		last = spots[x].flags & FILL_ANY ? x : -1;
	}
}

int strokes_draw(struct picture *picture, struct mixer *mixer, struct frame *inks,
                 struct error *error)
{
	CLEANUP(freep) struct spot *spots = calloc(picture_size(picture), sizeof(*spots));
	CLEANUP(freep) struct mark *marks = calloc(picture_size(picture), sizeof(*marks));
	const int r = spots && marks ? fills_find(picture, spots) : -1;
	const struct sheet sheet = {
		picture->pixels,
		spots,
		marks,
		inks->inks,
		mixer,
		(int)inks->width,
		(int)inks->height,
		fills_tolerance(picture),
	};

	if (r <= 0)
		return r < 0 ? error_no_memory(error) : 0;
	bridge_gaps(&sheet);
	spare_photographs(&sheet);
	for (int y = 0, at = 0; y < sheet.height; y++)
		for (int x = 0; x < sheet.width; x++, at++)
			if (marks[at].strength > sheet.tolerance)
				draw_stroke(&sheet, x, y);
	for (int y = 0; y < sheet.height; y++)
		join_halos(&sheet, y);
	for (int y = 0, at = 0; y < sheet.height; y++) {
		for (int x = 0; x < sheet.width; x++, at++) {
			sharpen_edge(&sheet, at);
			outline_both(&sheet, at, x > 0 ? at - 1 : at);
			outline_both(&sheet, at, y > 0 ? at - sheet.width : at);
		}
	}
	return 0;
}
