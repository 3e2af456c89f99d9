/* SPDX-License-Identifier: MIT */
/* The installed fonts, set up for the panel: one bit, or greys. */
#pragma once

#include <pango/pango.h>

#include "render/canvas.h"

/* Its hinting holds up at one bit. Where it is missing, fontconfig finds a stand-in. */
#define FONTS_DEFAULT_FAMILY "DejaVu Sans"

/* Letters are smoothed only where the panel has greys to do it with. */
static inline bool fonts_are_smoothed(const struct canvas *canvas)
{
	return canvas->palette->kind == PALETTE_GREY && canvas->options->smooth;
}

/* A context that has the fonts which this text may need. */
PangoContext *fonts_context_new(const struct canvas *canvas, const char *text);

/* Of a list with commas, one family must exist: fontconfig would silently take another. */
int fonts_check_families(PangoContext *context, const char *list, struct error *error);
