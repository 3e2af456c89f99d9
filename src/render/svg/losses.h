/* SPDX-License-Identifier: MIT */
/* Warns of parts of an SVG that will not show. librsvg leaves them out without a word. */
#pragma once

#include <librsvg/rsvg.h>

#include "render/svg/document.h"

/*
 * Kinds of text that librsvg cannot draw, links to anything but pictures, and missing glyphs, which
 * are replaced by a mark.
 */
void svg_warn_of_losses(xmlDoc *document, struct error *warning);

/* Values that run off the page. `texts` is from svg_template_fill(), and its elements have ids. */
void svg_warn_of_overflow(RsvgHandle *svg, const RsvgRectangle *page, GHashTable *texts,
                          struct error *warning);
