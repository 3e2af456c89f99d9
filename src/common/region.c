/* SPDX-License-Identifier: MIT */
/* Turns a typed region into pixels on a display of a known size. */
#include "common/region.h"

#include <errno.h>
#include <inttypes.h>

struct edges {
	int64_t start, end;
};

/* In parts of a pixel, so that rounding happens once, at the edges. */
static int64_t exact_length(struct region_length length, unsigned side)
{
	return (int64_t)length.value * (length.relative ? side : REGION_WHOLE);
}

static int64_t nearest_pixel(int64_t exact)
{
	const int64_t half = REGION_WHOLE / 2;

	return (exact + (exact < 0 ? -half : half)) / REGION_WHOLE;
}

static struct edges place_span(struct region_span span, unsigned side)
{
	const int64_t size = exact_length(span.size, side);
	const int64_t offset = exact_length(span.offset, side);
	const int64_t start = span.from_end ? (int64_t)side * REGION_WHOLE - offset - size : offset;

	return (struct edges){ nearest_pixel(start), nearest_pixel(start + size) };
}

int region_place(struct region region, unsigned width, unsigned height, struct rect *area,
                 struct error *error)
{
	if (!region_given(region)) {
		*area = (struct rect){ 0, 0, width, height };
		return 0;
	}

	const struct edges x = place_span(region.across, width);
	const struct edges y = place_span(region.down, height);
	if (x.start < 0 || y.start < 0 || x.end > width || y.end > height)
		return error_set(error, EINVAL,
		                 "region %" PRId64 "x%" PRId64 "%+" PRId64 "%+" PRId64
		                 " reaches outside the %ux%u display; move it or make it smaller",
		                 x.end - x.start, y.end - y.start, x.start, y.start, width, height);
	if (x.start == x.end || y.start == y.end)
		return error_set(
			error, EINVAL,
			"the region is under one pixel on the %ux%u display; make it larger", width,
			height);
	*area = (struct rect){ (unsigned)x.start, (unsigned)y.start, (unsigned)(x.end - x.start),
		               (unsigned)(y.end - y.start) };
	return 0;
}
