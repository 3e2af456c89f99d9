/* SPDX-License-Identifier: MIT */
/* Searching and describing panels. */
#pragma once

#include "panel/model.h"

/* Whether each of the NULL-terminated words occurs, in any case, in what is listed of the panel. */
bool panel_matches(const struct panel_model *model, const char *const *words);

/* Prints a paragraph, with `prefix` before the panel's name. */
void panel_describe(const struct panel_model *model, const char *prefix);
