/* SPDX-License-Identifier: MIT */
/* A picture's ICC profile: converts its colours to sRGB, in which inks are chosen. */
#pragma once

#include "render/picture.h"

/* Each is also the number of bytes in a pixel. */
enum color_model {
	MODEL_SRGB = 0, /* nothing to convert */
	MODEL_GREY = 1,
	MODEL_RGB = 3,
	MODEL_CMYK = 4,
};

struct profile {
	enum color_model model;
	const struct icc_operations *operations;
	void *transform;
};

/* What the "icc" module provides. */
struct icc_operations {
	/* Sets `model` and `transform`. False if the profile is damaged. */
	bool (*open)(struct profile *profile, const uint8_t *bytes, size_t size);
	/* To RGB. `in` and `out` may be the same where the pixels do not grow. */
	void (*convert)(void *transform, const void *in, void *out, size_t count);
	void (*close)(void *transform);
};

/*
 * `profile` starts zeroed, and `size` is 0 for a picture with none. One that cannot be used costs
 * only a warning.
 */
int profile_init(struct profile *profile, const struct canvas *canvas, const uint8_t *bytes,
                 size_t size, struct error *error);
void profile_finish(struct profile *profile);

/*
 * Converts a grey or RGB picture. That comes after scaling, so its cost follows the frame and not
 * the file. A picture of pure inks is left alone, so that it passes through pixel for pixel.
 */
void profile_apply(const struct profile *profile, const struct canvas *canvas,
                   struct picture *picture);

/* CMYK is converted before scaling, in place, with a profile or without. 255 is full ink. */
void profile_convert_cmyk(const struct profile *profile, uint8_t *row, size_t width);
