/* SPDX-License-Identifier: MIT */
/* Packing frames into planes, and finding where two planes differ. */
#include "panel/plane.h"

#include <endian.h>
#include <stddef.h>
#include <string.h>

#define EVERY_BYTE UINT64_C(0x0101010101010101)
/* Rows that are turned together, so that a cache line of the frame is read once for all of them. */
#define BAND_ROWS 16U

static struct plane *plane_new(unsigned row_size, unsigned rows)
{
	struct plane *plane = malloc(sizeof(*plane) + (size_t)row_size * rows);

	if (plane) {
		plane->row_size = row_size;
		plane->rows = rows;
	}
	return plane;
}

unsigned plane_row_size(const struct panel_model *model, unsigned bits)
{
	return MAX_OF((panel_columns(model) * bits + 7) / 8, model->row_size);
}

static struct plane *plane_for(const struct panel_model *model, unsigned bits)
{
	return plane_new(plane_row_size(model, bits), panel_rows(model));
}

/*
 * Eight pixels at a time. Any choice of bits for four inks is an exclusive or of a constant, the
 * ink's low bit, its high bit and their product.
 */
static void pack_bits(uint8_t *bytes, size_t size, const uint8_t *inks, const uint8_t *codes)
{
	const uint64_t constant = codes[0] * EVERY_BYTE;
	const uint64_t by_low = (codes[0] ^ codes[1]) * EVERY_BYTE;
	const uint64_t by_high = (codes[0] ^ codes[2]) * EVERY_BYTE;
	const uint64_t by_both = (codes[0] ^ codes[1] ^ codes[2] ^ codes[3]) * EVERY_BYTE;

	for (size_t i = 0; i < size; i++, inks += 8) {
		uint64_t low, eight;

		memcpy(&low, inks, sizeof(low));
		low = le64toh(low);
		eight = constant ^ (low & by_low) ^ (low >> 1 & (by_high ^ (low & by_both)));
		/* The product gathers each byte's low bit in its top byte, the first highest. */
		bytes[i] = (uint8_t)(eight * UINT64_C(0x8040201008040201) >> 56);
	}
}

static unsigned pack_pair(const uint8_t *inks, unsigned bits, const uint8_t *codes)
{
	return (unsigned)codes[inks[0] % PALETTE_MAX_INKS] << bits |
	       codes[inks[1] % PALETTE_MAX_INKS];
}

static void pack_run(uint8_t *restrict bytes, size_t size, const uint8_t *inks, unsigned bits,
                     const uint8_t *codes)
{
	if (bits == 1)
		pack_bits(bytes, size, inks, codes);
	for (size_t i = 0; bits == 2 && i < size; i++, inks += 4)
		bytes[i] =
			(uint8_t)(pack_pair(inks, 2, codes) << 4 | pack_pair(inks + 2, 2, codes));
	for (size_t i = 0; bits == 4 && i < size; i++, inks += 2)
		bytes[i] = (uint8_t)pack_pair(inks, 4, codes);
}

/* Copies `count` of the controller's rows, from `first` on, to rows `stride` apart in `band`. */
static void gather(const struct panel_model *model, const struct frame *frame, size_t first,
                   size_t count, uint8_t *restrict band, size_t stride)
{
	const ptrdiff_t width = (ptrdiff_t)frame->width, last = (ptrdiff_t)frame_size(frame) - 1;
	const struct {
		ptrdiff_t origin, right, down;
	} walks[] = { { 0, 1, width },
		      { last - width + 1, -width, 1 },
		      { last, -1, -width },
		      { width - 1, width, -1 } },
	  walk = walks[model->turn / 90];
	const uint8_t *origin = frame->inks + walk.origin + (ptrdiff_t)first * walk.down;
	const size_t columns = panel_columns(model);

	if (walk.right == 1) {
		for (size_t y = 0; y < count; y++)
			memcpy(band + y * stride, origin + y * columns, columns);
		return;
	}
	for (size_t x = 0; x < columns; x++) {
		const uint8_t *column = origin + (ptrdiff_t)x * walk.right;

		for (size_t y = 0; y < count; y++)
			band[y * stride + x] = column[(ptrdiff_t)y * walk.down];
	}
}

struct plane *plane_pack(const struct panel_model *model, const struct frame *frame, unsigned bits,
                         const uint8_t codes[PALETTE_MAX_INKS])
{
	const size_t stride = (size_t)plane_row_size(model, bits) * 8 / bits;
	CLEANUP(freep) struct plane *plane = plane_for(model, bits);
	CLEANUP(freep) uint8_t *band = malloc(stride * BAND_ROWS);
	uint8_t safe[PALETTE_MAX_INKS];

	if (!plane || !band)
		return NULL;
	/* Whatever the frame holds, the glass gets no code that it lacks. */
	for (unsigned ink = 0; ink < PALETTE_MAX_INKS; ink++)
		safe[ink] = codes[ink < model->palette->count ? ink : INK_WHITE];
	if (model->turn == 0 && stride == frame->width) {
		pack_run(plane->bytes, plane_size(plane), frame->inks, bits, safe);
		return TAKE(plane);
	}
	memset(band, INK_WHITE, stride * BAND_ROWS);

	for (size_t y = 0; y < plane->rows; y += BAND_ROWS) {
		const size_t count = MIN_OF(BAND_ROWS, plane->rows - y);

		gather(model, frame, y, count, band, stride);
		pack_run(plane->bytes + y * plane->row_size, count * plane->row_size, band, bits,
		         safe);
	}
	return TAKE(plane);
}

struct plane *plane_filled(const struct panel_model *model, unsigned bits, uint8_t byte)
{
	struct plane *plane = plane_for(model, bits);

	if (plane)
		memset(plane->bytes, byte, plane_size(plane));
	return plane;
}

struct rect plane_changes(const struct plane *a, const struct plane *b)
{
	return rect_around_changes(a->bytes, b->bytes, a->row_size, a->rows);
}

struct rect plane_cover(struct rect a, struct rect b)
{
	struct rect both = { .x = MIN_OF(a.x, b.x), .y = MIN_OF(a.y, b.y) };

	if (a.height == 0 || b.height == 0)
		return a.height ? a : b;
	both.width = MAX_OF(a.x + a.width, b.x + b.width) - both.x;
	both.height = MAX_OF(a.y + a.height, b.y + b.height) - both.y;
	return both;
}

struct plane *plane_crop(const struct plane *plane, struct rect area)
{
	struct plane *part = plane_new(area.width, area.height);

	for (size_t y = 0; part && y < area.height; y++)
		memcpy(part->bytes + y * area.width,
		       plane->bytes + (area.y + y) * plane->row_size + area.x, area.width);
	return part;
}
