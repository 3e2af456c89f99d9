/* SPDX-License-Identifier: MIT */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "render/dither/mixer.h"
#include "render/ink.h"

static const struct palette *const palettes[] = {
	&palette_mono, &palette_red,      &palette_yellow,
	&palette_four, &palette_spectra6, &palette_acep,
};

static struct rgb rgb(uint32_t hex)
{
	return (struct rgb){ hex >> 16, (hex >> 8) & 0xff, hex & 0xff };
}

static void the_nearest_ink_is_the_one_a_person_would_name(void **state)
{
	static const struct {
		const struct palette *palette;
		uint32_t color;
		const char *ink;
	} cases[] = {
		{ &palette_mono, 0xff0000, "black" },    { &palette_mono, 0xffff00, "white" },
		{ &palette_red, 0x8b0000, "red" },       { &palette_red, 0xff8000, "red" },
		{ &palette_red, 0xffff00, "white" },     { &palette_red, 0x0000ff, "black" },
		{ &palette_red, 0xffe0e0, "white" },     { &palette_four, 0x008000, "black" },
		{ &palette_four, 0xffd700, "yellow" },   { &palette_spectra6, 0x006400, "green" },
		{ &palette_spectra6, 0x000080, "blue" }, { &palette_acep, 0xffa500, "orange" },
		{ &palette_acep, 0x909090, "white" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const uint8_t ink = ink_nearest(cases[i].palette, rgb(cases[i].color));

		assert_string_equal(cases[i].palette->inks[ink].name, cases[i].ink);
	}
	for (size_t p = 0; p < ARRAY_SIZE(palettes); p++)
		for (unsigned i = 0; i < palettes[p]->count; i++)
			assert_int_equal(ink_nearest(palettes[p], palettes[p]->inks[i].pure), i);
}

static void every_mix_is_whole(void **state)
{
	(void)state;
	for (size_t p = 0; p < ARRAY_SIZE(palettes); p++) {
		CLEANUP(freep) struct mixer *mixer = mixer_new(palettes[p]);

		for (uint32_t color = 0; color <= 0xffffff; color += 4095) {
			int shares[PALETTE_MAX_INKS], total = 0;

			mixer_mix(mixer, rgb(color), shares);
			for (unsigned i = 0; i < palettes[p]->count; i++) {
				assert_in_range(shares[i], 0, MIX_WHOLE);
				total += shares[i];
			}
			assert_in_range(total, MIX_WHOLE - PALETTE_MAX_INKS, MIX_WHOLE);
		}
	}
}

static void greys_use_no_colour(void **state)
{
	(void)state;
	for (size_t p = 0; p < ARRAY_SIZE(palettes); p++) {
		CLEANUP(freep) struct mixer *mixer = mixer_new(palettes[p]);

		for (uint32_t level = 0; level <= 255; level++) {
			int shares[PALETTE_MAX_INKS];

			mixer_mix(mixer, rgb(level * 0x010101), shares);
			assert_in_range(shares[INK_BLACK] + shares[INK_WHITE], MIX_WHOLE - 2,
			                MIX_WHOLE);
			assert_true(abs(shares[INK_WHITE] * 255 / MIX_WHOLE - (int)level) <= 12);
		}
	}
}

/* Against pure colours, this dark red would be nearly a third black. */
static void a_colour_that_an_ink_shows_takes_that_ink(void **state)
{
	CLEANUP(freep) struct mixer *mixer = mixer_new(&palette_spectra6);
	int shares[PALETTE_MAX_INKS];

	(void)state;
	mixer_mix(mixer, rgb(0xb41600), shares);
	assert_true(shares[palette_ink(&palette_spectra6, "red")] > MIX_WHOLE * 95 / 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_nearest_ink_is_the_one_a_person_would_name),
		cmocka_unit_test(every_mix_is_whole),
		cmocka_unit_test(greys_use_no_colour),
		cmocka_unit_test(a_colour_that_an_ink_shows_takes_that_ink),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
