/* SPDX-License-Identifier: MIT */
/*
 * Finds fills by flooding. A flood starts in a smooth square that is too wide for a stroke. It
 * follows smooth pixels, so it can climb a gradient, and it takes in rough ones that are near the
 * last smooth colour, so it runs between letters and through a JPEG's ripples.
 */
#include <errno.h>
#include <string.h>

#include "render/dither/sheet.h"
#include "render/ink.h"

/* The largest step between the pixels of a smooth area, and the least at a sharp edge. */
#define STEP_SMOOTH 9
#define STEP_SHARP 48

/* Widths in pixels: the least of a fill, and the most of a letter's stem, alone and in a word. */
#define WIDTH_FILL 5
#define WIDTH_LETTER 8
#define WIDTH_WORD 32

#define RUN_PIXELS 32
#define GROUND_MIN_PIXELS 256
#define LETTER_CONTRAST 40
#define LETTERS_MAX 1024

struct place {
	uint16_t x, y;
};

struct fill {
	struct rgb color;
	int pixels, smooth, exact; /* all, those with a small step, and those with none */
	int width;                 /* of the largest square in it */
	int left, right, top, bottom;
	int rim, lighter, darker; /* the pixels around it, and those that contrast with it */
	struct place *places;
};

struct flood {
	const struct pixel *pixels;
	struct spot *spots;
	unsigned width, height, size;
	int smooth, tolerance;
	uint8_t *steps;   /* each pixel's largest difference from its four neighbours */
	uint8_t *squares; /* the side of the smooth square that ends at each pixel */
	bool crisp;       /* many of the steps are sharp, as in lettering and few photographs */
	bool flat;        /* many pixels have no step at all, as in a map */
};

static inline uint8_t difference(uint8_t a, uint8_t b)
{
	return (uint8_t)(MAX_OF(a, b) - MIN_OF(a, b));
}

/* The channels are compared as one run of bytes, which compilers vectorise. */
static void measure_row(const struct flood *flood, size_t y, uint8_t *restrict steps)
{
	const size_t width = flood->width, size = width * sizeof(struct pixel);
	const uint8_t *row = (const uint8_t *)(flood->pixels + y * width);
	const uint8_t *above = y > 0 ? row - size : row;
	const uint8_t *below = y + 1 < flood->height ? row + size : row;
	uint8_t most[FRAME_MAX_SIDE * sizeof(struct pixel)];

	for (size_t i = 0; i < size; i++)
		most[i] = MAX_OF(difference(row[i], above[i]), difference(row[i], below[i]));
	for (size_t i = 4; i < size; i++)
		most[i] = MAX_OF(most[i], difference(row[i], row[i - 4]));
	for (size_t i = 4; i < size; i++)
		most[i - 4] = MAX_OF(most[i - 4], difference(row[i], row[i - 4]));
	for (size_t x = 0; x < width; x++) {
		const uint8_t *channels = most + x * sizeof(struct pixel);

		/* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): it takes `size` for 0 */
		steps[x] = MAX_OF(MAX_OF(channels[0], channels[1]), channels[2]);
	}
}

/* Returns false for a photograph with nothing drawn on it, which has no fills worth finding. */
static bool measure_steps(struct flood *flood)
{
	const size_t width = flood->width, size = flood->size;
	unsigned runs = 0, exact = 0, rough = 0, sharp = 0;

	for (size_t y = 0; y < flood->height; y++)
		measure_row(flood, y, flood->steps + y * width);
	for (size_t i = 0; i < size; i++) {
		exact += flood->steps[i] == 0;
		rough += flood->steps[i] > STEP_SMOOTH;
		sharp += flood->steps[i] > STEP_SHARP;
	}
	/* A photograph has exact pixels too, but few long runs of them. */
	for (size_t i = 0; i + RUN_PIXELS <= size; i += RUN_PIXELS)
		runs += memcmp(flood->steps + i, (uint8_t[RUN_PIXELS]){ 0 }, RUN_PIXELS) == 0;
	flood->crisp = sharp > rough / 3;
	flood->flat = exact > size / 4;
	return flood->crisp || flood->flat || runs * RUN_PIXELS > size / 64;
}

static void measure_squares(const struct flood *flood)
{
	const size_t width = flood->width, size = flood->size;

	for (size_t start = 0; start < size; start += width) {
		uint8_t *squares = flood->squares + start;
		const uint8_t *above = start > 0 ? squares - width : squares;
		int side = 0, corner = 0;

		for (size_t x = 0; x < width; x++) {
			const int limit = MIN_OF(MIN_OF(corner, above[x]), WIDTH_WORD);

			corner = above[x];
			side = flood->steps[start + x] <= flood->smooth ? MIN_OF(side, limit) + 1
			                                                : 0;
			squares[x] = (uint8_t)side;
		}
	}
}

/* Whether a flood on `ground` stops at a pixel. If it does, the pixel is counted as rim. */
static bool meets_rim(const struct flood *flood, struct fill *fill, struct rgb ground, unsigned at)
{
	const struct rgb color = flood->pixels[at].color;
	const int contrast = rgb_contrast(color, ground);
	const int rise = 2 * (rgb_luma(color) - rgb_luma(ground));

	if (flood->steps[at] > flood->smooth ? contrast <= flood->tolerance
	                                     : rgb_distance(color, ground) <= flood->smooth)
		return false;
	/* A contrast that is mostly of hue counts as both lighter and darker. */
	fill->rim++;
	fill->lighter += contrast >= LETTER_CONTRAST && rise > -contrast;
	fill->darker += contrast >= LETTER_CONTRAST && rise < contrast;
	return true;
}

/* From places[0]. The places are the flood's queue, and end as the list of the fill's pixels. */
static struct fill spread(const struct flood *flood, struct place *places)
{
	static const int ways[4][2] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
	const unsigned width = flood->width, height = flood->height;
	struct spot *spots = flood->spots;
	struct fill fill = { .pixels = 1, .left = places->x, .top = places->y, .places = places };

	spots[places->y * width + places->x].flags = FILL_ANY;
	for (int i = 0; i < fill.pixels; i++) {
		const struct place place = places[i];
		const unsigned at = place.y * width + place.x;
		const bool smooth = flood->steps[at] <= flood->smooth;
		const struct rgb ground = smooth ? flood->pixels[at].color : spots[at].ground;

		spots[at].ground = ground;
		fill.smooth += smooth;
		fill.exact += flood->steps[at] == 0;
		/* A smooth pixel's neighbours are like it, which makes a square 2 pixels wider. */
		fill.width = MAX_OF(fill.width, flood->squares[at] + 2);
		fill.left = MIN_OF(fill.left, place.x);
		fill.right = MAX_OF(fill.right, place.x);
		fill.top = MIN_OF(fill.top, place.y);
		fill.bottom = MAX_OF(fill.bottom, place.y);
		for (unsigned way = 0; way < 4; way++) {
			const unsigned x = (unsigned)(place.x + ways[way][0]);
			const unsigned y = (unsigned)(place.y + ways[way][1]), next = y * width + x;

			if (x >= width || y >= height ||
			    (!smooth && meets_rim(flood, &fill, ground, next)) || spots[next].flags)
				continue;
			spots[next] = (struct spot){ ground, FILL_ANY };
			places[fill.pixels++] = (struct place){ (uint16_t)x, (uint16_t)y };
		}
	}
	return fill;
}

/* The length around its bounds, which is that of its rim if it has no bays or holes. */
static int outline_of(const struct fill *fill)
{
	return 2 * (fill->right - fill->left + fill->bottom - fill->top + 2);
}

static uint8_t judge(const struct flood *flood, const struct fill *fill)
{
	const int size = (int)flood->size;
	const int outline = outline_of(fill);
	const bool exact = fill->exact >= fill->smooth / 2;
	const bool large = fill->pixels >= GROUND_MIN_PIXELS;
	const bool paper = (rgb_luma(fill->color) + 2) % 255 <= 4 && fill->pixels >= size / 128;
	/* Lettering on a fill makes its rim longer than its outline. */
	const bool page = paper || fill->pixels >= size / 6 || fill->rim > outline * 3 / 2;
	int straight = 0;

	for (int i = 0; large && fill->exact >= fill->smooth / 4 && i < fill->pixels; i++)
		straight += fill->places[i].x == fill->left + 1 ||
		            fill->places[i].x == fill->right - 1 ||
		            fill->places[i].y == fill->top + 1 ||
		            fill->places[i].y == fill->bottom - 1;

	const bool box = straight > outline * 2 / 3 || (paper && exact);
	const bool drawn = box || (exact && flood->crisp);
	return FILL_ANY |
	       (large && (exact || box || flood->crisp || flood->flat) ? FILL_GROUND : 0) |
	       (drawn ? FILL_DRAWN : 0) | (drawn && large && page ? FILL_PAGE : 0) |
	       (box ? FILL_BOX : 0);
}

static inline struct spot *spot_at(const struct flood *flood, struct place place)
{
	return &flood->spots[place.y * flood->width + place.x];
}

static void set_flags(const struct flood *flood, const struct fill *fill, uint8_t flags)
{
	for (int i = 0; i < fill->pixels; i++)
		spot_at(flood, fill->places[i])->flags = flags;
}

/* Gives a fill that is one colour under its noise that colour, so that one pen writes on it all. */
static void level_ground(const struct flood *flood, struct fill *fill)
{
	const int stride = fill->pixels / 1024 + 1, samples = fill->pixels / stride;
	int r = samples / 2, g = r, b = r, deviation = 0;

	for (int i = 0; i < samples; i++) {
		const struct rgb ground = spot_at(flood, fill->places[i * stride])->ground;

		r += ground.r;
		g += ground.g;
		b += ground.b;
	}
	fill->color = (struct rgb){ (uint8_t)(r / samples), (uint8_t)(g / samples),
		                    (uint8_t)(b / samples) };
	for (int i = 0; i < samples; i++)
		deviation +=
			rgb_contrast(spot_at(flood, fill->places[i * stride])->ground, fill->color);
	for (int i = 0; deviation > 0 && deviation <= 3 * samples && i < fill->pixels; i++) {
		struct spot *spot = spot_at(flood, fill->places[i]);

		if (rgb_contrast(spot->ground, fill->color) <= 2 * flood->smooth)
			spot->ground = fill->color;
	}
}

/* Narrow, not long, and clearly lighter or darker than all that is around it. */
static bool may_be_letter(const struct fill *fill, uint8_t flags)
{
	/* A patterned area is narrow too, but its many holes make its rim longer than any letter's.
	 */
	if (fill->rim > 3 * outline_of(fill))
		return false;
	/* So is a crowded tile, but its mean width is far below its greatest. */
	if (flags & FILL_BOX && 2 * fill->pixels < fill->rim * fill->width * 6 / 10)
		return false;
	return fill->width <= WIDTH_WORD &&
	       fill->right - fill->left <= 4 * (fill->bottom - fill->top) &&
	       MAX_OF(fill->lighter, fill->darker) > fill->rim / 4 &&
	       MIN_OF(fill->lighter, fill->darker) <= fill->rim / 16;
}

/* Bars, dots and a legend's swatches fill their bounds. Most letters do not. */
static bool is_sparse(const struct fill *fill)
{
	return fill->pixels <
	       (fill->right - fill->left + 1) * (fill->bottom - fill->top + 1) * 3 / 4;
}

/* Nor do wedges and peaks, but those lack the bays and holes that lengthen a letter's rim. */
static bool is_letter_shaped(const struct fill *fill)
{
	return is_sparse(fill) && fill->rim > outline_of(fill) * 7 / 6;
}

static bool share_a_word(const struct fill *letter, const struct fill *other)
{
	const int height = letter->bottom - letter->top;

	return other->left <= letter->right + 2 * height &&
	       other->right >= letter->left - 2 * height &&
	       other->top >= letter->top - height / 2 &&
	       other->bottom <= letter->bottom + height / 2 &&
	       rgb_contrast(letter->color, other->color) <= LETTER_CONTRAST / 2;
}

/* Large letters are wide enough to be fills. Takes them out, by words, to be strokes. */
static void find_letters(const struct flood *flood, const struct fill *fills, size_t count)
{
	for (const struct fill *fill = fills; fill < fills + count; fill++) {
		const bool shaped = is_letter_shaped(fill);
		bool letter = fill->width <= (is_sparse(fill) ? WIDTH_LETTER : WIDTH_FILL);

		for (const struct fill *other = fills; !letter && other < fills + count; other++)
			letter = other != fill &&
			         ((shaped && share_a_word(fill, other)) ||
			          (share_a_word(other, fill) && is_letter_shaped(other)));
		if (letter)
			set_flags(flood, fill, FILL_LETTER);
	}
}

int fills_find(const struct sheet *sheet)
{
	const size_t size = (size_t)sheet->width * (size_t)sheet->height;
	const struct spot *spots = sheet->spots;
	CLEANUP(freep) uint8_t *bytes = calloc(size, 2);
	CLEANUP(freep) struct place *queue = malloc(size * sizeof(*queue));
	CLEANUP(freep) struct fill *letters = malloc(LETTERS_MAX * sizeof(*letters));
	struct place *places = queue;
	size_t count = 0;
	uint8_t found = 0;

	if (!bytes || !queue || !letters)
		return -ENOMEM;

	struct flood flood = {
		.pixels = sheet->pixels,
		.spots = sheet->spots,
		.width = (unsigned)sheet->width,
		.height = (unsigned)sheet->height,
		.size = (unsigned)size,
		.smooth = MIN_OF(STEP_SMOOTH, sheet->tolerance),
		.tolerance = sheet->tolerance,
		.steps = bytes,
		.squares = bytes + size,
	};
	if (!measure_steps(&flood))
		return 0;
	measure_squares(&flood);
	for (size_t at = 0; at < size; at++) {
		if (flood.squares[at] + 2 < WIDTH_FILL || spots[at].flags)
			continue;
		*places = (struct place){ (uint16_t)(at % flood.width),
			                  (uint16_t)(at / flood.width) };

		struct fill fill = spread(&flood, places);
		level_ground(&flood, &fill);
		set_flags(&flood, &fill, judge(&flood, &fill));
		found |= spots[at].flags;
		if (count < LETTERS_MAX && may_be_letter(&fill, spots[at].flags)) {
			letters[count++] = fill;
			places += fill.pixels;
		}
	}
	find_letters(&flood, letters, count);
	return (found & FILL_GROUND) != 0;
}
