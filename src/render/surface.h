/* SPDX-License-Identifier: MIT */
/* Draws an SVG or a PDF page with cairo, straight at its final size and place. */
#pragma once

#include <cairo.h>

#include "render/picture.h"

/* CSS's pixel, which is what `fit = none` draws as one of ours. */
#define SURFACE_DPI 96.0

struct drawing {
	const char *format;
	double width, height;
	/* Paints in the drawing's own coordinates. */
	int (*paint)(cairo_t *cairo, void *data, struct error *error);
	void *data;
};

int surface_draw(const struct canvas *canvas, const struct drawing *drawing,
                 struct picture **picture, struct error *error);

/* Turns cairo's state into an error. `what` is "text" or a format's name. */
int surface_check(cairo_t *cairo, const char *what, struct error *error);
