/* SPDX-License-Identifier: MIT */
/* Where a picture lands: the geometry of fit, align, rotate and EXIF orientation. */
#pragma once

#include "render/canvas.h"

#define EXIF_UPRIGHT 1

/* One side of the source: scaled to `scaled` pixels, of which `count` show, from `first` on. */
struct placement_axis {
	unsigned scaled, first, count;
};

struct placement {
	struct rect area;           /* in the frame */
	struct placement_axis x, y; /* along the source's own sides */

	/* A pixel of `area` is found in the source by flipping, then by swapping x and y. */
	bool flip_x, flip_y, transpose;
};

/* `orientation` is EXIF's, 1 to 8. The sides are positive. */
struct placement placement_plan(const struct canvas *canvas, double width, double height,
                                unsigned orientation);
