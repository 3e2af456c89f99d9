/* SPDX-License-Identifier: MIT */
/* Searches for the largest size at which a text fits, with as few layouts as it can. */
#include "render/text/fit.h"

/* Rather than go below this size to keep a word whole, break it. */
#define SIZE_READABLE 10U
/* Loading a font at a size is the slow step, so the search starts from a layout at this one. */
#define SIZE_REFERENCE 128U
/* More lines than this are a paragraph, not a headline. */
#define BALANCED_MAX_LINES 4
/* Pango's ints can measure this many characters at the largest size. */
#define SHORT_TEXT_CHARACTERS 400
/* Kerning, hinting and the spaces lost at line ends let text take less room than its glyphs. */
#define AREA_SLACK 1.5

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
	if (styled->highlighted)
		extent = (struct interval){ logical.y, logical.y + logical.height };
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

/* In square pixels: what the glyphs take up, however they are broken into lines. */
static double glyph_area(PangoLayout *layout)
{
	g_autoptr(PangoLayoutIter) iter = pango_layout_get_iter(layout);
	double area = 0;

	do {
		const PangoLayoutRun *run = pango_layout_iter_get_run_readonly(iter);
		PangoRectangle logical;

		for (int i = 0; run && i < run->glyphs->num_glyphs; i++) {
			pango_font_get_glyph_extents(run->item->analysis.font,
			                             run->glyphs->glyphs[i].glyph, NULL, &logical);
			area += (double)logical.width * logical.height;
		}
	} while (pango_layout_iter_next_run(iter));
	return area / PANGO_SCALE / PANGO_SCALE;
}

/*
 * Lowers `most` to a size past which a long text cannot fit. Breaking it into lines at such a size
 * would take Pango minutes, and overflow the ints that it measures in.
 */
static unsigned bound_size(struct styled_text *styled, struct rect box, unsigned most)
{
	const double room = AREA_SLACK * box.width * box.height;
	double area, lines = 1;

	if (pango_layout_get_character_count(styled->layout) <= SHORT_TEXT_CHARACTERS)
		return most;

	for (const char *byte = pango_layout_get_text(styled->layout); *byte; byte++)
		lines += *byte == '\n';
	if (lines * OPTION_SIZE_MIN > box.height)
		return 0;

	set_size(styled, TEXT_SIZE_LEGIBLE);
	pango_layout_set_width(styled->layout, -1);
	area = glyph_area(styled->layout) / (TEXT_SIZE_LEGIBLE * TEXT_SIZE_LEGIBLE);
	while (most > 0 && (area * most * most > room || lines * most > AREA_SLACK * box.height))
		most--;
	return most;
}

static bool lines_fit(const struct styled_text *styled, int height)
{
	return (styled->wrap || !pango_layout_is_wrapped(styled->layout)) &&
	       interval_length(text_tight_extent(styled)) <= height;
}

static bool fits(struct styled_text *styled, int width, int height)
{
	int excess;

	pango_layout_set_width(styled->layout, width * PANGO_SCALE);
	if (!lines_fit(styled, height))
		return false;
	excess = widest_line(styled->layout) - width;
	if (excess <= 0 || excess >= width / 4)
		return excess <= 0;

	/* Pango wraps by advances, and italics lean out past theirs. */
	pango_layout_set_width(styled->layout, (width - 2 * excess) * PANGO_SCALE);
	return widest_line(styled->layout) <= width && lines_fit(styled, height);
}

static bool fits_at(struct styled_text *styled, struct rect box, unsigned size)
{
	set_size(styled, size);
	return fits(styled, (int)box.width, (int)box.height);
}

bool text_fit_size(struct styled_text *styled, struct rect box, unsigned size)
{
	pango_layout_set_wrap(styled->layout, PANGO_WRAP_WORD_CHAR);
	return bound_size(styled, box, size) == size && fits_at(styled, box, size);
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

/* Wraps as narrowly as makes no more lines: "Back at / 2 pm", not "Back at 2 / pm". */
static void balance_lines(struct styled_text *styled, struct rect box)
{
	const int lines = pango_layout_get_line_count(styled->layout);
	int good = (int)box.width, bad = good / 2;

	if (lines > BALANCED_MAX_LINES || !pango_layout_is_wrapped(styled->layout))
		return;
	while (good - bad > 1 + (int)box.width / 64) {
		const int width = (good + bad) / 2;

		if (fits(styled, width, (int)box.height) &&
		    pango_layout_get_line_count(styled->layout) == lines)
			good = width;
		else
			bad = width;
	}
	fits(styled, good, (int)box.height);
}

unsigned text_fit_largest(struct styled_text *styled, struct rect box, unsigned most)
{
	const unsigned tallest = (unsigned)(box.height / CAPITAL_HEIGHT) + 1;
	unsigned size;

	most = bound_size(styled, box, MIN(most, tallest));
	if (most < TEXT_SIZE_LEGIBLE)
		return 0;

	pango_layout_set_wrap(styled->layout, PANGO_WRAP_WORD);
	size = search(styled, box, TEXT_SIZE_LEGIBLE, most);
	if (size >= SIZE_READABLE) {
		balance_lines(styled, box);
		return size;
	}

	pango_layout_set_wrap(styled->layout, PANGO_WRAP_WORD_CHAR);
	return search(styled, box, TEXT_SIZE_LEGIBLE, most);
}
