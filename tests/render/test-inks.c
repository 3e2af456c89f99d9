/* SPDX-License-Identifier: MIT */
/* The nearest ink, and the mixes of the colour palettes. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "render/dither/mixer.h"
#include "render/ink.h"

static const struct palette *const palettes[] = {
	&palette_red, &palette_yellow, &palette_four, &palette_spectra6, &palette_acep,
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
		{ &palette_acep, 0x909090, "white" },    { &palette_grey4, 0x606060, "grey5" },
		{ &palette_grey4, 0xd8d8d8, "white" },   { &palette_grey16, 0xff0000, "grey5" },
		{ &palette_grey16, 0x0a0a0a, "grey1" },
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
	for (size_t p = 0; p < 2 * ARRAY_SIZE(palettes); p++) {
		CLEANUP(freep) struct mixer *mixer = mixer_new(palettes[p / 2], p % 2);

		for (uint32_t color = 0; color <= 0xffffff; color += 4095) {
			const mix shares = mixer_mix(mixer, rgb(color), color % MIXER_STEP);
			int total = 0;

			for (unsigned i = 0; i < palettes[p / 2]->count; i++) {
				assert_in_range(shares[i], 0, MIX_WHOLE);
				total += shares[i];
			}
			assert_int_equal(total, MIX_WHOLE);
		}
	}
}

static void greys_use_no_colour_and_the_ends_one_ink(void **state)
{
	(void)state;
	for (size_t p = 0; p < ARRAY_SIZE(palettes); p++) {
		CLEANUP(freep) struct mixer *mixer = mixer_new(palettes[p], false);

		for (uint32_t level = 0; level <= 255; level++) {
			int white = 0;

			for (unsigned jitter = 0; jitter < MIXER_STEP; jitter++) {
				const mix shares = mixer_mix(mixer, rgb(level * 0x010101), jitter);

				assert_int_equal(shares[INK_BLACK] + shares[INK_WHITE], MIX_WHOLE);
				white += shares[INK_WHITE];
			}
			assert_true(abs(white * 255 / MIX_WHOLE / MIXER_STEP - (int)level) <= 12);
			if (level <= 10 || level >= 245)
				assert_int_equal(white, level <= 10 ? 0 : MIX_WHOLE * MIXER_STEP);
		}
	}
}

/* Against pure colours, this dark red would be nearly a third black. */
static void a_colour_that_an_ink_shows_takes_that_ink(void **state)
{
	CLEANUP(freep) struct mixer *mixer = mixer_new(&palette_spectra6, false);
	const mix shares = mixer_mix(mixer, rgb(0xb41600), 0);

	(void)state;
	assert_true(shares[palette_ink(&palette_spectra6, "red")] > MIX_WHOLE * 95 / 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_nearest_ink_is_the_one_a_person_would_name),
		cmocka_unit_test(every_mix_is_whole),
		cmocka_unit_test(greys_use_no_colour_and_the_ends_one_ink),
		cmocka_unit_test(a_colour_that_an_ink_shows_takes_that_ink),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
