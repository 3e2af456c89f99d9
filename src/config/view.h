/* SPDX-License-Identifier: MIT */
/* Between the viewer's picture and the panel's: margins first, then the mirror, then the turn. */
#pragma once

#include "common/frame.h"
#include "panel/model.h"

struct view {
	unsigned rotate;
	bool mirror;
	unsigned top, right, bottom, left; /* margins, as the viewer sees them */
};

/* The drawable part of the turned panel. Empty if the margins leave nothing. */
struct rect view_area(const struct view *view, const struct panel_model *model);
