/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "panel/wiring.h"

static struct wiring preset(const char *name)
{
	struct wiring wiring = { .spi_hz = 1234, .three_wire = true, .gpiochip = "stale" };
	struct error error;

	assert_int_equal(wiring_from_board(&wiring, name, NULL, &error), 0);
	return wiring;
}

static void set_line(struct wiring *wiring, enum line_role role, const char *line)
{
	snprintf(wiring->lines[role], WIRING_LINE_SIZE, "%s", line);
}

static void assert_refused(const struct wiring *wiring, const char *words)
{
	struct error error;

	assert_int_equal(wiring_check(wiring, &error), -EINVAL);
	assert_non_null(strstr(error.message, words));
}

static void presets_have_their_vendors_pins(void **state)
{
	static const char *const rows[][1 + LINE_COUNT] = {
		{ "waveshare", "25", "17", "24", "18", "8", "" },
		{ "inky", "22", "27", "17", "", "8", "" },
		{ "waveshare-2cs", "25", "17", "24", "18", "8", "7" },
		{ "inky-13.3", "22", "27", "17", "", "26", "16" },
		{ "it8951", "", "17", "24", "", "8", "" },
		{ "adafruit", "22", "27", "17", "", "8", "" },
	};
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct wiring wiring = preset(rows[i][0]);

		for (size_t role = 0; role < LINE_COUNT; role++)
			assert_string_equal(wiring.lines[role], rows[i][1 + role]);
		assert_string_equal(wiring.spi, "/dev/spidev0.0");
		assert_string_equal(wiring.gpiochip, "");
		assert_false(wiring.three_wire);
		assert_int_equal(wiring.spi_hz, 1234);
		assert_int_equal(wiring_check(&wiring, &error), 0);
	}
}

static void naming_the_maker_keeps_the_panels_own_pins(void **state)
{
	struct wiring wiring = { 0 };
	struct error error;

	(void)state;
	assert_int_equal(wiring_from_board(&wiring, "inky-13.3", "inky", &error), 0);
	assert_string_equal(wiring.lines[LINE_CS2], "16");
	assert_int_equal(wiring_from_board(&wiring, "it8951", "waveshare", &error), 0);
	assert_string_equal(wiring.lines[LINE_POWER], "");
	assert_int_equal(wiring_from_board(&wiring, "inky-13.3", "waveshare", &error), 0);
	assert_refused(&wiring, "no \"cs2\" line");
	assert_int_equal(wiring_from_board(&wiring, "inky", "waveshare", &error), 0);
	assert_int_equal(wiring.reset.low_limit, 5 * MSEC);
	assert_int_equal(wiring_from_board(&wiring, "waveshare", "adafruit", &error), 0);
	assert_true(wiring.reset.low == 100 * MSEC && wiring.reset.low_limit == 0);
}

static void each_needed_line_is_asked_for(void **state)
{
	struct wiring wiring = preset("none");
	struct error error;

	(void)state;
	assert_refused(&wiring, "no \"dc\" line");
	wiring.three_wire = true;
	assert_refused(&wiring, "no \"reset\" line");
	set_line(&wiring, LINE_RESET, "GPIO5");
	assert_refused(&wiring, "no \"busy\" line");
	set_line(&wiring, LINE_BUSY, "0");
	assert_int_equal(wiring_check(&wiring, &error), 0);
}

static void a_line_serves_one_role(void **state)
{
	struct wiring wiring = preset("waveshare");
	struct error error;

	(void)state;
	wiring.cs_optional = false;
	set_line(&wiring, LINE_CS, "25");
	assert_refused(&wiring, "\"dc\" and \"cs\"");
	wiring.three_wire = true;
	assert_int_equal(wiring_check(&wiring, &error), 0);
	set_line(&wiring, LINE_RESET, "PA7");
	set_line(&wiring, LINE_POWER, "PA7");
	assert_refused(&wiring, "\"reset\" and \"power\" are both line PA7");
}

static void only_digits_make_an_offset(void **state)
{
	static const char *const names[] = { "", "GPIO17", "17a", "-1", "3V3_EN", "4294967313" };
	unsigned offset = 0;

	(void)state;
	assert_true(wiring_line_offset("017", &offset));
	assert_int_equal(offset, 17);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		assert_false(wiring_line_offset(names[i], &offset));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(presets_have_their_vendors_pins),
		cmocka_unit_test(naming_the_maker_keeps_the_panels_own_pins),
		cmocka_unit_test(each_needed_line_is_asked_for),
		cmocka_unit_test(a_line_serves_one_role),
		cmocka_unit_test(only_digits_make_an_offset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
