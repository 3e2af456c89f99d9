/* SPDX-License-Identifier: MIT */
/* Draws an SVG or a PDF page with cairo, straight at its final size and place. */
#include "render/surface.h"

#include <errno.h>

#include "render/glib-cleanup.h"
#include "render/placement.h"

#define SIDE_MIN 1e-6
#define SIDE_MAX 1e12

int surface_check(cairo_t *cairo, const char *what, struct error *error)
{
	const cairo_status_t status = cairo_status(cairo);

	if (status == CAIRO_STATUS_SUCCESS)
		return 0;
	if (status == CAIRO_STATUS_NO_MEMORY)
		return error_no_memory(error);
	return error_set(error, EINVAL, "cannot draw the %s: %s", what,
	                 cairo_status_to_string(status));
}

/* Maps the drawing's own coordinates to those of the placed area. */
static void transform(cairo_t *cairo, const struct placement *place, const struct drawing *drawing)
{
	cairo_translate(cairo, place->flip_x ? place->area.width : 0,
	                place->flip_y ? place->area.height : 0);
	cairo_scale(cairo, place->flip_x ? -1 : 1, place->flip_y ? -1 : 1);
	if (place->transpose)
		cairo_transform(cairo, &(cairo_matrix_t){ .yx = 1, .xy = 1 });
	cairo_translate(cairo, -(double)place->x.first, -(double)place->y.first);
	cairo_scale(cairo, place->x.scaled / drawing->width, place->y.scaled / drawing->height);
}

static struct placement plan(const struct canvas *canvas, const struct drawing *drawing)
{
	struct canvas room = *canvas;

	/* Inside an SVG, vectors have no size of their own to keep. They get the frame's. */
	if (room.never_enlarge) {
		room.never_enlarge = false;
		room.box.width = room.box.height = canvas->box.width / 2;
	}
	return placement_plan(&room, drawing->width, drawing->height, EXIF_UPRIGHT);
}

static int paint(cairo_surface_t *surface, const struct placement *place,
                 const struct drawing *drawing, struct error *error)
{
	CLEANUP(cairo_destroyp) cairo_t *cairo = cairo_create(surface);
	int r;

	transform(cairo, place, drawing);
	r = surface_check(cairo, drawing->format, error);
	if (r == 0)
		r = drawing->paint(cairo, drawing->data, error);
	cairo_surface_flush(surface);
	return r < 0 ? r : surface_check(cairo, drawing->format, error);
}

int surface_draw(const struct canvas *canvas, const struct drawing *drawing,
                 struct picture **picture, struct error *error)
{
	const double width = drawing->width, height = drawing->height;
	CLEANUP(cairo_surface_destroyp) cairo_surface_t *surface = NULL;
	struct placement place;
	int r;

	if (!(width > SIDE_MIN && height > SIDE_MIN && width < SIDE_MAX && height < SIDE_MAX))
		return error_set(error, EINVAL,
		                 "the %s's size is %gx%g; give it a sensible width and height",
		                 drawing->format, width, height);

	place = plan(canvas, drawing);
	surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)place.area.width,
	                                     (int)place.area.height);
	r = paint(surface, &place, drawing, error);
	if (r < 0)
		return r;

	*picture = picture_new(place.area);
	if (!*picture)
		return error_no_memory(error);
	(*picture)->shrink = (float)MAX(width / place.x.scaled, height / place.y.scaled);
	picture_import(*picture, cairo_image_surface_get_data(surface),
	               (size_t)cairo_image_surface_get_stride(surface), canvas_paper(canvas));
	return 0;
}
