/* SPDX-License-Identifier: MIT */
/* Chooses the size and the line breaks. */
#pragma once

#include "render/text/style.h"

/* The least size that is chosen automatically. */
#define TEXT_SIZE_LEGIBLE 8U

struct interval {
	int start, end;
};

/* From left to right, in pixels from the line's origin: its advance and its ink. */
struct interval text_line_extent(PangoLayoutLine *line);

/*
 * From top to bottom, in pixels from the layout's origin: the ink, and room for capitals on every
 * line, so that a clock does not jump as its digits change.
 */
struct interval text_tight_extent(const struct styled_text *styled);

/* Lays the text out at this size. False if it does not fit the box. */
bool text_fit_size(struct styled_text *styled, struct rect box, unsigned size);

/* Lays it out at the largest size up to `most` that fits. Returns that size, or 0 for none. */
unsigned text_fit_largest(struct styled_text *styled, struct rect box, unsigned most);
