/* SPDX-License-Identifier: MIT */
#include "render/modules/text-fit.h"

/* Rather than go below this size to keep a word whole, break it. */
#define SIZE_READABLE 10U
/* Loading a font at a size is the slow step, so the search starts from a layout at this one. */
#define SIZE_REFERENCE 64U

/* Of the size: how far digits and capitals reach above the baseline, and round ones below it. */
#define CAPITAL_HEIGHT 0.76
#define OVERSHOOT 0.02

static int interval_length(struct interval interval)
{
	return interval.end - interval.start;
}

struct interval text_line_extent(PangoLayoutLine *line)
{
	PangoRectangle ink, logical;

	pango_layout_line_get_pixel_extents(line, &ink, &logical);
	if (ink.width == 0)
		ink.x = logical.x;
	return (struct interval){ MIN(ink.x, logical.x),
		                  MAX(ink.x + ink.width, logical.x + logical.width) };
}

struct interval text_tight_extent(const struct styled_text *styled)
{
	const double size = pango_font_description_get_size(styled->font);
	g_autoptr(PangoLayoutIter) iter = pango_layout_get_iter(styled->layout);
	const int first_baseline = pango_layout_iter_get_baseline(iter);
	PangoRectangle ink, logical;
	struct interval extent;

	while (pango_layout_iter_next_line(iter))
		continue;
	pango_layout_get_pixel_extents(styled->layout, &ink, &logical);

	extent.start = MAX(PANGO_PIXELS(first_baseline - size * CAPITAL_HEIGHT), logical.y);
	extent.end = MIN(PANGO_PIXELS(pango_layout_iter_get_baseline(iter) + size * OVERSHOOT),
	                 logical.y + logical.height);
	if (ink.height > 0) {
		extent.start = MIN(extent.start, ink.y);
		extent.end = MAX(extent.end, ink.y + ink.height);
	}
	return extent;
}

static int widest_line(PangoLayout *layout)
{
	int widest = 0;

	for (GSList *line = pango_layout_get_lines_readonly(layout); line; line = line->next) {
		const int width = interval_length(text_line_extent(line->data));

		widest = MAX(widest, width);
	}
	return widest;
}

static void set_size(struct styled_text *styled, unsigned size)
{
	pango_font_description_set_absolute_size(styled->font, size * PANGO_SCALE);
	pango_layout_set_font_description(styled->layout, styled->font);
}

/* Pango counts in ints, which the lines of a long text at a large size would overflow. */
static bool is_measurable(const struct styled_text *styled)
{
	int64_t height = 0;

	for (GSList *line = pango_layout_get_lines_readonly(styled->layout); line;
	     line = line->next) {
		PangoRectangle logical;

		pango_layout_line_get_extents(line->data, NULL, &logical);
		height += logical.height;
	}
	return height < INT_MAX / 2;
}

static bool fits(struct styled_text *styled, int width, int height)
{
	int excess;

	pango_layout_set_width(styled->layout, width * PANGO_SCALE);
	if (!is_measurable(styled) || interval_length(text_tight_extent(styled)) > height)
		return false;
	excess = widest_line(styled->layout) - width;
	if (excess <= 0 || excess >= width / 4)
		return excess <= 0;

	/* Pango wraps by advances, and italics lean out past theirs. */
	pango_layout_set_width(styled->layout, (width - 2 * excess) * PANGO_SCALE);
	return widest_line(styled->layout) <= width &&
	       interval_length(text_tight_extent(styled)) <= height;
}

static bool fits_at(struct styled_text *styled, struct rect box, unsigned size)
{
	set_size(styled, size);
	return fits(styled, (int)box.width, (int)box.height);
}

bool text_fit_size(struct styled_text *styled, struct rect box, unsigned size)
{
	pango_layout_set_wrap(styled->layout, PANGO_WRAP_WORD_CHAR);
	return fits_at(styled, box, size);
}

/* Scales the box instead of the font. Hinting and fixed sizes in markup put it a little off. */
static unsigned estimate(struct styled_text *styled, struct rect box, unsigned least, unsigned most)
{
	const unsigned reference = MIN(SIZE_REFERENCE, most);

	set_size(styled, reference);
	while (least < most) {
		const unsigned size = (least + most + 1) / 2;

		if (fits(styled, (int)(box.width * reference / size),
		         (int)(box.height * reference / size)))
			least = size;
		else
			most = size - 1;
	}
	return least;
}

/* Strides away from the estimate, ever faster, then bisects. */
static unsigned search(struct styled_text *styled, struct rect box, unsigned least, unsigned most)
{
	unsigned fitting = least - 1, failing = most + 1;
	unsigned size = estimate(styled, box, least, most);

	for (unsigned stride = 1; failing - fitting > 1; stride *= 2) {
		const bool fit = fits_at(styled, box, size);

		*(fit ? &fitting : &failing) = size;
		if (stride >= failing - fitting)
			size = (fitting + failing) / 2;
		else
			size = fit ? size + stride : size - stride;
	}
	return fitting >= least && fits_at(styled, box, fitting) ? fitting : 0;
}

unsigned text_fit_largest(struct styled_text *styled, struct rect box, unsigned most)
{
	const unsigned tallest = (unsigned)(box.height / CAPITAL_HEIGHT) + 1;
	unsigned size;

	most = MIN(most, tallest);
	if (most < TEXT_SIZE_LEGIBLE)
		return 0;

	pango_layout_set_wrap(styled->layout, PANGO_WRAP_WORD);
	size = search(styled, box, TEXT_SIZE_LEGIBLE, most);
	if (size >= SIZE_READABLE)
		return size;

	pango_layout_set_wrap(styled->layout, PANGO_WRAP_WORD_CHAR);
	return search(styled, box, TEXT_SIZE_LEGIBLE, most);
}
