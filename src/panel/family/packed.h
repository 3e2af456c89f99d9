/* SPDX-License-Identifier: MIT */
/* What the family of packed ink codes shares with its simulator. */
#pragma once

#include "panel/model.h"

/* Bits of chip->traits, above UltraChip's. */
enum {
	PACKED_TWO_ROWS_A_LINE = 1 << 16, /* command 61 gives twice the columns and half the rows */
};

/* On a cascade, the data of this command chooses the controllers that hear what follows. */
#define PACKED_CHOOSE 0xA2
enum {
	PACKED_BOTH = 0,
	PACKED_RIGHT = 1,
	PACKED_LEFT = 2,
};

/* The keys that only this family's panel files have. */
struct packed_glass {
	bool sources_reversed;
};

static inline const struct packed_glass *packed_glass(const struct panel_model *model)
{
	return model->family_settings;
}
