/* SPDX-License-Identifier: MIT */
/* The solid inks in which a stroke of one colour is drawn on a ground of another. */
#pragma once

#include "render/dither/mixer.h"

struct pen {
	uint8_t ink;
	uint8_t halo; /* for the ground right beside the stroke */
};

struct pen pen_choose(struct mixer *mixer, struct rgb color, struct rgb ground);
