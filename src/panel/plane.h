/* SPDX-License-Identifier: MIT */
/* Pictures packed as controllers take them: rows top first, the leftmost pixel in the top bits. */
#pragma once

#include "common/frame.h"
#include "panel/model.h"

struct plane {
	unsigned row_size, rows;
	uint8_t bytes[];
};

/* These return NULL when out of memory. Release a plane with free(). */

/*
 * Turns a landscape frame as the controller holds it, and gives each pixel `bits` (1, 2 or 4) that
 * hold the code for its ink. Rows are padded with white. One bit tells apart at most four inks.
 */
struct plane *plane_pack(const struct panel_model *model, const struct frame *frame, unsigned bits,
                         const uint8_t codes[PALETTE_MAX_INKS]);

struct plane *plane_filled(const struct panel_model *model, unsigned bits, uint8_t byte);

/* The bytes in a row of such a plane. */
unsigned plane_row_size(const struct panel_model *model, unsigned bits);

static inline size_t plane_size(const struct plane *plane)
{
	return (size_t)plane->row_size * plane->rows;
}

/* In areas of a plane, x and width count bytes. */
static inline struct rect plane_area(const struct plane *plane)
{
	return (struct rect){ .width = plane->row_size, .height = plane->rows };
}

/* The smallest area that holds every difference. Its height is 0 if there is none. */
struct rect plane_changes(const struct plane *a, const struct plane *b);

/* The smallest area that holds both. Either may be empty. */
struct rect plane_cover(struct rect a, struct rect b);

struct plane *plane_crop(const struct plane *plane, struct rect area);
