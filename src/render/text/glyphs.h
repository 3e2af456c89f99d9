/* SPDX-License-Identifier: MIT */
/* Characters that no installed font has. */
#pragma once

#include <pango/pango.h>
#include <stdbool.h>

#include "common/error.h"

/* True if the text has only Latin letters and common punctuation, which every system can draw. */
bool glyphs_are_latin(const char *text);

/*
 * Puts a mark in place of each such character in the layout, and warns of them with the package to
 * install. False if there are none.
 */
bool glyphs_mark_missing(PangoLayout *layout, struct error *warning);

/* Pango draws boxes, and reports nothing missing, when there is no font at all. */
int glyphs_check_any_font(PangoContext *context, struct error *error);
