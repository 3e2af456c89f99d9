/* SPDX-License-Identifier: MIT */
/* Text and its options, checked and turned into a Pango layout that lacks only a size. */
#pragma once

#include <pango/pango.h>

#include "render/canvas.h"

struct styled_text {
	PangoLayout *layout;
	PangoFontDescription *font;
	unsigned size;     /* in pixels; 0 for the largest that fits */
	unsigned size_max; /* markup may enlarge text, and must stay within OPTION_SIZE_MAX */
	bool wrap;
	bool highlighted; /* markup paints behind some of it, for the whole height of a line */
};

/* Call styled_text_finish() afterwards, on failure too. `styled` starts zeroed. */
int styled_text_init(struct styled_text *styled, const struct canvas *canvas, const char *content,
                     struct error *error);
void styled_text_finish(struct styled_text *styled);
