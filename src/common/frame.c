/* SPDX-License-Identifier: MIT */
/* Makes, turns, paints and compares frames. */
#include "common/frame.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

#include "common/palette.h"

static struct frame *frame_allocate(unsigned width, unsigned height)
{
	if (width == 0 || height == 0 || width > FRAME_MAX_SIDE || height > FRAME_MAX_SIDE)
		return NULL;

	struct frame *frame = malloc(sizeof(*frame) + (size_t)width * height);
	if (!frame)
		return NULL;
	atomic_init(&frame->references, 1);
	frame->width = width;
	frame->height = height;
	return frame;
}

struct frame *frame_new(unsigned width, unsigned height, uint8_t ink)
{
	struct frame *frame = frame_allocate(width, height);

	if (frame)
		memset(frame->inks, ink, frame_size(frame));
	return frame;
}

struct frame *frame_copy(const struct frame *frame)
{
	return frame_crop(frame, (struct rect){ 0, 0, frame->width, frame->height });
}

struct frame *frame_crop(const struct frame *frame, struct rect area)
{
	assert(rect_inside(area, frame->width, frame->height));

	struct frame *part = frame_allocate(area.width, area.height);
	for (size_t y = 0; part && y < area.height; y++)
		memcpy(&part->inks[y * area.width],
		       &frame->inks[(area.y + y) * frame->width + area.x], area.width);
	return part;
}

struct frame *frame_rotate(const struct frame *frame, unsigned degrees)
{
	const long width = (long)frame->width, last_row = (long)frame_size(frame) - width;
	/* Where the result's first pixel comes from, and the steps along and down the result. */
	const struct {
		long first, along, down;
	} walks[] = {
		{ 0, 1, width },
		{ last_row, -width, 1 },
		{ last_row + width - 1, -1, -width },
		{ width - 1, width, -1 },
	};
	const unsigned turns = degrees / 90 % 4;
	struct frame *turned = turns % 2 ? frame_allocate(frame->height, frame->width)
	                                 : frame_allocate(frame->width, frame->height);
	if (!turned)
		return NULL;

	uint8_t *out = turned->inks;
	const long columns = (long)turned->width, rows = (long)turned->height;
	for (long y = 0; y < rows; y++)
		for (long x = 0, from = walks[turns].first + y * walks[turns].down; x < columns;
		     x++)
			*out++ = frame->inks[from + x * walks[turns].along];
	return turned;
}

struct frame *frame_ref(struct frame *frame)
{
	if (frame)
		atomic_fetch_add(&frame->references, 1);
	return frame;
}

void frame_unref(struct frame *frame)
{
	if (frame && atomic_fetch_sub(&frame->references, 1) == 1)
		free(frame);
}

int frame_unshare(struct frame **frame)
{
	if (atomic_load(&(*frame)->references) == 1)
		return 0;

	struct frame *own = frame_copy(*frame);
	if (!own)
		return -ENOMEM;
	frame_unref(*frame);
	*frame = own;
	return 0;
}

static void paint_row(uint8_t *target, const uint8_t *source, size_t width)
{
	if (!memchr(source, INK_TRANSPARENT, width)) {
		memcpy(target, source, width);
		return;
	}
	for (size_t x = 0; x < width; x++)
		if (source[x] != INK_TRANSPARENT)
			target[x] = source[x];
}

void frame_paint(struct frame *target, const struct frame *source, unsigned x, unsigned y)
{
	assert(rect_inside((struct rect){ x, y, source->width, source->height }, target->width,
	                   target->height));

	for (size_t row = 0; row < source->height; row++)
		paint_row(&target->inks[(y + row) * target->width + x],
		          &source->inks[row * source->width], source->width);
}

bool frame_equal(const struct frame *a, const struct frame *b)
{
	return a->width == b->width && a->height == b->height &&
	       memcmp(a->inks, b->inks, frame_size(a)) == 0;
}

size_t frame_count_changes(const struct frame *a, const struct frame *b)
{
	size_t changes = 0;

	for (size_t row = 0; row < frame_size(a); row += a->width) {
		if (memcmp(&a->inks[row], &b->inks[row], a->width) == 0)
			continue;
		for (size_t i = row; i < row + a->width; i++)
			changes += a->inks[i] != b->inks[i];
	}
	return changes;
}

struct rect rect_around_changes(const uint8_t *a, const uint8_t *b, unsigned width, unsigned height)
{
	unsigned left = width, right = 0, top = height, bottom = 0;

	for (unsigned y = 0; y < height; y++, a += width, b += width) {
		unsigned first = 0, end = width;

		if (memcmp(a, b, width) == 0)
			continue;
		while (first < left && a[first] == b[first])
			first++;
		while (end > right && a[end - 1] == b[end - 1])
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

bool rect_inside(struct rect rect, unsigned width, unsigned height)
{
	return rect.x <= width && rect.width <= width - rect.x && rect.y <= height &&
	       rect.height <= height - rect.y;
}

size_t frame_find_stray_ink(const struct frame *frame, unsigned ink_count, bool allow_transparent)
{
	/* Adding one wraps INK_TRANSPARENT to 0, which leaves one comparison that vectorises. */
	const uint8_t shift = allow_transparent, limit = (uint8_t)(ink_count + shift);
	const size_t size = frame_size(frame), block = 64;
	size_t i = 0;

	for (; i + block <= size; i += block) {
		uint8_t stray = 0;

		for (size_t j = 0; j < block; j++)
			stray |= (uint8_t)(frame->inks[i + j] + shift) >= limit;
		if (stray)
			break;
	}
	while (i < size && (uint8_t)(frame->inks[i] + shift) < limit)
		i++;
	return i;
}
