/* SPDX-License-Identifier: MIT */
/* The scaler keeps flat colours and means, in whatever order the rows come. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "render/scaler.h"

#define SIDE_MAX 60

static const struct rgb white = { 255, 255, 255 };
static struct options options;
static uint32_t seed = 1;

static unsigned pick(unsigned least, unsigned most)
{
	seed = seed * 1664525 + 1013904223;
	return least + (seed >> 8) % (most - least + 1);
}

static struct placement plan(enum fit fit, struct rect box, unsigned width, unsigned height)
{
	const struct canvas canvas = { .options = &options, .box = box };

	options_init(&options);
	options.fit = fit;
	return placement_plan(&canvas, width, height, EXIF_UPRIGHT);
}

static struct picture *scale_grey(const struct placement *placement, uint8_t rows[][SIDE_MAX],
                                  unsigned width, unsigned height, bool backwards)
{
	CLEANUP(scaler_freep) struct scaler *scaler = scaler_new(placement, width, height, 1);
	struct picture *picture = NULL;
	struct error error;

	for (unsigned i = 0; i < height; i++) {
		const unsigned y = backwards ? height - 1 - i : i;

		scaler_add_row(scaler, y, rows[y]);
	}
	assert_int_equal(scaler_finish(scaler, white, &picture, &error), 0);
	return picture;
}

static void a_flat_colour_stays_flat_and_inside_the_box(void **state)
{
	uint8_t rows[SIDE_MAX][SIDE_MAX];

	(void)state;
	for (unsigned round = 0; round < 1000; round++) {
		const struct rect box = { 0, 0, pick(1, 90), pick(1, 90) };
		const unsigned width = pick(1, SIDE_MAX), height = pick(1, SIDE_MAX);
		const struct placement placement = plan(pick(0, FIT_NONE), box, width, height);
		const uint8_t level = pick(0, 255);
		CLEANUP(freep) struct picture *picture = NULL;

		memset(rows, level, sizeof(rows));
		picture = scale_grey(&placement, rows, width, height, round % 2);
		assert_true(rect_inside(picture->area, box.width, box.height));
		for (size_t i = 0; i < picture_size(picture); i++)
			assert_int_equal(picture->pixels[i].color.g, level);
	}
}

static void shrinking_keeps_the_mean(void **state)
{
	uint8_t rows[SIDE_MAX][SIDE_MAX];

	(void)state;
	for (unsigned round = 0; round < 300; round++) {
		const unsigned width = pick(1, SIDE_MAX), height = pick(1, SIDE_MAX);
		const struct rect box = { 0, 0, pick(1, width), pick(1, height) };
		const struct placement placement = plan(FIT_STRETCH, box, width, height);
		CLEANUP(freep) struct picture *picture = NULL;
		float before = 0, after = 0;

		for (unsigned y = 0; y < height; y++) {
			for (unsigned x = 0; x < width; x++) {
				rows[y][x] = pick(0, 255);
				before += rows[y][x];
			}
		}
		picture = scale_grey(&placement, rows, width, height, round % 2);
		for (size_t i = 0; i < picture_size(picture); i++)
			after += picture->pixels[i].color.g;
		assert_float_equal(before / (float)(width * height),
		                   after / (float)picture_size(picture), 0.51);
	}
}

static void hidden_colour_does_not_bleed(void **state)
{
	const uint8_t red_then_clear_green[] = { 255, 0, 0, 255, 0, 255, 0, 0 };
	const struct placement placement = plan(FIT_STRETCH, (struct rect){ 0, 0, 1, 1 }, 2, 1);
	CLEANUP(scaler_freep) struct scaler *scaler = scaler_new(&placement, 2, 1, 4);
	CLEANUP(freep) struct picture *picture = NULL;
	struct error error;

	(void)state;
	scaler_add_row(scaler, 0, red_then_clear_green);
	assert_int_equal(scaler_finish(scaler, white, &picture, &error), 0);
	assert_memory_equal(picture->pixels, ((uint8_t[]){ 255, 127, 127, 128 }), 4);
}

static void a_thin_strip_covers_without_overflow(void **state)
{
	const struct rect box = { 0, 0, FRAME_MAX_SIDE, FRAME_MAX_SIDE };
	const struct placement placement = plan(FIT_COVER, box, RENDER_IMAGE_MAX_SIDE, 1);

	(void)state;
	assert_int_equal(placement.x.scaled, RENDER_IMAGE_MAX_SIDE * FRAME_MAX_SIDE);
	assert_memory_equal(&placement.area, &box, sizeof(box));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_flat_colour_stays_flat_and_inside_the_box),
		cmocka_unit_test(shrinking_keeps_the_mean),
		cmocka_unit_test(hidden_colour_does_not_bleed),
		cmocka_unit_test(a_thin_strip_covers_without_overflow),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
