/* SPDX-License-Identifier: MIT */
/* Stacks a scene's layers one row at a time, and lays the rows on the panel. */
#include "daemon/state/compose.h"

#include <string.h>

/* The viewer's rows: their size, and where pixel (x, y) is in a frame as the panel sees it. */
struct walk {
	unsigned width, height;
	long first, along, down;
};

static struct walk walk_of(const struct view *view, const struct frame *glass)
{
	const long row = (long)glass->width, last = (long)frame_size(glass) - 1;
	const struct walk turns[] = {
		{ glass->width, glass->height, 0, 1, row },
		{ glass->height, glass->width, row - 1, row, -1 },
		{ glass->width, glass->height, last, -1, -row },
		{ glass->height, glass->width, last - row + 1, -row, 1 },
	};
	struct walk walk = turns[view->rotate / 90];

	if (view->mirror) {
		walk.first += (long)(walk.width - 1) * walk.along;
		walk.along = -walk.along;
	}
	return walk;
}

static void read_row(const struct frame *glass, struct walk walk, unsigned y, uint8_t *row)
{
	const uint8_t *from = &glass->inks[walk.first + (long)y * walk.down];

	if (walk.along == 1)
		memcpy(row, from, walk.width);
	else
		for (long x = 0; x < (long)walk.width; x++)
			row[x] = from[x * walk.along];
}

static size_t write_row(struct frame *glass, struct walk walk, unsigned y, const uint8_t *row)
{
	uint8_t *to = &glass->inks[walk.first + (long)y * walk.down];
	size_t changes = 0;

	if (walk.along == 1 && memcmp(to, row, walk.width) == 0)
		return 0;
	for (long x = 0; x < (long)walk.width; x++) {
		changes += to[x * walk.along] != row[x];
		to[x * walk.along] = row[x];
	}
	return changes;
}

/* Blocks of a fixed length are what compilers vectorise at -O2. */
static void paint_opaque(uint8_t *restrict target, const uint8_t *restrict source, size_t size)
{
	const size_t block = 16;

	for (; size >= block; size -= block, target += block, source += block)
		for (size_t x = 0; x < block; x++)
			target[x] = source[x] == INK_TRANSPARENT ? target[x] : source[x];
	for (size_t x = 0; x < size; x++)
		target[x] = source[x] == INK_TRANSPARENT ? target[x] : source[x];
}

/* The part of `area` that the layer lies over; none while it is pending. */
static struct rect overlap(const struct layer *layer, struct rect area)
{
	const unsigned x = MAX_OF(layer->x, area.x), y = MAX_OF(layer->y, area.y);
	const unsigned right = MIN_OF(layer->x + layer->frame->width, area.x + area.width);
	const unsigned bottom = MIN_OF(layer->y + layer->frame->height, area.y + area.height);

	if (layer->appears || x >= right || y >= bottom)
		return (struct rect){ 0 };
	return (struct rect){ x, y, right - x, bottom - y };
}

/* Paints the layers from `first` to before `end` over `row`, which stands for `strip`. */
static void paint_layers(const struct scene *scene, size_t first, size_t end, struct rect strip,
                         uint8_t *row)
{
	for (size_t i = first; i < end; i++) {
		const struct layer *layer = &scene->layers[i];
		const struct rect part = overlap(layer, strip);

		if (part.width)
			paint_opaque(row + (part.x - strip.x),
			             &layer->frame->inks[(part.y - layer->y) * layer->frame->width +
			                                 (part.x - layer->x)],
			             part.width);
	}
}

/* With greys switched off, an ordered pattern keeps their tone. */
static void dither_row(uint8_t *row, unsigned width, unsigned y, const struct palette *palette)
{
	static const uint8_t bayer[4][4] = {
		{ 0, 8, 2, 10 }, { 12, 4, 14, 6 }, { 3, 11, 1, 9 }, { 15, 7, 13, 5 }
	};

	for (unsigned x = 0; x < width; x++)
		row[x] = palette->inks[row[x]].pure.g > 16 * bayer[y % 4][x % 4] + 8 ? INK_WHITE
		                                                                     : INK_BLACK;
}

/* Row `y` of the turned panel, with its margins. */
static void compose_row(const struct scene *scene, const struct palette *palette, unsigned width,
                        unsigned y, uint8_t *row)
{
	const struct rect area = scene->area;

	memset(row, INK_WHITE, width);
	if (y < area.y || y >= area.y + area.height)
		return;
	y -= area.y;
	row += area.x;
	memcpy(row, &scene->base->inks[(size_t)y * scene->base->width], area.width);
	paint_layers(scene, 0, scene->count, (struct rect){ 0, y, area.width, 1 }, row);
	if (palette != scene->palette)
		dither_row(row, area.width, y, scene->palette);
}

static bool is_dirty(const struct scene *scene, unsigned y)
{
	return scene->dirty[y / 8] >> y % 8 & 1;
}

bool compose_differs(struct scene *scene, const struct display_config *config,
                     const struct frame *glass)
{
	const struct walk walk = walk_of(&config->view, glass);
	uint8_t wanted[FRAME_MAX_SIDE], shown[FRAME_MAX_SIDE];

	for (unsigned y = 0; y < walk.height; y++) {
		if (!is_dirty(scene, y))
			continue;
		compose_row(scene, config->model->palette, walk.width, y, wanted);
		read_row(glass, walk, y, shown);
		if (memcmp(wanted, shown, walk.width) != 0)
			return true;
		scene->dirty[y / 8] ^= (uint8_t)(1 << y % 8);
	}
	return false;
}

/* Then the picture can share the base's memory. */
static bool base_is_picture(const struct scene *scene, const struct display_config *config)
{
	return scene->count == 0 && !config->view.rotate && !config->view.mirror &&
	       scene->palette == config->model->palette &&
	       scene->area.width == config->model->width &&
	       scene->area.height == config->model->height &&
	       frame_size(scene->base) == (size_t)scene->area.width * scene->area.height;
}

struct frame *compose_picture(const struct scene *scene, const struct display_config *config,
                              const struct frame *glass, size_t *changes)
{
	if (base_is_picture(scene, config)) {
		*changes = frame_count_changes(glass, scene->base);
		return frame_ref(scene->base);
	}

	const struct walk walk = walk_of(&config->view, glass);
	struct frame *picture = frame_copy(glass);
	uint8_t row[FRAME_MAX_SIDE];

	*changes = 0;
	for (unsigned y = 0; picture && y < walk.height; y++) {
		if (!is_dirty(scene, y))
			continue;
		compose_row(scene, config->model->palette, walk.width, y, row);
		*changes += write_row(picture, walk, y, row);
	}
	return picture;
}

void compose_snapshot(const struct frame *glass, const struct view *view, struct rect area,
                      uint8_t *inks)
{
	struct walk walk = walk_of(view, glass);

	walk.first += (long)area.x * walk.along;
	walk.width = area.width;
	for (unsigned y = 0; y < area.height; y++)
		read_row(glass, walk, area.y + y, &inks[(size_t)y * area.width]);
}

struct drawing {
	struct rect area;
	const uint8_t *inks;
	size_t stride;
};

struct coverage {
	size_t hidden_pixels;
	unsigned hidden_inks, seen_inks; /* a bit for each */
};

static bool several(unsigned bits)
{
	return bits & (bits - 1);
}

/* With `until_seen`, stops once more than a plain background is known to stay in sight. */
static struct coverage measure_cover(const struct scene *scene, size_t first, size_t end,
                                     const struct drawing *drawing, bool until_seen)
{
	const struct rect area = drawing->area;
	struct coverage coverage = { 0 };
	uint8_t cover[FRAME_MAX_SIDE];

	for (unsigned y = 0; y < area.height && !(until_seen && several(coverage.seen_inks)); y++) {
		const uint8_t *inks = &drawing->inks[y * drawing->stride];

		memset(cover, INK_TRANSPARENT, area.width);
		paint_layers(scene, first, end, (struct rect){ area.x, area.y + y, area.width, 1 },
		             cover);
		for (unsigned x = 0; x < area.width; x++) {
			if (inks[x] == INK_TRANSPARENT)
				continue;
			if (cover[x] == INK_TRANSPARENT) {
				coverage.seen_inks |= 1U << inks[x];
			} else {
				coverage.hidden_inks |= 1U << inks[x];
				coverage.hidden_pixels++;
			}
		}
	}
	return coverage;
}

static uint64_t main_cover(const struct scene *scene, size_t first, const struct drawing *drawing)
{
	uint64_t serial = 0;

	for (size_t i = first, most = 0; i < scene->count; i++) {
		if (!overlap(&scene->layers[i], drawing->area).width)
			continue;

		const size_t hidden = measure_cover(scene, i, i + 1, drawing, false).hidden_pixels;
		if (hidden >= most) {
			most = hidden;
			serial = scene->layers[i].serial;
		}
	}
	return serial;
}

static struct drawing locate(const struct scene *scene, const struct layer *layer, struct rect area,
                             const struct frame *frame)
{
	const size_t stride = scene->base->width;

	if (frame)
		return (struct drawing){ area, frame->inks, frame->width };
	if (!layer)
		return (struct drawing){ area, &scene->base->inks[area.y * stride + area.x],
			                 stride };
	area = (struct rect){ layer->x, layer->y, layer->frame->width, layer->frame->height };
	return (struct drawing){ area, layer->frame->inks, area.width };
}

struct cover compose_find_cover(const struct scene *scene, const struct layer *layer,
                                struct rect area, const struct frame *drawing)
{
	const struct drawing own = locate(scene, layer, area, drawing);
	const size_t first = layer ? (size_t)(layer - scene->layers) + 1 : 0;
	const size_t half = (size_t)own.area.width * own.area.height / 2;
	size_t overlaid = 0;

	for (size_t i = first; i < scene->count; i++) {
		const struct rect part = overlap(&scene->layers[i], own.area);

		overlaid += (size_t)part.width * part.height;
	}
	if (overlaid == 0)
		return (struct cover){ 0 };

	const struct coverage cover =
		measure_cover(scene, first, scene->count, &own, overlaid <= half);
	/* Text is hidden even if some of its blank background shows. */
	const bool whole = !several(cover.seen_inks) && (cover.hidden_inks & ~cover.seen_inks);
	if (!whole && cover.hidden_pixels <= half)
		return (struct cover){ 0 };
	return (struct cover){ main_cover(scene, first, &own), whole };
}
