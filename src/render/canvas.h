/* SPDX-License-Identifier: MIT */
/* A request's options, resolved against its palette and size: what every renderer draws on. */
#pragma once

#include "render/render.h"

struct canvas {
	const struct options *options;
	const struct palette *palette;
	struct rect box; /* the frame less its padding */
	uint8_t color;
	uint8_t background;      /* may be INK_TRANSPARENT */
	const char *link_folder; /* as in the request */
	struct error *warning;   /* likewise */
	unsigned nesting;        /* how many SVGs this picture is inside */
	bool never_enlarge;      /* for a picture that an SVG will scale itself */
};

int canvas_init(struct canvas *canvas, const struct render_request *request, struct error *error);

/* What shows through a translucent pixel: the background, or white if that is transparent. */
struct rgb canvas_paper(const struct canvas *canvas);

/* How much of `slack` goes before the thing that is aligned. */
static inline unsigned align_offset(enum align align, unsigned slack)
{
	return align == ALIGN_START ? 0 : align == ALIGN_CENTER ? slack / 2 : slack;
}

/* Where something no larger than the box goes. */
struct rect canvas_align(const struct canvas *canvas, unsigned width, unsigned height);
