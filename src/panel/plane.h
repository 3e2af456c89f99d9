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

/* Ink codes for packed colour; otherwise a bit a pixel, 0 for black. `frame` is landscape. */
struct plane *plane_pack(const struct panel_model *model, const struct frame *frame);

/* Where three-ink glass shows its colour. */
struct plane *plane_pack_colour(const struct panel_model *model, const struct frame *frame);

struct plane *plane_filled(const struct panel_model *model, uint8_t byte);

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
