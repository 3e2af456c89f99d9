/* SPDX-License-Identifier: MIT */
/* Resolves a request's colours and padding against its palette and size. */
#include "render/canvas.h"

#include <errno.h>
#include <string.h>

#include "render/ink.h"

static int resolve_color(const struct palette *palette, const char *key, const struct color *color,
                         uint8_t *ink, struct error *error)
{
	char inks[PALETTE_MAX_INKS * 16] = "";
	int index;

	if (color->transparent)
		index = INK_TRANSPARENT;
	else if (color->ink[0])
		index = palette_ink(palette, color->ink);
	else
		index = ink_nearest(palette, color->rgb);
	if (index >= 0) {
		*ink = (uint8_t)index;
		return 0;
	}

	for (unsigned i = 0; i < palette->count; i++) {
		const size_t used = strlen(inks);

		snprintf(inks + used, sizeof(inks) - used, "%s%s", i ? ", " : "",
		         palette->inks[i].name);
	}
	return error_set(error, EINVAL, "%s: this panel has no %s ink; it has %s", key, color->ink,
	                 inks);
}

static int resolve_colors(struct canvas *canvas, enum content_kind kind, struct error *error)
{
	const struct options *options = canvas->options;
	int r;

	r = resolve_color(canvas->palette, "background", &options->background, &canvas->background,
	                  error);
	if (r < 0 || kind == CONTENT_IMAGE)
		return r;
	r = resolve_color(canvas->palette, "color", &options->color, &canvas->color, error);
	if (r < 0)
		return r;

	/* Black is the default, so a black background alone asks for white on black. */
	if (canvas->color == INK_BLACK && canvas->background == INK_BLACK)
		canvas->color = INK_WHITE;
	if (canvas->color == canvas->background)
		return error_set(
			error, EINVAL,
			"color and background are both %s on this panel, so nothing would show; change one",
			canvas->palette->inks[canvas->color].name);
	return 0;
}

static unsigned choose_padding(const struct render_request *request)
{
	if (request->options->padding >= 0)
		return (unsigned)request->options->padding;
	/* Pictures bleed to the edge, and a QR code brings its quiet zone. */
	return request->kind == CONTENT_TEXT ? MIN_OF(request->width, request->height) / 16 : 0;
}

int canvas_init(struct canvas *canvas, const struct render_request *request, struct error *error)
{
	const unsigned width = request->width, height = request->height;
	const unsigned padding = choose_padding(request);

	if (!width || !height || width > FRAME_MAX_SIDE || height > FRAME_MAX_SIDE)
		return error_set(error, EINVAL, "cannot draw %ux%u pixels; a side is 1 to %u",
		                 width, height, FRAME_MAX_SIDE);
	if (2 * padding >= MIN_OF(width, height))
		return error_set(error, EINVAL,
		                 "padding %u leaves no room in %ux%u pixels; use at most %u",
		                 padding, width, height, (MIN_OF(width, height) - 1) / 2);

	*canvas = (struct canvas){
		.options = request->options,
		.palette = request->palette,
		.box = { padding, padding, width - 2 * padding, height - 2 * padding },
		.link_folder = request->link_folder,
		.warning = request->warning,
	};
	return resolve_colors(canvas, request->kind, error);
}

struct rgb canvas_paper(const struct canvas *canvas)
{
	const uint8_t ink = canvas->background == INK_TRANSPARENT ? INK_WHITE : canvas->background;

	return canvas->palette->inks[ink].pure;
}

struct rect canvas_align(const struct canvas *canvas, unsigned width, unsigned height)
{
	const struct rect box = canvas->box;

	return (struct rect){
		box.x + align_offset(canvas->options->align, box.width - width),
		box.y + align_offset(canvas->options->valign, box.height - height),
		width,
		height,
	};
}
