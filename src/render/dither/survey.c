/* SPDX-License-Identifier: MIT */
/*
 * Drawings are flat fills with thin things between them; photographs are not. So:
 *
 * 1. Split the picture into patches, inside which neighbours hardly differ. A patch of one colour
 *    is a fill, and so is any pixel that is all but a pure ink.
 * 2. Where a square of TONE_SIDE holds no fill, there is a photograph or a gradient. It reaches as
 *    far as the fills around it.
 * 3. A fill that no ink resembles, such as a chart's grey bar, is better as a halftone, unless its
 *    colour is also used for lettering or behind it, which a halftone would make hard to read.
 *
 * JPEG and scanning roughen fills, so at first a large patch near an ink need be only roughly flat.
 * If the picture still proves to be mostly tones, such patches were sky, and the survey is done
 * again.
 */
#include "render/dither/survey.h"

#include <string.h>

#include "render/ink.h"

#define NEIGHBOUR_DISTANCE 5
#define PURE_DISTANCE 6
#define FILL_MIN_PIXELS 24
#define TONE_SIDE 12
/* Enlarging widens edges, so the square grows with it, up to this many times. */
#define TONE_MAX_ZOOM 4

/* Fills between these lightnesses are neither black nor white. */
#define SHADE_DARKEST 85
#define SHADE_LIGHTEST 215
/* Area over outline: 3 is a square of 12 pixels, or a stroke 6 wide. */
#define SHADE_MIN_BULK 3

/* While the survey runs: a fill that waits for step 3. */
#define SURFACE_SHADE (SURFACE_TONE + 1)

#define COLOR_CLASSES 4096

enum shape {
	SHAPE_LINE,     /* a pixel wide, as the smoothed edge of any fill is */
	SHAPE_LETTERED, /* as thin as a letter, or with holes as a label's ground has */
	SHAPE_BARE,
};

struct survey {
	const struct pixel *pixels;
	const struct palette *palette;
	uint32_t width, size, tone_side;
	bool allow_rough, found_rough;
	uint8_t *surfaces;
	uint32_t *patches; /* each pixel's patch; 0 until it has one */
	uint32_t *queue;
	bool lettered[COLOR_CLASSES];
};

static unsigned color_class(struct rgb color)
{
	return (unsigned)((color.r >> 4) << 8 | (color.g >> 4) << 4 | color.b >> 4);
}

/* Left, right, above and below. Past the picture's edge a pixel is its own neighbour. */
static void find_neighbours(const struct survey *survey, uint32_t at, uint32_t neighbours[4])
{
	const uint32_t x = at % survey->width;

	neighbours[0] = x > 0 ? at - 1 : at;
	neighbours[1] = x + 1 < survey->width ? at + 1 : at;
	neighbours[2] = at >= survey->width ? at - survey->width : at;
	neighbours[3] = at + survey->width < survey->size ? at + survey->width : at;
}

/* Leaves the patch's pixels in the queue, and returns their number. */
static uint32_t gather_patch(struct survey *survey, uint32_t seed)
{
	uint32_t count = 1;

	survey->queue[0] = seed;
	survey->patches[seed] = seed + 1;
	for (uint32_t i = 0; i < count; i++) {
		const struct rgb color = survey->pixels[survey->queue[i]].color;
		uint32_t neighbours[4];

		find_neighbours(survey, survey->queue[i], neighbours);
		for (unsigned n = 0; n < 4; n++) {
			const uint32_t next = neighbours[n];

			if (survey->patches[next] ||
			    rgb_distance(color, survey->pixels[next].color) > NEIGHBOUR_DISTANCE)
				continue;
			survey->patches[next] = seed + 1;
			survey->queue[count++] = next;
		}
	}
	return count;
}

static struct rgb patch_color(const struct survey *survey, uint32_t count)
{
	uint32_t r = count / 2, g = count / 2, b = count / 2;

	for (uint32_t i = 0; i < count; i++) {
		const struct rgb color = survey->pixels[survey->queue[i]].color;

		r += color.r;
		g += color.g;
		b += color.b;
	}
	return (struct rgb){ (uint8_t)(r / count), (uint8_t)(g / count), (uint8_t)(b / count) };
}

static bool is_shade(const struct palette *palette, struct rgb color)
{
	return rgb_luma(color) >= SHADE_DARKEST && rgb_luma(color) <= SHADE_LIGHTEST &&
	       ink_nearest(palette, color) <= INK_WHITE;
}

static uint32_t count_near(const struct survey *survey, uint32_t count, struct rgb color,
                           int distance)
{
	uint32_t matches = 0;

	for (uint32_t i = 0; i < count; i++)
		matches += rgb_distance(survey->pixels[survey->queue[i]].color, color) <= distance;
	return matches;
}

static bool patch_is_flat(struct survey *survey, uint32_t count, struct rgb color)
{
	if (count_near(survey, count, color, 1) >= count - count / 5)
		return true;
	if (!survey->allow_rough || count < survey->size / 128 ||
	    is_shade(survey->palette, color) ||
	    count_near(survey, count, color, NEIGHBOUR_DISTANCE) < count - count / 5 ||
	    count_near(survey, count, color, 2) < count / 2)
		return false;
	survey->found_rough = true;
	return true;
}

static enum shape patch_shape(const struct survey *survey, uint32_t count)
{
	const uint32_t *patches = survey->patches, patch = patches[survey->queue[0]];
	uint32_t joins = 0, squares = 0;

	for (uint32_t i = 0; i < count; i++) {
		const uint32_t at = survey->queue[i];
		uint32_t neighbours[4];
		bool right, below;

		find_neighbours(survey, at, neighbours);
		right = neighbours[1] != at && patches[neighbours[1]] == patch;
		below = neighbours[3] != at && patches[neighbours[3]] == patch;
		joins += (uint32_t)right + below;
		squares += right && below && patches[neighbours[3] + 1] == patch;
	}
	if (squares < count / 4)
		return SHAPE_LINE;
	/* By Euler's formula, pixels - joins + squares = 1 - holes. */
	if (count + squares <= joins || count < SHADE_MIN_BULK * (4 * count - 2 * joins))
		return SHAPE_LETTERED;
	return SHAPE_BARE;
}

/* A lightness that much of a patch has, with next to nothing on either side of it. */
static bool is_plateau(const uint32_t levels[256], int luma, uint32_t count)
{
	uint32_t beside = 0;

	for (int other = MAX_OF(luma - 2, 0); other <= MIN_OF(luma + 2, 255); other++)
		beside += other == luma ? 0 : levels[other];
	return levels[luma] >= count / 50 && beside <= levels[luma] / 8;
}

/* A smoothed edge can join two fills of like colour, a page and a pale box on it, in one patch. */
static void find_joined_fills(struct survey *survey, uint32_t count)
{
	uint32_t levels[256] = { 0 }, flat = 0;
	bool plateaus[256];

	for (uint32_t i = 0; i < count; i++)
		levels[rgb_luma(survey->pixels[survey->queue[i]].color)]++;
	for (int luma = 0; luma < 256; luma++) {
		plateaus[luma] = is_plateau(levels, luma, count);
		flat += plateaus[luma] ? levels[luma] : 0;
	}
	for (uint32_t i = 0; flat >= count - count / 5 && i < count; i++) {
		const struct rgb color = survey->pixels[survey->queue[i]].color;

		if (plateaus[rgb_luma(color)] && !is_shade(survey->palette, color))
			survey->surfaces[survey->queue[i]] = SURFACE_FILL;
	}
}

static void judge_patch(struct survey *survey, uint32_t count)
{
	const struct rgb color = patch_color(survey, count);
	uint8_t surface = SURFACE_FILL;

	if (!patch_is_flat(survey, count, color)) {
		if (count >= survey->size / 128)
			find_joined_fills(survey, count);
		return;
	}
	if (is_shade(survey->palette, color)) {
		const enum shape shape = patch_shape(survey, count);

		if (shape == SHAPE_LETTERED)
			survey->lettered[color_class(color)] = true;
		if (shape == SHAPE_BARE)
			surface = SURFACE_SHADE;
	}
	for (uint32_t i = 0; i < count; i++) {
		const uint32_t at = survey->queue[i];

		if (rgb_distance(survey->pixels[at].color, color) <= 2 * NEIGHBOUR_DISTANCE)
			survey->surfaces[at] = surface;
	}
}

static void find_fills(struct survey *survey)
{
	const struct palette *palette = survey->palette;

	for (uint32_t at = 0; at < survey->size; at++) {
		const uint32_t count = survey->patches[at] ? 0 : gather_patch(survey, at);

		if (count >= FILL_MIN_PIXELS)
			judge_patch(survey, count);
	}
	for (uint32_t at = 0; at < survey->size; at++)
		for (unsigned i = 0; i < palette->count && !survey->surfaces[at]; i++)
			if (rgb_distance(survey->pixels[at].color, palette->inks[i].pure) <=
			    PURE_DISTANCE)
				survey->surfaces[at] = SURFACE_FILL;
}

static void spread_tone(struct survey *survey, uint32_t seed)
{
	uint32_t count = 1;

	survey->queue[0] = seed;
	survey->surfaces[seed] = SURFACE_TONE;
	while (count > 0) {
		uint32_t neighbours[4];

		find_neighbours(survey, survey->queue[--count], neighbours);
		for (unsigned n = 0; n < 4; n++) {
			if (survey->surfaces[neighbours[n]] != SURFACE_DETAIL)
				continue;
			survey->surfaces[neighbours[n]] = SURFACE_TONE;
			survey->queue[count++] = neighbours[n];
		}
	}
}

static void find_tones(struct survey *survey)
{
	const uint32_t height = survey->size / survey->width;
	const uint32_t square_width = MIN_OF(survey->tone_side, survey->width);
	const uint32_t square_height = MIN_OF(survey->tone_side, height);
	/* For each column, how many rows running have had enough detail to its left. */
	uint16_t rows[FRAME_MAX_SIDE] = { 0 };

	for (uint32_t y = 0, at = 0; y < height; y++) {
		for (uint32_t x = 0, run = 0; x < survey->width; x++, at++) {
			run = survey->surfaces[at] == SURFACE_DETAIL ? run + 1 : 0;
			rows[x] = run >= square_width ? (uint16_t)(rows[x] + 1) : 0;
			if (rows[x] >= square_height)
				spread_tone(survey, at);
		}
	}
}

static void settle_shades(struct survey *survey)
{
	for (uint32_t at = 0; at < survey->size; at++)
		if (survey->surfaces[at] == SURFACE_SHADE)
			survey->surfaces[at] =
				survey->lettered[color_class(survey->pixels[at].color)]
					? SURFACE_FILL
					: SURFACE_TONE;
}

static bool is_photograph(const struct survey *survey)
{
	uint32_t tones = 0;

	for (uint32_t at = 0; at < survey->size; at++)
		tones += survey->surfaces[at] == SURFACE_TONE;
	return tones > survey->size / 2;
}

static void run_survey(struct survey *survey)
{
	find_fills(survey);
	find_tones(survey);
	if (survey->found_rough && is_photograph(survey)) {
		survey->allow_rough = false;
		memset(survey->surfaces, SURFACE_DETAIL, survey->size);
		memset(survey->patches, 0, survey->size * sizeof(*survey->patches));
		memset(survey->lettered, 0, sizeof(survey->lettered));
		find_fills(survey);
		find_tones(survey);
	}
	settle_shades(survey);
}

uint8_t *survey_picture(const struct picture *picture, const struct palette *palette)
{
	const size_t size = picture_size(picture);
	const float zoom = MAX_OF(1 / picture->shrink, 1);
	CLEANUP(freep) uint8_t *surfaces = calloc(size, sizeof(*surfaces));
	CLEANUP(freep) uint32_t *patches = calloc(size, sizeof(*patches));
	CLEANUP(freep) uint32_t *queue = calloc(size, sizeof(*queue));
	struct survey survey = {
		.pixels = picture->pixels,
		.palette = palette,
		.width = picture->area.width,
		.size = (uint32_t)size,
		.tone_side = (uint32_t)(TONE_SIDE * MIN_OF(zoom, TONE_MAX_ZOOM)),
		.allow_rough = true,
		.surfaces = surfaces,
		.patches = patches,
		.queue = queue,
	};

	if (!surfaces || !patches || !queue)
		return NULL;
	run_survey(&survey);
	return TAKE(surfaces);
}
