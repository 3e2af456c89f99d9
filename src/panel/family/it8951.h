/* SPDX-License-Identifier: MIT */
/* The IT8951: a timing controller with its own frame memory and waveforms. See docs/it8951.md. */
#pragma once

#include "panel/link.h"
#include "panel/model.h"

#define IT8951_NAME_LENGTH 16
#define IT8951_MAX_NAMES 4

/* What this family's keys say about the glass: model->family_settings. */
struct it8951_glass {
	char waveform_names[IT8951_MAX_NAMES][IT8951_NAME_LENGTH + 1]; /* the unused are empty */
	bool mirrored;
};

static inline const struct it8951_glass *it8951_glass_of(const struct panel_model *model)
{
	return model->family_settings;
}

extern const struct family family_it8951;

/*
 * Resets the board, asks it which panel it has, and puts it to sleep. It touches neither VCOM nor
 * the glass. NULL if no board answers within two seconds, or no panel file fits its answer.
 */
const struct panel_model *it8951_identify(struct link *link, const struct wiring *wiring,
                                          struct error *error);
