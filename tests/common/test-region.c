/* SPDX-License-Identifier: MIT */
/* Regions from what is typed to pixels. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "common/parse.h"

static struct error error;

static int place(const char *text, unsigned width, unsigned height, struct rect *area)
{
	struct region region;
	const int r = parse_region(text, &region, &error);

	return r < 0 ? r : region_place(region, width, height, area, &error);
}

static void each_form_lands_where_it_says(void **state)
{
	static const struct {
		const char *text;
		struct rect area;
	} cases[] = {
		{ "120x40+130+0", { 130, 0, 120, 40 } },
		{ " 120X40 ", { 0, 0, 120, 40 } },
		{ "120x40-0-0", { 680, 440, 120, 40 } },
		{ "120x40+5-7", { 5, 433, 120, 40 } },
		{ "50%x25%+0+0", { 0, 0, 400, 120 } },
		{ "100%x30+0-0", { 0, 450, 800, 30 } },
		{ "12.5%x12,5%-10%+50%", { 620, 240, 100, 60 } },
	};
	struct rect area;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(place(cases[i].text, 800, 480, &area), 0);
		assert_memory_equal(&area, &cases[i].area, sizeof(area));
	}
}

static void shares_that_meet_leave_no_gap_at_any_size(void **state)
{
	struct rect left = { 0 }, middle = { 0 }, right = { 0 };

	(void)state;
	for (unsigned width = 10; width < 2000; width++) {
		assert_int_equal(place("33.3%x1+0+0", width, 1, &left), 0);
		assert_int_equal(place("16.7%x1+33.3%+0", width, 1, &middle), 0);
		assert_int_equal(place("50%x1-0+0", width, 1, &right), 0);
		assert_int_equal(left.width, middle.x);
		assert_int_equal(middle.x + middle.width, right.x);
		assert_int_equal(right.x + right.width, width);
	}
}

static void a_bad_region_names_its_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "101%x10", "outside" },     { "251x10-0-0", "outside" },
		{ "10x10-241+0", "outside" }, { "4294967295x1+4294967295+0", "outside" },
		{ "0.1%x10", "under one" },   { "0%x10", "empty" },
		{ "1.5x10", "not a region" }, { "%x10", "not a region" },
		{ "5.%x10", "not a region" }, { "10x10+-1+0", "not a region" },
		{ "10x", "not a region" },    { "999999999999%x1", "not a region" },
	};
	struct rect area;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(place(cases[i][0], 250, 122, &area), -EINVAL);
		assert_non_null(strstr(error.message, cases[i][1]));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_form_lands_where_it_says),
		cmocka_unit_test(shares_that_meet_leave_no_gap_at_any_size),
		cmocka_unit_test(a_bad_region_names_its_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
