/* SPDX-License-Identifier: MIT */
#include "render/dither/quantize.h"

#include <string.h>

#include "render/dither/halftone.h"
#include "render/dither/lineart.h"
#include "render/dither/survey.h"
#include "render/ink.h"

#define PINHOLE_DISTANCE 40

/* The inks of the pixels that have a pure ink's colour, and INK_OPEN for the rest. */
static struct frame *take_pure_inks(const struct picture *picture, const struct palette *palette)
{
	struct frame *inks = frame_new(picture->area.width, picture->area.height, INK_OPEN);
	const size_t size = picture_size(picture);

	for (size_t i = 0; inks && i < size; i++) {
		const int ink = ink_exact(palette, picture->pixels[i].color);

		if (ink >= 0)
			inks->inks[i] = (uint8_t)ink;
	}
	return inks;
}

static bool any_open(const struct frame *inks)
{
	return memchr(inks->inks, INK_OPEN, frame_size(inks)) != NULL;
}

static void take_nearest_inks(const struct picture *picture, const struct palette *palette,
                              struct frame *inks)
{
	for (size_t i = 0; i < frame_size(inks); i++)
		if (inks->inks[i] == INK_OPEN)
			inks->inks[i] = ink_nearest(palette, picture->pixels[i].color);
}

/* Where pale strokes meet, a pixel can be left out although its neighbours share its colour. */
static void close_pinholes(const struct picture *picture, struct frame *inks)
{
	const size_t width = inks->width, size = frame_size(inks);
	uint8_t *ink = inks->inks;

	for (size_t i = width; i + width < size; i++) {
		const size_t around[] = { i - 1, i + 1, i - width, i + width };
		const uint8_t other = ink[i - 1];
		unsigned alike = 0;

		if (ink[i] == other || ink[i] == INK_OPEN || other == INK_OPEN)
			continue;
		for (size_t n = 0; n < ARRAY_SIZE(around); n++)
			alike += ink[around[n]] == other &&
			         rgb_distance(picture->pixels[i].color,
			                      picture->pixels[around[n]].color) <= PINHOLE_DISTANCE;
		if (alike == ARRAY_SIZE(around))
			ink[i] = other;
	}
}

/* Leaves open what `surfaces` calls a tone; without them, nothing. */
static void take_lineart_inks(const struct picture *picture, const struct palette *palette,
                              const uint8_t *surfaces, struct frame *inks)
{
	const unsigned width = inks->width, height = inks->height;
	size_t i = 0;

	for (unsigned y = 0; y < height; y++)
		for (unsigned x = 0; x < width; x++, i++)
			if (inks->inks[i] == INK_OPEN && !(surfaces && surfaces[i] == SURFACE_TONE))
				inks->inks[i] = lineart_ink(picture, palette, x, y);
	close_pinholes(picture, inks);
}

static int take_other_inks(const struct picture *picture, const struct canvas *canvas,
                           struct frame *inks, struct error *error)
{
	const enum dither method = canvas->options->dither;

	if (method == DITHER_NONE) {
		take_nearest_inks(picture, canvas->palette, inks);
		return 0;
	}
	if (method == DITHER_AUTO) {
		CLEANUP(freep) uint8_t *surfaces = survey_picture(picture, canvas->palette);

		if (!surfaces)
			return error_no_memory(error);
		take_lineart_inks(picture, canvas->palette, surfaces, inks);
	}
	return halftone(picture, canvas->palette, method, inks, error);
}

static void paint(const struct picture *picture, const struct canvas *canvas, struct frame *inks,
                  struct frame *frame)
{
	/* Faint marks that came out as ink stay, so thin lines and soft shadows survive. */
	if (canvas->background == INK_TRANSPARENT)
		for (size_t i = 0; i < frame_size(inks); i++)
			if (inks->inks[i] == INK_WHITE && picture->pixels[i].alpha < 128)
				inks->inks[i] = INK_TRANSPARENT;
	frame_paint(frame, inks, picture->area.x, picture->area.y);
}

int quantize_image(const struct picture *picture, const struct canvas *canvas, struct frame *frame,
                   struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *inks = take_pure_inks(picture, canvas->palette);
	int r;

	if (!inks)
		return error_no_memory(error);
	r = any_open(inks) ? take_other_inks(picture, canvas, inks, error) : 0;
	if (r < 0)
		return r;
	paint(picture, canvas, inks, frame);
	return 0;
}

int quantize_text(const struct picture *picture, const struct canvas *canvas, struct frame *frame,
                  struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *inks = take_pure_inks(picture, canvas->palette);

	if (!inks)
		return error_no_memory(error);
	/* Only colour emoji and bitmap fonts bring other colours. */
	if (any_open(inks))
		take_lineart_inks(picture, canvas->palette, NULL, inks);
	paint(picture, canvas, inks, frame);
	return 0;
}
