/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "common/options.h"

#define ALL_GROUPS (~0U)

static struct options options;
static struct error error;

static void durations_read_like_systemd_s(void **state)
{
	static const struct {
		const char *text;
		uint64_t value;
	} good[] = {
		{ "0", 0 },
		{ "90", 90 * SECOND },
		{ "500ms", 500 * MSEC },
		{ " 3 MIN ", 3 * MINUTE },
		{ "1h 30min", 90 * MINUTE },
		{ "1.5s", 1500 * MSEC },
		{ "1,5s", 1500 * MSEC },
		{ "2d", 2 * DAY },
	};
	static const char *const bad[] = {
		"", "-1", "s", "1.", "1,500s", "3 parsecs", "1e9", "999999999999w", "3000d 3000d",
	};
	uint64_t value;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_int_equal(parse_duration(good[i].text, &value, &error), 0);
		assert_int_equal(value, good[i].value);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(parse_duration(bad[i], &value, &error), -EINVAL);
}

static void durations_print_briefly(void **state)
{
	char buffer[32];

	(void)state;
	assert_string_equal(format_duration(buffer, 450 * MSEC), "450 ms");
	assert_string_equal(format_duration(buffer, 59600 * MSEC), "1 min");
	assert_string_equal(format_duration(buffer, 150 * SECOND), "2 min 30 s");
	assert_string_equal(format_duration(buffer, DAY), "24 h");
}

static void colours_are_inks_or_hexadecimal(void **state)
{
	(void)state;
	options_init(&options);
	assert_int_equal(options_set(&options, ALL_GROUPS, "color", "Red", &error), 0);
	assert_string_equal(options.color.ink, "red");
	assert_int_equal(options_set(&options, ALL_GROUPS, "color", "#1aF", &error), 0);
	assert_string_equal(options.color.ink, "");
	assert_memory_equal(&options.color.rgb, "\x11\xaa\xff", 3);
	assert_int_equal(options_set(&options, ALL_GROUPS, "background", "none", &error), 0);
	assert_true(options.background.transparent);
}

static void factors_are_percentages_or_multiples(void **state)
{
	static const char *const same[] = { "120%", "1.2", "1,2", " 120 % ", "1.20" };
	static const char *const bad[] = { "120", "401%", "-1", "", "%", "1.2x" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(same); i++) {
		options_init(&options);
		assert_int_equal(options_set(&options, ALL_GROUPS, "contrast", same[i], &error), 0);
		assert_int_equal(options.contrast, 120);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(options_set(&options, ALL_GROUPS, "contrast", bad[i], &error),
		                 -EINVAL);
}

static void a_warning_is_said_once(void **state)
{
	struct error warning = { "" };

	(void)state;
	warning_add(&warning, "no %s", "glyph");
	warning_add(&warning, "hidden\n");
	warning_add(&warning, "no glyph");
	assert_string_equal(warning.message, "no glyph. hidden?");
	for (int i = 0; i < 100; i++)
		warning_add(&warning, "link %d is lost", i);
	assert_string_equal(strrchr(warning.message, '.') - strlen("is lost"),
	                    "is lost. More warnings are left out");
}

static void a_negative_turn_goes_the_other_way(void **state)
{
	unsigned degrees = 0;

	(void)state;
	assert_int_equal(parse_rotation("-90", &degrees, &error), 0);
	assert_int_equal(degrees, 270);
}

static void the_last_set_of_a_name_wins(void **state)
{
	static const char *const sets[] = { "a=1", "ab=x=y", "a=" };
	int r = 0;

	(void)state;
	options_init(&options);
	for (size_t i = 0; i < ARRAY_SIZE(sets); i++)
		assert_int_equal(options_set(&options, OPTIONS_IMAGE, "set", sets[i], &error), 0);
	assert_string_equal(options_lookup_set(&options, "a", 1), "");
	assert_string_equal(options_lookup_set(&options, "ab", 2), "x=y");
	assert_null(options_lookup_set(&options, "b", 1));
	while (r == 0)
		r = options_set(&options, OPTIONS_IMAGE, "set", "name=text", &error);
	assert_int_equal(r, -EFBIG);
}

static void bad_values_name_the_cause(void **state)
{
	static const char *const cases[][3] = {
		{ "colour", "red", "did you mean \"color\"?" },
		{ "nonsense", "1", "these apply here: mode, merge" },
		{ "dither", "atkinsn", "did you mean \"atkinson\"?" },
		{ "region", "10x10+5", "WxH+X+Y" },
		{ "region", "10x10-1", "WxH+X+Y" },
		{ "region", "4294967297x1", "WxH+X+Y" },
		{ "region", "0x10", "empty" },
		{ "size", "50000", "4 to 2000" },
		{ "z", "1.5", "whole number" },
		{ "color", "#12345", "#RRGGBB" },
		{ "color", "#RRGGBB", "hexadecimal" },
		{ "color", "transparent", "orange or #RRGGBB" },
		{ "rotate", "45", "0, 90, 180 or 270" },
		{ "merge", "maybe", "neither yes nor no" },
		{ "set", "price", "NAME=TEXT" },
		{ "layer", "\x1b[2J\xff", "\"?[2J?\" is not a name" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		options_init(&options);
		assert_int_equal(
			options_set(&options, ALL_GROUPS, cases[i][0], cases[i][1], &error),
			-EINVAL);
		if (!strstr(error.message, cases[i][2]))
			fail_msg("no <%s> in <%s>", cases[i][2], error.message);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(durations_read_like_systemd_s),
		cmocka_unit_test(colours_are_inks_or_hexadecimal),
		cmocka_unit_test(factors_are_percentages_or_multiples),
		cmocka_unit_test(a_warning_is_said_once),
		cmocka_unit_test(a_negative_turn_goes_the_other_way),
		cmocka_unit_test(the_last_set_of_a_name_wins),
		cmocka_unit_test(bad_values_name_the_cause),
		cmocka_unit_test(durations_print_briefly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
