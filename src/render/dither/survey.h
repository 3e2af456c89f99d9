/* SPDX-License-Identifier: MIT */
/* Tells the photographs in a picture from its drawings and lettering, pixel by pixel. */
#pragma once

#include "render/picture.h"

enum surface {
	SURFACE_DETAIL, /* edges, thin lines and small print */
	SURFACE_FILL,   /* one flat colour, to be a solid ink */
	SURFACE_TONE,   /* a photograph, a gradient or a bare patch of grey, to be a halftone */
};

/* An enum surface for each pixel, for the caller to free. NULL when out of memory. */
uint8_t *survey_picture(const struct picture *picture, const struct palette *palette);
