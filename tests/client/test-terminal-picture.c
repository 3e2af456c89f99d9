/* SPDX-License-Identifier: MIT */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "client/terminal/picture.h"

static char *printed(const struct frame *frame, struct terminal terminal, enum picture_style style)
{
	char *text = NULL;
	size_t size = 0;
	FILE *stream = open_memstream(&text, &size);

	picture_print(stream, frame, &palette_acep, &terminal, style);
	fclose(stream);
	return text;
}

/* '#' is black, and anything else white. */
static struct frame *frame_of(unsigned width, const char *pixels)
{
	struct frame *frame = frame_new(width, strlen(pixels) / width, INK_WHITE);

	for (size_t i = 0; pixels[i]; i++)
		frame->inks[i] = pixels[i] == '#' ? INK_BLACK : INK_WHITE;
	return frame;
}

static void dots_are_pixel_for_pixel_where_there_is_room(void **state)
{
	CLEANUP(frame_unrefp) struct frame *frame = frame_of(4, "#..#.#..#....##.");
	CLEANUP(freep)
	char *text = printed(frame, (struct terminal){ .columns = 80, .rows = 24 }, PICTURE_DOTS);

	(void)state;
	assert_string_equal(text, "⢕⡈\n");
}

static void blocks_are_pixel_for_pixel_where_there_is_room(void **state)
{
	CLEANUP(frame_unrefp) struct frame *frame = frame_of(2, "#...");
	CLEANUP(freep)
	char *text = printed(frame, (struct terminal){ .columns = 80, .rows = 24 }, PICTURE_BLOCKS);

	(void)state;
	assert_string_equal(text, "\033[38;5;16m\033[48;5;231m▀ \033[0m\n");
}

static void a_thin_line_survives_as_grey(void **state)
{
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(8, 16, INK_WHITE);
	const struct terminal terminal = { .columns = 1, .rows = 1, .true_color = true };

	(void)state;
	for (unsigned y = 0; y < 16; y++)
		frame->inks[y * 8 + 1] = INK_BLACK;

	CLEANUP(freep) char *text = printed(frame, terminal, PICTURE_BLOCKS);
	assert_string_equal(text, "\033[38;2;191;191;191m\033[48;2;255;255;255m▌\033[0m\n");
}

static void measure(const char *text, unsigned *columns, unsigned *rows)
{
	unsigned column = 0;

	for (*columns = *rows = 0; *text; text++) {
		if (*text == '\033') {
			text = strchr(text, 'm');
		} else if (*text == '\n') {
			assert_true(*rows == 0 || column == *columns);
			*columns = column;
			column = 0;
			++*rows;
		} else {
			column += (*text & 0xc0) != 0x80;
		}
	}
}

static void every_frame_fits_and_fills_every_terminal(void **state)
{
	unsigned seed = 1;

	(void)state;
	for (unsigned round = 0; round < 150; round++) {
		const unsigned width = 1 + rand_r(&seed) % 300, height = 1 + rand_r(&seed) % 300;
		const struct terminal terminal = { .columns = 1 + rand_r(&seed) % 90,
			                           .rows = 1 + rand_r(&seed) % 40,
			                           .color = true };
		CLEANUP(frame_unrefp)
		struct frame *frame = frame_new(width, height, INK_TRANSPARENT);
		unsigned columns, rows;

		for (size_t i = 0; i < frame_size(frame); i += 2)
			frame->inks[i] = rand_r(&seed) % palette_acep.count;

		CLEANUP(freep) char *text = printed(frame, terminal, round % 3);
		measure(text, &columns, &rows);
		assert_in_range(columns, 1, terminal.columns);
		assert_in_range(rows, 1, terminal.rows);
		assert_true(columns == terminal.columns || rows == terminal.rows ||
		            2 * columns >= width);
	}
}

static void a_darker_grey_gets_more_dots(void **state)
{
	const struct terminal terminal = { .columns = 1, .rows = 1, .unicode = true };
	const uint8_t inks[] = { INK_WHITE, 3, 2, INK_BLACK };
	const int dots[] = { 0, 3, 5, 8 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(inks); i++) {
		CLEANUP(frame_unrefp) struct frame *frame = frame_new(2, 4, inks[i]);
		char text[16] = "";
		FILE *stream = fmemopen(text, sizeof(text), "w");

		picture_print(stream, frame, &palette_grey4, &terminal, PICTURE_DOTS);
		fclose(stream);
		assert_int_equal(__builtin_popcount((text[1] & 3) << 6 | (text[2] & 0x3f)),
		                 dots[i]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dots_are_pixel_for_pixel_where_there_is_room),
		cmocka_unit_test(blocks_are_pixel_for_pixel_where_there_is_room),
		cmocka_unit_test(a_thin_line_survives_as_grey),
		cmocka_unit_test(every_frame_fits_and_fills_every_terminal),
		cmocka_unit_test(a_darker_grey_gets_more_dots),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
