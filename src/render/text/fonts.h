/* SPDX-License-Identifier: MIT */
/* The installed fonts, set up for drawing at one bit. */
#pragma once

#include <pango/pango.h>

#include "common/options.h"

/* Its hinting holds up at one bit. Where it is missing, fontconfig finds a stand-in. */
#define FONTS_DEFAULT_FAMILY "DejaVu Sans"

/* A context that has the fonts which this text may need. */
PangoContext *fonts_context_new(const struct options *options, const char *text);

/* Of a list with commas, one family must exist: fontconfig would silently take another. */
int fonts_check_families(PangoContext *context, const char *list, struct error *error);
