/* SPDX-License-Identifier: MIT */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "client/commands/test-card.h"
#include "panel/model.h"

static void check_card(unsigned width, unsigned height, const struct palette *palette)
{
	CLEANUP(frame_unrefp) struct frame *card = NULL;
	struct error error;

	assert_int_equal(test_card_draw("Panel", width, height, palette, &card, &error), 0);
	for (unsigned ink = 0; ink < palette->count; ink++)
		assert_non_null(memchr(card->inks, ink, frame_size(card)));
	for (unsigned y = 0; y < height; y++) {
		assert_int_equal(card->inks[y * width], INK_BLACK);
		assert_int_equal(card->inks[y * width + width - 1], INK_BLACK);
	}
}

static void every_panel_shows_each_ink_either_way_up(void **state)
{
	(void)state;
	for (size_t i = 0; i < panel_count(); i++) {
		check_card(panel_at(i)->width, panel_at(i)->height, panel_at(i)->palette);
		check_card(panel_at(i)->height, panel_at(i)->width, panel_at(i)->palette);
	}
}

static void so_do_the_smallest_and_thinnest_regions(void **state)
{
	(void)state;
	check_card(48, 48, &palette_acep);
	check_card(48, 48, &palette_grey16);
	check_card(48, 960, &palette_acep);
	check_card(960, 48, &palette_acep);
}

static void greys_run_from_black_to_white(void **state)
{
	CLEANUP(frame_unrefp) struct frame *card = NULL;
	struct error error;

	(void)state;
	assert_int_equal(test_card_draw("Panel", 820, 620, &palette_grey16, &card, &error), 0);
	for (unsigned i = 0; i < 16; i++)
		assert_int_equal(palette_grey16.inks[card->inks[450 * 820 + 35 + 50 * i]].pure.g,
		                 17 * i);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_panel_shows_each_ink_either_way_up),
		cmocka_unit_test(so_do_the_smallest_and_thinnest_regions),
		cmocka_unit_test(greys_run_from_black_to_white),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
