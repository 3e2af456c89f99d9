/* SPDX-License-Identifier: MIT */
/*
 * A pixel on an edge is a blend of the colours on its two sides. Following the slope of lightness
 * up and down finds those two, and the pixel takes the ink of the one it is nearer.
 */
#include "render/dither/lineart.h"

#include <stddef.h>

#include "render/ink.h"

/* A gentler slope is shading, not an edge. */
#define SLOPE_MIN 4
#define SLOPE_MAX_PIXELS 16

/* A pale stroke up to this wide is filled in. A wider shape is only outlined. */
#define STROKE_MAX_PIXELS 7

/* The least contrast that is a line, at full size. A JPEG's ripples stay under it. */
#define CONTRAST_UNSCALED 40
#define CONTRAST_MIN 8

/* A row or a column, seen from one of its pixels. */
struct line {
	const struct pixel *here;
	ptrdiff_t stride;
	int first, last; /* the offsets that lie inside the picture */
};

static struct rgb line_color(const struct line *line, int offset)
{
	const int inside = offset < line->first ? line->first : MIN_OF(offset, line->last);

	return line->here[inside * line->stride].color;
}

static int line_luma(const struct line *line, int offset)
{
	return rgb_luma(line_color(line, offset));
}

static int line_contrast(const struct line *line)
{
	const int before = line_luma(line, -1), here = line_luma(line, 0);
	const int after = line_luma(line, 1);

	return abs(before - here) + abs(after - here);
}

/* The colour where the slope ends: upwards for a `sign` of 1, downwards for -1. */
static struct rgb line_follow(const struct line *line, int sign)
{
	const int step = sign * line_luma(line, 1) > sign * line_luma(line, -1) ? 1 : -1;
	int offset = 0;

	while (abs(offset) < SLOPE_MAX_PIXELS &&
	       sign * (line_luma(line, offset + step) - line_luma(line, offset)) >= SLOPE_MIN)
		offset += step;
	return line_color(line, offset);
}

/* A line of one source pixel keeps 1/shrink of its contrast, at worst shared by two of ours. */
static int contrast_needed(float shrink)
{
	const int needed = (int)(0.4F * 255 / MAX_OF(shrink, 1));

	return needed < CONTRAST_MIN ? CONTRAST_MIN : MIN_OF(needed, CONTRAST_UNSCALED);
}

static uint8_t extend_channel(int from, int through, int distance)
{
	const int value = from + (through - from) * 255 / distance;

	return (uint8_t)(value < 0 ? 0 : MIN_OF(value, 255));
}

/* An ink that shows on the ground's: a faint pink line on white was a red one. */
static uint8_t contrasting_ink(const struct palette *palette, struct rgb ground, struct rgb mark)
{
	const int distance = MAX_OF(rgb_distance(ground, mark), 1);
	const struct rgb strong = {
		extend_channel(ground.r, mark.r, distance),
		extend_channel(ground.g, mark.g, distance),
		extend_channel(ground.b, mark.b, distance),
	};
	const uint8_t ground_ink = ink_nearest(palette, ground), ink = ink_nearest(palette, strong);

	if (ink != ground_ink)
		return ink;
	return ground_ink == INK_BLACK ? INK_WHITE : INK_BLACK;
}

/* The ink for the `near` side of an edge. Of two sides with one ink, the truer keeps it. */
static uint8_t side_ink(const struct palette *palette, struct rgb near, struct rgb far)
{
	const uint8_t ink = ink_nearest(palette, near);
	const struct rgb pure = palette->inks[ink].pure;

	if (ink != ink_nearest(palette, far) || rgb_distance(near, pure) <= rgb_distance(far, pure))
		return ink;
	return contrasting_ink(palette, far, near);
}

/* How far it is to a ground that is `contrast` nearer to `pure` than this pixel is, or 0. */
static int find_ground(const struct line *line, int step, struct rgb pure, int contrast)
{
	const int own = rgb_distance(line->here->color, pure);

	for (int distance = 1; distance <= STROKE_MAX_PIXELS; distance++) {
		const int gain = own - rgb_distance(line_color(line, distance * step), pure);

		if (gain >= contrast)
			return distance;
		if (gain <= -contrast)
			break;
	}
	return 0;
}

/* The ink for a pixel that is on no edge: its own, unless it is inside a pale stroke. */
static uint8_t inner_ink(const struct palette *palette, const struct line lines[2], int contrast)
{
	const struct rgb color = lines->here->color;
	const uint8_t ink = ink_nearest(palette, color);
	const struct rgb pure = palette->inks[ink].pure;

	for (unsigned i = 0; i < 2 && rgb_distance(color, pure) >= contrast; i++) {
		const int before = find_ground(&lines[i], -1, pure, contrast);
		const int after = before ? find_ground(&lines[i], 1, pure, contrast) : 0;

		if (after && before + after - 1 <= STROKE_MAX_PIXELS)
			return contrasting_ink(palette, line_color(&lines[i], after), color);
	}
	return ink;
}

uint8_t lineart_ink(const struct picture *picture, const struct palette *palette, unsigned x,
                    unsigned y)
{
	const unsigned width = picture->area.width, height = picture->area.height;
	const struct pixel *here = &picture->pixels[(size_t)y * width + x];
	const struct line lines[2] = {
		{ here, 1, -(int)x, (int)(width - 1 - x) },
		{ here, (ptrdiff_t)width, -(int)y, (int)(height - 1 - y) },
	};
	const int across = line_contrast(&lines[0]), down = line_contrast(&lines[1]);
	const int contrast = contrast_needed(picture->shrink);
	struct rgb dark, light;
	int lean;

	if (MAX_OF(across, down) < SLOPE_MIN)
		return inner_ink(palette, lines, contrast);

	dark = line_follow(&lines[across > down ? 0 : 1], -1);
	light = line_follow(&lines[across > down ? 0 : 1], 1);
	if (rgb_luma(light) - rgb_luma(dark) < contrast)
		return inner_ink(palette, lines, contrast);

	/* A faint line that is shared equally by two pixels must not lose both. */
	lean = 2 * rgb_luma(here->color) - rgb_luma(dark) - rgb_luma(light);
	if (lean < 0 || (lean == 0 && ink_nearest(palette, dark) != INK_BLACK))
		return side_ink(palette, dark, light);
	return side_ink(palette, light, dark);
}
