/* SPDX-License-Identifier: MIT */
/* A region as it is typed, which may be relative to a display that is not known yet. */
#pragma once

#include "common/error.h"
#include "common/frame.h"

/* 100% of a side. */
#define REGION_WHOLE 100000U

struct region_length {
	unsigned value; /* pixels, or if `relative`, parts of REGION_WHOLE */
	bool relative;
};

struct region_span {
	struct region_length size, offset;
	bool from_end; /* the offset counts from the right or the bottom edge */
};

/* All zero means the whole display. */
struct region {
	struct region_span across, down;
};

static inline bool region_given(struct region region)
{
	return region.across.size.value > 0;
}

/* In pixels. Regions whose percentages meet leave neither a gap nor an overlap. */
int region_place(struct region region, unsigned width, unsigned height, struct rect *area,
                 struct error *error);
