/* SPDX-License-Identifier: MIT */
/* Full-colour pixels at their final size and place, on their way to becoming inks. */
#pragma once

#include "render/canvas.h"

struct pixel {
	struct rgb color; /* already blended over canvas_paper() */
	uint8_t alpha;
};

struct picture {
	struct rect area; /* in the frame */
	float shrink;     /* source pixels to one of ours, along the more reduced side */
	struct pixel pixels[];
};

/* The pixels start undefined. Release it with free(). */
struct picture *picture_new(struct rect area);

static inline size_t picture_size(const struct picture *picture)
{
	return (size_t)picture->area.width * picture->area.height;
}

/* Whether every pixel has the pure colour of an ink. */
bool picture_is_all_inks(const struct picture *picture, const struct palette *palette);

/* From channels that are premultiplied by alpha. */
static inline struct pixel pixel_blend(unsigned r, unsigned g, unsigned b, unsigned alpha,
                                       struct rgb paper)
{
	const unsigned rest = 255 - alpha;

	r += (paper.r * rest + 127) / 255;
	g += (paper.g * rest + 127) / 255;
	b += (paper.b * rest + 127) / 255;
	return (struct pixel){
		{ (uint8_t)MIN_OF(r, 255), (uint8_t)MIN_OF(g, 255), (uint8_t)MIN_OF(b, 255) },
		(uint8_t)alpha,
	};
}

/* Fills the picture from cairo's ARGB32 pixels. */
void picture_import(struct picture *picture, const uint8_t *argb, size_t stride, struct rgb paper);
