/* SPDX-License-Identifier: MIT */
/* The text module: Pango on cairo. */
#include <errno.h>
#include <pango/pangocairo.h>
#include <string.h>

#include "render/glib-cleanup.h"
#include "render/module.h"
#include "render/surface.h"
#include "render/text/fit.h"

/* Hinted glyphs can stray a pixel from their metrics. The margin catches them. */
#define MARGIN 4

/* Beside 0 and -errno: the text is larger than the box. */
#define TOO_LARGE 1

/* The top of the layout, in pixels below the top of the box. */
static int place_vertically(const struct styled_text *styled, const struct canvas *canvas)
{
	struct interval extent = text_tight_extent(styled);
	const int room = (int)canvas->box.height;

	/* At a given size, whole lines are aligned, so the baseline is the same for any words. */
	if (styled->size) {
		PangoRectangle logical;
		struct interval lines;

		pango_layout_get_pixel_extents(styled->layout, NULL, &logical);
		lines.start = MIN(extent.start, logical.y);
		lines.end = MAX(extent.end, logical.y + logical.height);
		if (lines.end - lines.start <= room)
			extent = lines;
	}
	return (int)align_offset(canvas->options->valign,
	                         (unsigned)(room - (extent.end - extent.start))) -
	       extent.start;
}

/* Line by line, because Pango would swap left and right for right-to-left paragraphs. */
static void draw_lines(cairo_t *cairo, const struct styled_text *styled,
                       const struct canvas *canvas, int top)
{
	g_autoptr(PangoLayoutIter) iter = pango_layout_get_iter(styled->layout);
	const struct rgb color = canvas->palette->inks[canvas->color].pure;

	/* For underlines and backgrounds, which are shapes and stay sharp on any panel. */
	cairo_set_antialias(cairo, CAIRO_ANTIALIAS_NONE);
	cairo_set_source_rgb(cairo, color.r / 255.0, color.g / 255.0, color.b / 255.0);
	do {
		PangoLayoutLine *line = pango_layout_iter_get_line_readonly(iter);
		const struct interval extent = text_line_extent(line);
		const unsigned slack = canvas->box.width - (unsigned)(extent.end - extent.start);
		const int left = (int)align_offset(canvas->options->align, slack) - extent.start;

		cairo_move_to(cairo, MARGIN + left,
		              top + PANGO_PIXELS(pango_layout_iter_get_baseline(iter)));
		pango_cairo_show_layout_line(cairo, line);
	} while (pango_layout_iter_next_line(iter));
}

/* The smallest rectangle around what was drawn; its width is 0 if nothing was. */
static struct rect find_ink(cairo_surface_t *surface)
{
	const unsigned width = (unsigned)cairo_image_surface_get_width(surface);
	const unsigned height = (unsigned)cairo_image_surface_get_height(surface);
	const size_t stride = (size_t)cairo_image_surface_get_stride(surface);
	const uint8_t *data = cairo_image_surface_get_data(surface);
	unsigned left = width, right = 0, top = height, bottom = 0;

	for (unsigned y = 0; y < height; y++) {
		const uint32_t *row = (const uint32_t *)(data + y * stride);
		unsigned start = 0, end = width;

		while (start < end && !row[start])
			start++;
		while (start < end && !row[end - 1])
			end--;
		if (start == end)
			continue;
		left = MIN(left, start);
		right = MAX(right, end);
		top = MIN(top, y);
		bottom = y + 1;
	}
	return bottom ? (struct rect){ left, top, right - left, bottom - top } : (struct rect){ 0 };
}

/* Where `size` pixels go that belong at `position`, which may have strayed out of the room. */
static unsigned nudge(int position, unsigned size, unsigned room)
{
	return position < 0 ? 0 : MIN((unsigned)position, room - size);
}

/* A pale emoji's outline is found against the paper around it, so keep a ring of that. */
static void widen(unsigned *start, unsigned *size, int shift, unsigned room, unsigned surface)
{
	if (*start > 0 && (int)*start + shift > 0 && *size < room) {
		--*start;
		++*size;
	}
	if (*start + *size < surface && (int)(*start + *size) + shift < (int)room && *size < room)
		++*size;
}

/* Copies the ink out of a surface whose corner lies at (-MARGIN, top) in the box. */
static int take_ink(cairo_surface_t *surface, int top, const struct canvas *canvas,
                    struct picture **picture, struct error *error)
{
	const size_t stride = (size_t)cairo_image_surface_get_stride(surface);
	const struct rect box = canvas->box;
	struct rect ink = find_ink(surface);

	if (ink.width > box.width || ink.height > box.height)
		return TOO_LARGE;
	if (ink.width == 0)
		return 0;

	widen(&ink.x, &ink.width, -MARGIN, box.width,
	      (unsigned)cairo_image_surface_get_width(surface));
	widen(&ink.y, &ink.height, top, box.height,
	      (unsigned)cairo_image_surface_get_height(surface));
	*picture = picture_new((struct rect){
		box.x + nudge((int)ink.x - MARGIN, ink.width, box.width),
		box.y + nudge((int)ink.y + top, ink.height, box.height),
		ink.width,
		ink.height,
	});
	if (!*picture)
		return error_no_memory(error);
	picture_import(*picture,
	               cairo_image_surface_get_data(surface) + ink.y * stride +
	                       ink.x * sizeof(uint32_t),
	               stride, canvas_paper(canvas));
	return 0;
}

static int rasterize(const struct styled_text *styled, const struct canvas *canvas,
                     struct picture **picture, struct error *error)
{
	const struct interval rows = text_tight_extent(styled);
	CLEANUP(cairo_surface_destroyp)
	cairo_surface_t *surface =
		cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)canvas->box.width + 2 * MARGIN,
	                                   rows.end - rows.start + 2 * MARGIN);
	CLEANUP(cairo_destroyp) cairo_t *cairo = cairo_create(surface);
	int r;

	draw_lines(cairo, styled, canvas, MARGIN - rows.start);
	r = surface_check(cairo, "text", error);
	if (r < 0)
		return r;
	cairo_surface_flush(surface);
	return take_ink(surface, place_vertically(styled, canvas) + rows.start - MARGIN, canvas,
	                picture, error);
}

static int draw_at_size(struct styled_text *styled, const struct canvas *canvas,
                        struct picture **picture, struct error *error)
{
	const int r = text_fit_size(styled, canvas->box, styled->size)
	                      ? rasterize(styled, canvas, picture, error)
	                      : TOO_LARGE;

	if (r != TOO_LARGE)
		return r;
	return error_set(
		error, EINVAL,
		"the text does not fit in %ux%u pixels at size %u; use a smaller size, or none for the largest that fits",
		canvas->box.width, canvas->box.height, styled->size);
}

static int draw_largest(struct styled_text *styled, const struct canvas *canvas,
                        struct picture **picture, struct error *error)
{
	for (unsigned size = text_fit_largest(styled, canvas->box, styled->size_max); size;
	     size = text_fit_largest(styled, canvas->box, size - 1)) {
		const int r = rasterize(styled, canvas, picture, error);

		if (r != TOO_LARGE)
			return r;
	}
	return error_set(
		error, EINVAL,
		"the text does not fit in %ux%u pixels even at size %u; shorten it or use a larger region",
		canvas->box.width, canvas->box.height, TEXT_SIZE_LEGIBLE);
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(styled_text_finish) struct styled_text styled = { 0 };
	const int r = styled_text_init(&styled, canvas, (const char *)content, error);

	(void)size;
	if (r < 0 || pango_layout_get_character_count(styled.layout) == 0)
		return r;
	return (styled.size ? draw_at_size : draw_largest)(&styled, canvas, picture, error);
}

MODULE_DEFINE(.draw = draw);
