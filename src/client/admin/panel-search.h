/* SPDX-License-Identifier: MIT */
/* Finds panels by what is printed on a box, a sticker or a shop's page. */
#pragma once

#include "panel/model.h"

/*
 * Whether the panel fits every word of the NULL-terminated phrases, such as
 * "7.5inch e-Paper HAT (B) V2". Case does not matter.
 */
bool panel_matches(const struct panel_model *model, const char *const *phrases);

/* For phrases that no panel fits: the word that ruled out the last candidates. */
void panel_search_last_misfit(const char *const *phrases, char *misfit, size_t size);

/* How many levels from black to white it can show, or 0 if it has no greys. */
unsigned panel_greys(const struct panel_model *model);

/* Whether this is one of the names that it shares with other glass. */
bool panel_is_sold_as(const struct panel_model *model, const char *name);

/* Whether the two are different glass of one size and set of inks, sold under one name. */
bool panel_is_revision_of(const struct panel_model *model, const struct panel_model *other);
