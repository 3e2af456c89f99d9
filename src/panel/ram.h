/* SPDX-License-Identifier: MIT */
/* Writing planes into a controller's RAM: the part of each family that a script cannot spell. */
#pragma once

#include "panel/plane.h"
#include "panel/wire.h"

struct ram_write {
	const struct plane *picture;
	const struct plane *second; /* the old picture or the colour; NULL leaves it as it is */
	struct rect area;
};

int ram_write(struct wire *wire, const struct panel_model *model, const struct ram_write *write,
              struct error *error);
