/* SPDX-License-Identifier: MIT */
/* A rectangle of ink numbers, a byte a pixel, rows top first with no padding. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#include "common/macros.h"

#define FRAME_MAX_SIDE 4096

struct rect {
	unsigned x, y, width, height;
};

/* Counted, so that threads can share one. Only the holder of the sole reference may write. */
struct frame {
	atomic_uint references;
	unsigned width, height;
	uint8_t inks[];
};

/* NULL when out of memory, or when a side is 0 or over FRAME_MAX_SIDE. */
struct frame *frame_new(unsigned width, unsigned height, uint8_t ink);
struct frame *frame_copy(const struct frame *frame);
struct frame *frame_crop(const struct frame *frame, struct rect area);

/* Turned clockwise by 0, 90, 180 or 270 degrees. */
struct frame *frame_rotate(const struct frame *frame, unsigned degrees);

/* Both accept NULL. */
struct frame *frame_ref(struct frame *frame);
void frame_unref(struct frame *frame);
DEFINE_CLEANUP(struct frame *, frame_unref)

/* Makes *frame safe to write to, by swapping it for a copy if others hold it too. */
int frame_unshare(struct frame **frame);

static inline size_t frame_size(const struct frame *frame)
{
	return (size_t)frame->width * frame->height;
}

/* Paints the opaque pixels of `source` at (x, y). It must lie inside `target`. */
void frame_paint(struct frame *target, const struct frame *source, unsigned x, unsigned y);

bool frame_equal(const struct frame *a, const struct frame *b);

/* How many pixels differ between two frames of one size. */
size_t frame_count_changes(const struct frame *a, const struct frame *b);

/* Around all bytes that differ between two arrays of `height` rows. Empty if none does. */
struct rect rect_around_changes(const uint8_t *a, const uint8_t *b, unsigned width,
                                unsigned height);

bool rect_inside(struct rect rect, unsigned width, unsigned height);

/* The index of the first pixel that is not one of `ink_count` inks, or frame_size() if none. */
size_t frame_find_stray_ink(const struct frame *frame, unsigned ink_count, bool allow_transparent);
