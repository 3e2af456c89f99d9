/* SPDX-License-Identifier: MIT */
#include "panel/plane.h"

#include <endian.h>
#include <string.h>

#include "panel/chip.h"

#define EVERY_BYTE UINT64_C(0x0101010101010101)

/* Black is ink 0, white 1 and the colour 2, so a plane is a test of these bits of the ink. */
#define NOT_BLACK 3
#define COLOURED 2

static struct plane *plane_new(unsigned row_size, unsigned rows)
{
	struct plane *plane = malloc(sizeof(*plane) + (size_t)row_size * rows);

	if (plane) {
		plane->row_size = row_size;
		plane->rows = rows;
	}
	return plane;
}

static unsigned pixels_per_byte(const struct chip *chip)
{
	return chip->family == FAMILY_PACKED ? 8 / chip->code_bits : 8;
}

static struct plane *plane_for(const struct panel_model *model)
{
	unsigned per_byte = pixels_per_byte(model->chip);
	unsigned needed = (panel_columns(model) + per_byte - 1) / per_byte;

	return plane_new(MAX_OF(needed, model->row_size), panel_rows(model));
}

static void pack_bits(uint8_t *bytes, unsigned size, const uint8_t *inks, unsigned ink_bits)
{
	for (unsigned i = 0; i < size; i++, inks += 8) {
		uint64_t eight;

		memcpy(&eight, inks, sizeof(eight));
		eight = le64toh(eight) & ink_bits * EVERY_BYTE;
		eight = (eight | eight >> 1) & EVERY_BYTE;
		/* The product gathers each byte's low bit into its top byte, the first one highest.
		 */
		bytes[i] = (uint8_t)(eight * UINT64_C(0x8040201008040201) >> 56);
	}
}

static void pack_codes(uint8_t *bytes, unsigned size, const uint8_t *inks,
                       const struct panel_model *model)
{
	unsigned bits = model->chip->code_bits;
	uint8_t codes[8];

	/* Whatever the frame holds, the glass gets no code that it lacks. */
	for (unsigned ink = 0; ink < sizeof(codes); ink++)
		codes[ink] = model->chip->codes[ink < model->palette->count ? ink : INK_WHITE];

	for (unsigned i = 0; i < size; i++) {
		unsigned byte = 0;

		for (unsigned filled = 0; filled < 8; filled += bits)
			byte = byte << bits | codes[*inks++ % sizeof(codes)];
		bytes[i] = (uint8_t)byte;
	}
}

static struct plane *pack(const struct panel_model *model, const struct frame *frame,
                          unsigned ink_bits)
{
	CLEANUP(frame_unrefp) struct frame *turned = NULL;
	CLEANUP(freep) struct plane *plane = plane_for(model);
	CLEANUP(freep) uint8_t *padded = NULL;
	size_t padded_size;

	if (model->turn)
		frame = turned = frame_rotate(frame, model->turn);
	if (!plane || !frame)
		return NULL;
	padded_size = (size_t)plane->row_size * pixels_per_byte(model->chip);
	padded = malloc(padded_size);
	if (!padded)
		return NULL;
	memset(padded, INK_WHITE, padded_size);

	for (size_t y = 0; y < plane->rows; y++) {
		uint8_t *row = plane->bytes + y * plane->row_size;

		memcpy(padded, frame->inks + y * frame->width, frame->width);
		if (model->chip->family == FAMILY_PACKED)
			pack_codes(row, plane->row_size, padded, model);
		else
			pack_bits(row, plane->row_size, padded, ink_bits);
	}
	return TAKE(plane);
}

struct plane *plane_pack(const struct panel_model *model, const struct frame *frame)
{
	return pack(model, frame, NOT_BLACK);
}

struct plane *plane_pack_colour(const struct panel_model *model, const struct frame *frame)
{
	struct plane *plane = pack(model, frame, COLOURED);

	if (plane && model->zero_is_ink)
		for (size_t i = 0; i < plane_size(plane); i++)
			plane->bytes[i] ^= 0xFF;
	return plane;
}

struct plane *plane_filled(const struct panel_model *model, uint8_t byte)
{
	struct plane *plane = plane_for(model);

	if (plane)
		memset(plane->bytes, byte, plane_size(plane));
	return plane;
}

struct rect plane_changes(const struct plane *a, const struct plane *b)
{
	unsigned left = a->row_size, right = 0, top = a->rows, bottom = 0;

	for (unsigned y = 0; y < a->rows; y++) {
		const uint8_t *row_a = a->bytes + (size_t)y * a->row_size;
		const uint8_t *row_b = b->bytes + (size_t)y * a->row_size;
		unsigned first = 0, end = a->row_size;

		if (memcmp(row_a, row_b, a->row_size) == 0)
			continue;
		while (first < left && row_a[first] == row_b[first])
			first++;
		while (end > right && row_a[end - 1] == row_b[end - 1])
			end--;
		left = first;
		right = end;
		top = MIN_OF(top, y);
		bottom = y + 1;
	}
	if (bottom == 0)
		return (struct rect){ 0 };
	return (struct rect){ left, top, right - left, bottom - top };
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
