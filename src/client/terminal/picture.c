/* SPDX-License-Identifier: MIT */
/* Draws a frame with block, braille or ASCII characters. */
#include "client/terminal/picture.h"

#include <errno.h>
#include <string.h>

#include "common/parse.h"

/* Every style works on a grid of square dots, 2 by 4 to a cell. */
#define CELL_WIDTH 2
#define CELL_HEIGHT 4

/* The most dots a pixel gets along a side; it then fills half a cell exactly. */
#define LARGEST_ZOOM 2

struct canvas {
	FILE *stream;
	const struct frame *frame;
	const struct palette *palette;
	const struct terminal *terminal;
	unsigned dots, pixels; /* the scale: so many dots for so many pixels */
	uint8_t paper;         /* the ink left blank: white, or with colour the commonest */
	struct rgb pens[2];    /* the terminal's foreground and background, if `pens_set` */
	bool pens_set;
};

/* How much of an area each ink covers, out of `total`, which is 0 beyond the frame. */
struct mix {
	uint64_t shares[PALETTE_MAX_INKS];
	uint64_t total;
};

int picture_choose_style(const char *name, const struct terminal *terminal,
                         enum picture_style *style, struct error *error)
{
	static const char *const names[] = { "blocks", "dots", "ascii", NULL };

	if (!name) {
		*style = !terminal->unicode ? PICTURE_ASCII
		         : terminal->color  ? PICTURE_BLOCKS
		                            : PICTURE_DOTS;
		return 0;
	}

	int index = parse_choice(name, names, error);
	if (index < 0)
		return error_set(error, EINVAL, "--style: %s", error->message);
	*style = (enum picture_style)index;
	return 0;
}

static uint8_t ink_at(const struct canvas *canvas, unsigned x, unsigned y)
{
	uint8_t ink = canvas->frame->inks[(size_t)y * canvas->frame->width + x];

	return ink < canvas->palette->count ? ink : INK_WHITE;
}

/* The length that a pixel shares with the dots from `first` to `end`, in 1/dots of a pixel. */
static unsigned overlap(const struct canvas *canvas, unsigned pixel, unsigned first, unsigned end)
{
	return MIN_OF((pixel + 1) * canvas->dots, end * canvas->pixels) -
	       MAX_OF(pixel * canvas->dots, first * canvas->pixels);
}

/* The inks under a rectangle of dots, by area, so that thin lines still leave a trace. */
static struct mix mix_under(const struct canvas *canvas, struct rect area)
{
	unsigned right = area.x + area.width, bottom = area.y + area.height;
	struct mix mix = { 0 };

	for (unsigned y = area.y * canvas->pixels / canvas->dots;
	     y < canvas->frame->height && y * canvas->dots < bottom * canvas->pixels; y++) {
		for (unsigned x = area.x * canvas->pixels / canvas->dots;
		     x < canvas->frame->width && x * canvas->dots < right * canvas->pixels; x++) {
			uint64_t share = (uint64_t)overlap(canvas, x, area.x, right) *
			                 overlap(canvas, y, area.y, bottom);

			mix.shares[ink_at(canvas, x, y)] += share;
			mix.total += share;
		}
	}
	return mix;
}

static void mix_add(struct mix *sum, const struct mix *mix)
{
	for (unsigned ink = 0; ink < PALETTE_MAX_INKS; ink++)
		sum->shares[ink] += mix->shares[ink];
	sum->total += mix->total;
}

static struct rgb mix_color(const struct canvas *canvas, const struct mix *mix)
{
	uint64_t r = 0, g = 0, b = 0, total = MAX_OF(mix->total, 1);

	for (unsigned ink = 0; ink < canvas->palette->count; ink++) {
		struct rgb pure = canvas->palette->inks[ink].pure;

		r += mix->shares[ink] * pure.r;
		g += mix->shares[ink] * pure.g;
		b += mix->shares[ink] * pure.b;
	}
	return (struct rgb){ (uint8_t)(r / total), (uint8_t)(g / total), (uint8_t)(b / total) };
}

/* The ink with the largest share, leaving out `except`. */
static uint8_t mix_commonest(const struct mix *mix, unsigned except)
{
	uint8_t best = except == INK_BLACK ? INK_WHITE : INK_BLACK;

	for (uint8_t ink = 0; ink < PALETTE_MAX_INKS; ink++)
		if (ink != except && mix->shares[ink] > mix->shares[best])
			best = ink;
	return best;
}

static bool has_greys(const struct canvas *canvas)
{
	return canvas->palette->kind == PALETTE_GREY;
}

/* How much of the area is not paper, from 0 to 100. A grey counts by how dark it is. */
static unsigned percent_inked(const struct canvas *canvas, const struct mix *mix)
{
	if (has_greys(canvas) && mix->total > 0)
		return 100 - 100U * mix_color(canvas, mix).g / 255;
	return (unsigned)(100 * (mix->total - mix->shares[canvas->paper]) / MAX_OF(mix->total, 1));
}

static int color_distance(struct rgb a, struct rgb b)
{
	return (a.r - b.r) * (a.r - b.r) + (a.g - b.g) * (a.g - b.g) + (a.b - b.b) * (a.b - b.b);
}

static int cube_step(uint8_t value)
{
	return value < 48 ? 0 : value < 115 ? 1 : (value - 35) / 40;
}

/* xterm's 256 colours: a 6x6x6 cube from 16 on, and 24 finer greys from 232 on. */
static int color_index(struct rgb color)
{
	if (color.r == color.g && color.g == color.b && color.r >= 4 && color.r <= 242)
		return 232 + (color.r - 3) / 10;
	return 16 + 36 * cube_step(color.r) + 6 * cube_step(color.g) + cube_step(color.b);
}

static void set_pens(struct canvas *canvas, struct rgb foreground, struct rgb background)
{
	struct rgb pens[2] = { foreground, background };

	for (int i = 0; i < 2; i++) {
		if (canvas->pens_set && color_distance(pens[i], canvas->pens[i]) == 0)
			continue;
		if (canvas->terminal->true_color)
			fprintf(canvas->stream, "\033[%d8;2;%d;%d;%dm", 3 + i, pens[i].r, pens[i].g,
			        pens[i].b);
		else
			fprintf(canvas->stream, "\033[%d8;5;%dm", 3 + i, color_index(pens[i]));
		canvas->pens[i] = pens[i];
	}
	canvas->pens_set = true;
}

/* Splits the cell's quarters between the two colours that match them best. */
static void print_blocks(struct canvas *canvas, unsigned x, unsigned y)
{
	/* By the quarters in the foreground: 1 top left, 2 top right, 4 bottom left. */
	static const char *const glyphs[] = { " ", "▘", "▝", "▀", "▖", "▌", "▞", "▛" };
	struct mix quarters[4];
	struct rgb best[2] = { 0 };
	unsigned best_shape = 0;
	int least = INT32_MAX;

	for (unsigned i = 0; i < 4; i++)
		quarters[i] = mix_under(canvas, (struct rect){ x + i % 2, y + i / 2 * 2, 1, 2 });
	for (unsigned shape = 0; shape < ARRAY_SIZE(glyphs) && least > 0; shape++) {
		struct mix sides[2] = { 0 };
		int cost = 0;

		for (unsigned i = 0; i < 4; i++)
			mix_add(&sides[shape >> i & 1], &quarters[i]);

		struct rgb colors[2] = { mix_color(canvas, &sides[0]),
			                 mix_color(canvas, &sides[1]) };
		for (unsigned i = 0; i < 4; i++)
			if (quarters[i].total > 0)
				cost += color_distance(mix_color(canvas, &quarters[i]),
				                       colors[shape >> i & 1]);
		if (cost < least) {
			least = cost;
			best_shape = shape;
			memcpy(best, colors, sizeof(best));
		}
	}
	set_pens(canvas, best[1], best[0]);
	fputs(glyphs[best_shape], canvas->stream);
}

static void set_pens_by_ink(struct canvas *canvas, const struct mix *cell)
{
	const struct ink *inks = canvas->palette->inks;

	if (canvas->terminal->color)
		set_pens(canvas,
		         inks[has_greys(canvas) ? INK_BLACK : mix_commonest(cell, canvas->paper)]
		                 .pure,
		         inks[canvas->paper].pure);
}

/* The percentage of ink from which a dot is set. An area of nothing but greys is dithered. */
static unsigned dot_threshold(const struct canvas *canvas, const struct mix *dot, unsigned column,
                              unsigned row)
{
	static const uint8_t ordered[CELL_HEIGHT][CELL_WIDTH] = {
		{ 6, 56 }, { 81, 31 }, { 19, 69 }, { 94, 44 }
	};

	if (has_greys(canvas) && !dot->shares[INK_BLACK] && !dot->shares[INK_WHITE])
		return ordered[row][column];
	/* Under a half, since a thin stroke often falls across two dots. */
	return 40;
}

static void print_dots(struct canvas *canvas, unsigned x, unsigned y)
{
	static const uint8_t bits[CELL_HEIGHT][CELL_WIDTH] = {
		{ 0x01, 0x08 }, { 0x02, 0x10 }, { 0x04, 0x20 }, { 0x40, 0x80 }
	};
	struct mix cell = { 0 };
	unsigned pattern = 0;

	for (unsigned row = 0; row < CELL_HEIGHT; row++) {
		for (unsigned column = 0; column < CELL_WIDTH; column++) {
			struct mix dot =
				mix_under(canvas, (struct rect){ x + column, y + row, 1, 1 });

			if (percent_inked(canvas, &dot) >= dot_threshold(canvas, &dot, column, row))
				pattern |= bits[row][column];
			mix_add(&cell, &dot);
		}
	}
	set_pens_by_ink(canvas, &cell);
	/* U+2800 + pattern, in UTF-8. */
	fprintf(canvas->stream, "\xe2%c%c", 0xa0 | (int)(pattern >> 6),
	        0x80 | (int)(pattern & 0x3f));
}

static void print_ascii(struct canvas *canvas, unsigned x, unsigned y)
{
	/* By how inked the upper half is, then the lower. */
	static const char glyphs[3][4] = { " .o", "':d", "\"9#" };
	struct mix upper = mix_under(canvas, (struct rect){ x, y, CELL_WIDTH, 2 });
	struct mix lower = mix_under(canvas, (struct rect){ x, y + 2, CELL_WIDTH, 2 });
	char glyph = glyphs[(percent_inked(canvas, &upper) + 25) / 50]
			   [(percent_inked(canvas, &lower) + 25) / 50];

	mix_add(&upper, &lower);
	set_pens_by_ink(canvas, &upper);
	fputc(glyph, canvas->stream);
}

/* Lowers the scale so that `pixels` take no more than `dots`. */
static void limit_scale(struct canvas *canvas, unsigned dots, unsigned pixels)
{
	if ((uint64_t)dots * canvas->pixels < (uint64_t)canvas->dots * pixels) {
		canvas->dots = dots;
		canvas->pixels = pixels;
	}
}

void picture_print(FILE *stream, const struct frame *frame, const struct palette *palette,
                   const struct terminal *terminal, enum picture_style style)
{
	static void (*const print_cell[])(struct canvas *, unsigned, unsigned) = {
		[PICTURE_BLOCKS] = print_blocks,
		[PICTURE_DOTS] = print_dots,
		[PICTURE_ASCII] = print_ascii,
	};
	struct canvas canvas = { stream, frame, palette, terminal, .dots = 1, .pixels = 1 };
	struct mix whole = mix_under(&canvas, (struct rect){ 0, 0, frame->width, frame->height });

	canvas.paper = terminal->color && !has_greys(&canvas)
	                       ? mix_commonest(&whole, INK_TRANSPARENT)
	                       : INK_WHITE;
	canvas.dots = style == PICTURE_DOTS ? 1 : LARGEST_ZOOM;
	limit_scale(&canvas, MAX_OF(terminal->columns, 1) * CELL_WIDTH, frame->width);
	limit_scale(&canvas, MAX_OF(terminal->rows, 1) * CELL_HEIGHT, frame->height);

	for (unsigned y = 0; y * canvas.pixels < frame->height * canvas.dots; y += CELL_HEIGHT) {
		for (unsigned x = 0; x * canvas.pixels < frame->width * canvas.dots;
		     x += CELL_WIDTH)
			print_cell[style](&canvas, x, y);
		fputs(canvas.pens_set ? "\033[0m\n" : "\n", stream);
		canvas.pens_set = false;
	}
}
