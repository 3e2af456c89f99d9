/* SPDX-License-Identifier: MIT */
/* The steps from a picture to inks: adjustments, then strokes, pure inks and halftones. */
#include "render/dither/quantize.h"

#include <string.h>

#include "render/dither/pen.h"
#include "render/dither/sheet.h"
#include "render/ink.h"

#define OPAQUE 128

/* As the CSS filters of the same names. The background that shows through is left alone. */
static void adjust(struct picture *picture, const struct options *options)
{
	uint8_t curve[256];

	if (options->brightness == 100 && options->contrast == 100 && options->saturation == 100)
		return;
	for (int level = 0; level < 256; level++) {
		const int lit = MIN_OF(level * (int)options->brightness, 25500);

		curve[level] = (uint8_t)clamp(
			(12800 + (lit - 12750) * (int)options->contrast / 100) / 100, 0, 255);
	}
	for (size_t i = 0; i < picture_size(picture); i++) {
		struct pixel *pixel = &picture->pixels[i];
		struct rgb color = { curve[pixel->color.r], curve[pixel->color.g],
			             curve[pixel->color.b] };
		const uint8_t luma = (uint8_t)rgb_luma(color);

		color = rgb_towards((struct rgb){ luma, luma, luma }, color,
		                    (int)options->saturation, 100);
		pixel->color = rgb_towards(pixel->color, color, pixel->alpha, 255);
	}
}

/* Gives each open pixel that has an ink's pure colour that ink. Returns whether all have one. */
static bool take_pure_inks(const struct picture *picture, const struct palette *palette,
                           struct frame *inks)
{
	/* Nearly every pixel of a photograph is ruled out by its red and green. */
	bool pure[256] = { false };
	uint8_t *ink = inks->inks;

	for (unsigned i = 0; i < palette->count; i++)
		pure[palette->inks[i].pure.r] = pure[palette->inks[i].pure.g] = true;
	for (size_t i = 0, size = frame_size(inks); i < size; i++) {
		const struct rgb *color = &picture->pixels[i].color;

		if (!pure[color->r] || !pure[color->g] || ink[i] != INK_OPEN)
			continue;
		for (uint8_t n = 0; n < palette->count && ink[i] == INK_OPEN; n++)
			if (memcmp(color, &palette->inks[n].pure, sizeof(*color)) == 0)
				ink[i] = n;
	}
	return !memchr(inks->inks, INK_OPEN, frame_size(inks));
}

static void take_nearest_inks(const struct picture *picture, const struct palette *palette,
                              struct frame *inks)
{
	for (size_t i = 0; i < frame_size(inks); i++)
		if (inks->inks[i] == INK_OPEN)
			inks->inks[i] = ink_nearest(palette, picture->pixels[i].color);
}

/* The hue of a faint colour would change the ink from one pixel of an outline to the next. */
static struct rgb steady_hue(struct rgb color, struct rgb paper)
{
	const uint8_t luma = (uint8_t)rgb_luma(color);

	return rgb_distance(color, paper) < 128 ? (struct rgb){ luma, luma, luma } : color;
}

/* An emoji's shape is in its alpha, so even a white cloud on white gets a whole outline. */
static void outline_emoji(const struct picture *picture, struct mixer *mixer, struct rgb paper,
                          struct frame *inks)
{
	const struct palette *palette = mixer->palette;
	const size_t width = inks->width, height = inks->height;

	for (size_t y = 0, i = 0; y < height; y++) {
		for (size_t x = 0; x < width; x++, i++) {
			const struct pixel *pixel = &picture->pixels[i];

			if (pixel->alpha < OPAQUE || inks->inks[i] != INK_OPEN ||
			    (palette->kind == PALETTE_GREY &&
			     ink_nearest(palette, pixel->color) != ink_nearest(palette, paper)))
				continue;
			if (x == 0 || y == 0 || x + 1 == width || y + 1 == height ||
			    pixel[-1].alpha < OPAQUE || pixel[1].alpha < OPAQUE ||
			    (pixel - width)->alpha < OPAQUE || (pixel + width)->alpha < OPAQUE)
				inks->inks[i] =
					pen_choose(mixer, steady_hue(pixel->color, paper), paper)
						.ink;
		}
	}
}

static int draw_solid_parts(struct picture *picture, struct mixer *mixer, struct frame *inks,
                            struct error *error)
{
	CLEANUP(freep) struct spot *spots = calloc(picture_size(picture), sizeof(*spots));
	CLEANUP(freep) struct mark *marks = calloc(picture_size(picture), sizeof(*marks));
	const struct sheet sheet = {
		.width = (int)inks->width,
		.height = (int)inks->height,
		/* A JPEG's ripples stay under 20. Shrinking fades them, and thin lines with them.
		 */
		.tolerance = (int)MAX_OF(MIN_OF(52 / picture->shrink, 20), 4),
		.zoom = (int)MAX_OF(MIN_OF(100 / picture->shrink, 300), 100),
		.mixer = mixer,
		.pixels = picture->pixels,
		.spots = spots,
		.marks = marks,
		.inks = inks->inks,
	};
	const int r = spots && marks ? fills_find(&sheet) : -1;

	if (r <= 0)
		return r < 0 ? error_no_memory(error) : 0;
	gaps_bridge(&sheet);
	strokes_draw(&sheet);
	edges_draw(&sheet);
	return 0;
}

static int choose_for_text(struct picture *picture, const struct canvas *canvas,
                           struct mixer *mixer, struct frame *inks, struct error *error)
{
	if (take_pure_inks(picture, canvas->palette, inks))
		return 0;
	outline_emoji(picture, mixer, canvas_paper(canvas), inks);
	if (canvas->palette->kind == PALETTE_GREY) {
		take_nearest_inks(picture, canvas->palette, inks);
		return 0;
	}
	return halftone(picture, mixer, DITHER_AUTO, inks, error);
}

static int choose_for_image(struct picture *picture, const struct canvas *canvas,
                            struct mixer *mixer, struct frame *inks, struct error *error)
{
	const enum dither method = canvas->options->dither;

	adjust(picture, canvas->options);
	if (method == DITHER_AUTO && !picture_is_all_inks(picture, canvas->palette)) {
		const int r = draw_solid_parts(picture, mixer, inks, error);

		if (r < 0)
			return r;
	}
	if (take_pure_inks(picture, canvas->palette, inks))
		return 0;
	if (method != DITHER_NONE)
		return halftone(picture, mixer, method, inks, error);
	take_nearest_inks(picture, canvas->palette, inks);
	return 0;
}

static int quantize(struct picture *picture, const struct canvas *canvas, bool text,
                    struct frame *frame, struct error *error)
{
	CLEANUP(frame_unrefp)
	struct frame *inks = frame_new(picture->area.width, picture->area.height, INK_OPEN);
	CLEANUP(freep)
	struct mixer *mixer = mixer_new(canvas->palette, canvas->options->dither == DITHER_AUTO);
	int r;

	if (!inks || !mixer)
		return error_no_memory(error);
	r = (text ? choose_for_text : choose_for_image)(picture, canvas, mixer, inks, error);
	if (r < 0)
		return r;

	/* Faint marks that came out as ink stay, so thin lines and soft shadows survive. */
	if (canvas->background == INK_TRANSPARENT)
		for (size_t i = 0; i < frame_size(inks); i++)
			if (inks->inks[i] == INK_WHITE && picture->pixels[i].alpha < OPAQUE)
				inks->inks[i] = INK_TRANSPARENT;
	frame_paint(frame, inks, picture->area.x, picture->area.y);
	return 0;
}

int quantize_image(struct picture *picture, const struct canvas *canvas, struct frame *frame,
                   struct error *error)
{
	return quantize(picture, canvas, false, frame, error);
}

int quantize_text(struct picture *picture, const struct canvas *canvas, struct frame *frame,
                  struct error *error)
{
	return quantize(picture, canvas, true, frame, error);
}
