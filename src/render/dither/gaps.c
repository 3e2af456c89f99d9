/* SPDX-License-Identifier: MIT */
/*
 * Bridges the short gaps between fills, along rows and along columns. Lettering and lines lie in
 * them, and the fills at a gap's ends say what the ground beneath would be.
 */
#include "render/dither/sheet.h"
#include "render/ink.h"

/* Lengths of gaps, in pixels: the most within one fill, between two, and of a smoothed edge. */
#define GAP_MAX 24
#define GAP_BETWEEN 8
#define GAP_EDGE 3

#define PHOTO_MIN_PART 50

/* White between two tiles is the page. Black or white at the picture's border is a frame. */
static bool is_surround(struct rgb color, bool same_ends, bool at_border)
{
	const int luma = rgb_luma(color);

	return at_border ? luma < 5 || luma > 250 : !same_ends && luma > 250;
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
	if ((same ? unknown : length) > GAP_MAX * sheet->zoom / 100)
		return;
	for (int at = first; at < first + length * stride; at += stride) {
		const struct rgb color = sheet->pixels[at].color;
		const int way = same ? 0 : rgb_project(a.ground, b.ground, color);
		const int strength = rgb_contrast(color, rgb_towards(a.ground, b.ground, way, 256));

		sheet->spots[at].flags |= FILL_GAP;
		if (fit <= sheet->marks[at].fit)
			continue;
		/* Between two tiles, what is wide is a third tile. */
		if ((apart > STRENGTH_CLEAR && length > GAP_BETWEEN) ||
		    (strength > sheet->tolerance && is_surround(color, same, from == to)))
			continue;
		sheet->marks[at] = (struct mark){ (uint8_t)MIN_OF(strength, 255), (uint8_t)fit };
		sheet->spots[at].ground = way < 128 ? a.ground : b.ground;
		sheet->spots[at].flags &= FILL_LETTER | FILL_GAP;
		sheet->spots[at].flags |=
			((way < 128 ? a.flags : 0) | (same || way >= 128 ? b.flags : 0)) ^ FILL_ANY;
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

static void bridge_all(const struct sheet *sheet)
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

void gaps_bridge(const struct sheet *sheet)
{
	bridge_all(sheet);
	spare_photographs(sheet);
}

bool gaps_is_edge(const struct sheet *sheet, struct mark mark)
{
	return mark.fit >= 255 - GAP_BETWEEN - GAP_EDGE * sheet->zoom / 100 &&
	       mark.strength < 2 * sheet->tolerance;
}
