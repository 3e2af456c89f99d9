/* SPDX-License-Identifier: MIT */
/* The SVG module: librsvg, drawing straight at the final size. */
#include <librsvg/rsvg.h>

#include "render/decode/decode.h"
#include "render/glib-cleanup.h"
#include "render/module.h"
#include "render/placement.h"
#include "render/svg/template.h"

#define CSS_DPI 96

struct size {
	double width, height;
};

/* Its own size, else that of its viewBox, else all the room there is. */
static struct size natural_size(RsvgHandle *svg, const struct canvas *canvas)
{
	const bool sideways = canvas->options->rotate % 180 != 0;
	gboolean has_view_box;
	RsvgRectangle view_box;
	struct size size;

	if (rsvg_handle_get_intrinsic_size_in_pixels(svg, &size.width, &size.height))
		return size;
	rsvg_handle_get_intrinsic_dimensions(svg, NULL, NULL, NULL, NULL, &has_view_box, &view_box);
	if (has_view_box)
		return (struct size){ view_box.width, view_box.height };
	return sideways ? (struct size){ canvas->box.height, canvas->box.width }
	                : (struct size){ canvas->box.width, canvas->box.height };
}

/* Maps the SVG's own coordinates to those of the placed area. */
static void transform(cairo_t *cairo, const struct placement *place, struct size size)
{
	cairo_translate(cairo, place->flip_x ? place->area.width : 0,
	                place->flip_y ? place->area.height : 0);
	cairo_scale(cairo, place->flip_x ? -1 : 1, place->flip_y ? -1 : 1);
	if (place->transpose)
		cairo_transform(cairo, &(cairo_matrix_t){ .yx = 1, .xy = 1 });
	cairo_translate(cairo, -(double)place->x.first, -(double)place->y.first);
	cairo_scale(cairo, place->x.scaled / size.width, place->y.scaled / size.height);
}

static int rasterize(RsvgHandle *svg, const struct canvas *canvas, struct size size,
                     struct picture **picture, struct error *error)
{
	const struct placement place =
		placement_plan(canvas, size.width, size.height, EXIF_UPRIGHT);
	const RsvgRectangle viewport = { 0, 0, size.width, size.height };
	CLEANUP(cairo_surface_destroyp)
	cairo_surface_t *surface = cairo_image_surface_create(
		CAIRO_FORMAT_ARGB32, (int)place.area.width, (int)place.area.height);
	CLEANUP(cairo_destroyp) cairo_t *cairo = cairo_create(surface);
	g_autoptr(GError) failure = NULL;

	transform(cairo, &place, size);
	if (cairo_status(cairo) != CAIRO_STATUS_SUCCESS)
		return error_set(error, EINVAL, "cannot draw the SVG: %s",
		                 cairo_status_to_string(cairo_status(cairo)));
	if (!rsvg_handle_render_document(svg, cairo, &viewport, &failure))
		return error_set(error, EINVAL, "cannot draw the SVG: %s", failure->message);
	cairo_surface_flush(surface);

	*picture = picture_new(place.area);
	if (!*picture)
		return error_no_memory(error);
	(*picture)->shrink = (float)MAX(size.width / place.x.scaled, size.height / place.y.scaled);
	picture_import(*picture, cairo_image_surface_get_data(surface),
	               (size_t)cairo_image_surface_get_stride(surface), canvas_paper(canvas));
	return 0;
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t content_size,
                struct picture **picture, struct error *error)
{
	g_autoptr(GError) failure = NULL;
	CLEANUP(g_object_unrefp) RsvgHandle *svg = NULL;
	g_autoptr(GBytes) filled = NULL;
	struct size size;
	int r;

	r = svg_template_fill(content, content_size, canvas->options, &filled, error);
	if (r < 0)
		return r;

	/* A handle with no base address follows no reference but a data: one. */
	svg = rsvg_handle_new_from_data(g_bytes_get_data(filled, NULL), g_bytes_get_size(filled),
	                                &failure);
	if (!svg)
		return decode_refuse("SVG", failure->message, error);
	rsvg_handle_set_dpi(svg, CSS_DPI);

	size = natural_size(svg, canvas);
	if (!(size.width > 1e-6 && size.height > 1e-6 && size.width < 1e12 && size.height < 1e12))
		return error_set(error, EINVAL,
		                 "the SVG's size is %gx%g; give it a sensible width and height",
		                 size.width, size.height);
	return rasterize(svg, canvas, size, picture, error);
}

MODULE_DEFINE(.draw = draw);
