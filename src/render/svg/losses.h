/* SPDX-License-Identifier: MIT */
/* Warns of text in an SVG that will not show. librsvg leaves it out without a word. */
#pragma once

#include <librsvg/rsvg.h>

#include "render/svg/document.h"

/* Kinds of text that librsvg cannot draw, and missing glyphs, which are replaced by a mark. */
void svg_warn_of_lost_text(xmlDoc *document, struct error *warning);

/* Values that run off the page. `texts` is from svg_template_fill(), and its elements have ids. */
void svg_warn_of_overflow(RsvgHandle *svg, const RsvgRectangle *page, GHashTable *texts,
                          struct error *warning);
