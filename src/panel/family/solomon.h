/* SPDX-License-Identifier: MIT */
/* What sets Solomon controllers and their glass apart, for their family and its simulator. */
#pragma once

#include "panel/model.h"

/* Bits of chip->traits. */
enum {
	SOLOMON_SKIPS_SOURCES = 1 << 0, /* 21 can leave out the first eight */
	SOLOMON_RED_WAVEFORM = 1 << 1,  /* a 1 in the second plane may select one, on any glass */
	SOLOMON_REWINDS = 1 << 2,       /* each plane starts from the address that was last set */
};

/* The keys that only this family's panel files have. */
struct solomon_glass {
	unsigned first_column, first_row; /* where in RAM it begins, if 21 skips no sources */
	bool gates_reversed;
};

static inline const struct solomon_glass *solomon_glass(const struct panel_model *model)
{
	return model->family_settings;
}
