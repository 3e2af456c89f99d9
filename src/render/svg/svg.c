/* SPDX-License-Identifier: MIT */
/* The SVG module: librsvg, drawing straight at the final size. */
#include <librsvg/rsvg.h>

#include "render/decode/decode.h"
#include "render/glib-cleanup.h"
#include "render/module.h"
#include "render/surface.h"
#include "render/svg/links.h"
#include "render/svg/losses.h"
#include "render/svg/template.h"
#include "render/svg/variables.h"

/* Embedded pictures can take a document past libxml2's limits, which its source has passed. */
#define LIMITED_MAX_BYTES (8 * MIB)

struct layout {
	RsvgHandle *svg;
	RsvgRectangle viewport; /* what percentages refer to */
	RsvgRectangle shown;
};

static void layout_finish(struct layout *layout)
{
	g_clear_object(&layout->svg);
}

/* Its own size, else that of its viewBox. False if it has neither. */
static bool find_page(RsvgHandle *svg, RsvgRectangle *page)
{
	gboolean has_view_box;
	RsvgRectangle view_box;

	*page = (RsvgRectangle){ 0 };
	if (rsvg_handle_get_intrinsic_size_in_pixels(svg, &page->width, &page->height))
		return true;
	rsvg_handle_get_intrinsic_dimensions(svg, NULL, NULL, NULL, NULL, &has_view_box, &view_box);
	if (has_view_box)
		*page = (RsvgRectangle){ 0, 0, view_box.width, view_box.height };
	return has_view_box;
}

/* With no page, the drawing's extent is fitted, or with `fit = none` its units are our pixels. */
static void measure_drawing(struct layout *layout, const struct canvas *canvas)
{
	const bool sideways = canvas->options->rotate % 180 != 0;
	const struct rect box = canvas->box;
	RsvgRectangle ink, logical;

	layout->viewport = (RsvgRectangle){ 0, 0, sideways ? box.height : box.width,
		                            sideways ? box.width : box.height };
	layout->shown = layout->viewport;
	if (canvas->options->fit != FIT_NONE &&
	    rsvg_handle_get_geometry_for_layer(layout->svg, NULL, &layout->viewport, &ink, &logical,
	                                       NULL) &&
	    ink.width > 0 && ink.height > 0)
		layout->shown = ink;
}

static int paint(cairo_t *cairo, void *data, struct error *error)
{
	const struct layout *layout = data;
	g_autoptr(GError) failure = NULL;

	cairo_translate(cairo, -layout->shown.x, -layout->shown.y);
	if (rsvg_handle_render_document(layout->svg, cairo, &layout->viewport, &failure))
		return 0;
	if (errno == ENOMEM)
		return error_no_memory(error);
	return error_set(error, EINVAL, "cannot draw the SVG: %s", failure->message);
}

static int load(xmlDoc *document, RsvgHandle **svg, struct error *error)
{
	g_autoptr(GBytes) bytes = svg_document_write(document);
	g_autoptr(GInputStream) stream = NULL;
	g_autoptr(GError) failure = NULL;

	if (!bytes)
		return error_no_memory(error);
	stream = g_memory_input_stream_new_from_bytes(bytes);
	/* A handle with no base address follows no reference but a data: one. */
	*svg = rsvg_handle_new_from_stream_sync(stream, NULL,
	                                        g_bytes_get_size(bytes) > LIMITED_MAX_BYTES
	                                                ? RSVG_HANDLE_FLAG_UNLIMITED
	                                                : RSVG_HANDLE_FLAGS_NONE,
	                                        NULL, &failure);
	if (!*svg)
		return decode_refuse("SVG", failure->message, error);
	rsvg_handle_set_dpi(*svg, SURFACE_DPI);
	return 0;
}

/* librsvg measures an element only by its id. */
static void give_ids(GHashTable *texts)
{
	GHashTableIter iter;
	gpointer element;

	g_hash_table_iter_init(&iter, texts);
	for (unsigned serial = 0; g_hash_table_iter_next(&iter, &element, NULL); serial++)
		g_free(svg_require_id(element, serial));
}

static int lay_out(xmlDoc *document, const struct canvas *canvas, struct layout *layout,
                   struct error *error)
{
	g_autoptr(GHashTable) texts = NULL;
	int r;

	r = svg_template_fill(document, canvas->options, &texts, error);
	if (r < 0)
		return r;
	give_ids(texts);
	svg_variables_resolve(document, canvas->warning);
	svg_warn_of_losses(document, canvas->warning);
	r = svg_links_embed(document, canvas, error);
	if (r == 0)
		r = load(document, &layout->svg, error);
	if (r < 0)
		return r;

	if (find_page(layout->svg, &layout->viewport)) {
		layout->shown = layout->viewport;
		svg_warn_of_overflow(layout->svg, &layout->viewport, texts, canvas->warning);
	} else {
		measure_drawing(layout, canvas);
	}
	return 0;
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(layout_finish) struct layout layout = { 0 };
	CLEANUP(xmlFreeDocp) xmlDoc *document = NULL;
	struct drawing drawing = { .format = "SVG", .paint = paint, .data = &layout };
	int r;

	r = svg_document_parse(content, size, &document, error);
	if (r == 0)
		r = lay_out(document, canvas, &layout, error);
	if (r < 0)
		return r;
	drawing.width = layout.shown.width;
	drawing.height = layout.shown.height;
	return surface_draw(canvas, &drawing, picture, error);
}

MODULE_DEFINE(.draw = draw);
