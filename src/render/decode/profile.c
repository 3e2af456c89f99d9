/* SPDX-License-Identifier: MIT */
/* Applies a picture's ICC profile, through the module that holds lcms2. */
#include "render/decode/profile.h"

#include <errno.h>

#include "render/module.h"

#define BATCH_PIXELS 256

int profile_init(struct profile *profile, const struct canvas *canvas, const uint8_t *bytes,
                 size_t size, struct error *error)
{
	const struct module *module = NULL;
	struct error cause;
	int r;

	if (size == 0)
		return 0;
	r = module_load("icc", &module, &cause);
	if (r == -ENOMEM)
		return error_no_memory(error);
	if (r < 0) {
		warning_add(canvas->warning, "the picture's colours may be off: %s", cause.message);
		return 0;
	}

	profile->operations = module->icc;
	errno = 0;
	if (module->icc->open(profile, bytes, size))
		return 0;
	if (errno == ENOMEM)
		return error_no_memory(error);
	warning_add(canvas->warning,
	            "the picture's colour profile is damaged, so its colours are taken as sRGB");
	return 0;
}

void profile_finish(struct profile *profile)
{
	if (profile->transform)
		profile->operations->close(profile->transform);
}

/* One channel of a translucent pixel, as it was before it was blended over the paper. */
static uint8_t unblend(int blended, int paper, int alpha)
{
	const int value = (blended * 255 - paper * (255 - alpha) + alpha / 2) / alpha;

	return (uint8_t)(value < 0 ? 0 : MIN_OF(value, 255));
}

static struct rgb own_color(struct pixel pixel, struct rgb paper)
{
	if (pixel.alpha == 0 || pixel.alpha == 255)
		return pixel.color;
	return (struct rgb){ unblend(pixel.color.r, paper.r, pixel.alpha),
		             unblend(pixel.color.g, paper.g, pixel.alpha),
		             unblend(pixel.color.b, paper.b, pixel.alpha) };
}

static struct pixel blend(struct rgb color, unsigned alpha, struct rgb paper)
{
	if (alpha == 255)
		return (struct pixel){ color, 255 };
	return pixel_blend((color.r * alpha + 127) / 255, (color.g * alpha + 127) / 255,
	                   (color.b * alpha + 127) / 255, alpha, paper);
}

static void convert_batch(const struct profile *profile, struct pixel *pixels, size_t count,
                          struct rgb paper)
{
	const bool grey = profile->model == MODEL_GREY;
	struct rgb own[BATCH_PIXELS] = { 0 }, converted[BATCH_PIXELS];
	uint8_t greys[BATCH_PIXELS] = { 0 };

	for (size_t i = 0; i < count; i++) {
		own[i] = own_color(pixels[i], paper);
		greys[i] = own[i].g;
	}
	profile->operations->convert(profile->transform, grey ? (void *)greys : own, converted,
	                             count);
	/* Editors leave grey profiles on pictures that they have coloured. */
	for (size_t i = 0; i < count; i++)
		if (!grey || (own[i].r == own[i].g && own[i].g == own[i].b))
			pixels[i] = blend(converted[i], pixels[i].alpha, paper);
}

void profile_apply(const struct profile *profile, const struct canvas *canvas,
                   struct picture *picture)
{
	const size_t size = picture_size(picture);

	if ((profile->model != MODEL_GREY && profile->model != MODEL_RGB) ||
	    picture_is_all_inks(picture, canvas->palette))
		return;
	for (size_t done = 0; done < size; done += BATCH_PIXELS)
		convert_batch(profile, picture->pixels + done, MIN_OF(size - done, BATCH_PIXELS),
		              canvas_paper(canvas));
}

void profile_convert_cmyk(const struct profile *profile, uint8_t *row, size_t width)
{
	if (profile->model == MODEL_CMYK) {
		profile->operations->convert(profile->transform, row, row, width);
		return;
	}
	for (size_t x = 0; x < width; x++) {
		const unsigned light = 255U - row[4 * x + 3];

		for (size_t c = 0; c < 3; c++)
			row[3 * x + c] = (uint8_t)(((255U - row[4 * x + c]) * light + 127) / 255);
	}
}
