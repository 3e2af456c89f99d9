/* SPDX-License-Identifier: MIT */
/* Text as programs print it for a terminal, to the text that the terminal would show. */
#pragma once

#include <pango/pango.h>

#include "render/canvas.h"

/*
 * Drops escape codes and control characters, and the blanks and newlines at ends that would shift
 * and shrink the text unseen. Colours that the panel has become `attributes`, unless that is NULL.
 * Release the result with g_free().
 */
char *terminal_text_clean(const char *text, const struct canvas *canvas, PangoAttrList *attributes);
