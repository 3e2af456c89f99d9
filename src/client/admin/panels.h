/* SPDX-License-Identifier: MIT */
/* Lists panels, and describes one for a person. */
#pragma once

#include "panel/model.h"

/* From the smallest to the largest, then NULL. The caller frees the list. NULL if out of memory. */
const struct panel_model **panels_matching(const char *const *phrases);

/* Prints a paragraph, with `prefix` before the panel's name. */
void panel_describe(const struct panel_model *model, const char *prefix);
