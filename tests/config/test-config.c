/* SPDX-License-Identifier: MIT */
#include <errno.h>

#include "../daemon/fixture.h"

#define HEAD "[display main]\npanel = GDEQ0213B74\n"

static void only_the_panel_is_required(void **state)
{
	CLEANUP(freep) struct config *config = config_from("[display main]\npanel = gdew0154t8");
	const struct display_config *display = &config->displays[0];

	(void)state;
	assert_string_equal(display->model->name, "GDEW0154T8");
	assert_string_equal(display->wiring.spi, "/dev/spidev0.0");
	assert_string_equal(display->wiring.lines[LINE_POWER], "18");
	assert_int_equal(display->simulate, SIMULATE_NO);
	assert_int_equal(display->rules.full_after, 5);
	assert_int_equal(display->rules.settle, 90 * SECOND);
	assert_int_equal(display->rules.min_interval, 180 * SECOND);
	assert_int_equal(display->rules.refresh_every, 24 * HOUR);
	assert_int_equal(display->rules.sleep_after, 2 * SECOND);
}

static void keys_outrank_presets_in_any_order(void **state)
{
	CLEANUP(freep)
	struct config *config = config_from(
		"[display a]\ndc = GPIO5\nmin-interval = 1s\nspi-speed = 2.5MHz\nmargin = 1, 2\n"
		"refresh-every = 0\nsettle = never\nboard = inky\npanel = GDEW0154T8\n");
	const struct display_config *display = &config->displays[0];

	(void)state;
	assert_string_equal(display->wiring.lines[LINE_DC], "GPIO5");
	assert_string_equal(display->wiring.lines[LINE_RESET], "27");
	assert_int_equal(display->wiring.spi_hz, 2500000);
	assert_int_equal(display->rules.min_interval, SECOND);
	assert_true(display->rules.refresh_every == NEVER && display->rules.settle == NEVER);
	assert_int_equal(view_area(&display->view, display->model).width, 148);
	assert_int_equal(view_area(&display->view, display->model).height, 150);
}

static void expect_like_clean(const void *data, size_t size)
{
	CLEANUP(freep) struct config *clean = config_from(HEAD "rotate = 90\npower = none\n");
	CLEANUP(freep) struct config *config = NULL;
	struct error error;

	assert_int_equal(config_parse("test.conf", data, size, &config, &error), 0);
	assert_string_equal(config->displays[0].name, "main");
	assert_true(config_same_hardware(&clean->displays[0], &config->displays[0]));
}

static void files_read_the_same_however_they_were_saved(void **state)
{
	static const char *const forms[] = {
		"\xef\xbb\xbf[display main]\r\npanel = GDEQ0213B74\r\nrotate = 90\r\npower = none",
		"[display main]\rpanel=GDEQ0213B74\rrotate=90\rpower=none\r",
		"  [ display  main ]\n\tpanel = GDEQ0213B74\n    rotate = 90\n\xc2\xa0power = none  \n",
		"[display main] # door\npanel = GDEQ0213B74 ; 2.13\"\nrotate = 90\t# up\npower = none #\n",
		"[DISPLAY main]\nPanel = gdeq0213b74\nROTATE = 90\nPower = NONE\n",
		"# T\xfcr\n[display]\npanel = \"GDEQ0213B74\"\nrotate: 90\npower = 'none'\n",
	};
	uint8_t utf16[256] = { 0xff, 0xfe };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		expect_like_clean(forms[i], strlen(forms[i]));
	for (size_t i = 0; forms[1][i]; i++)
		utf16[2 + 2 * i] = (uint8_t)forms[1][i];
	expect_like_clean(utf16, 2 + 2 * strlen(forms[1]));
}

static void a_long_comment_is_only_a_comment(void **state)
{
	char text[1024];

	(void)state;
	snprintf(text, sizeof(text), HEAD "# %0600d\nrotate = 90\npower = none\n", 0);
	expect_like_clean(text, strlen(text));
}

static void mistakes_are_named_with_their_line(void **state)
{
	static const char *const cases[][2] = {
		{ "", "no [display NAME] section" },
		{ "panel = x", ":1: \"panel\" is in no section" },
		{ "\n[display a]\n", ":2: display \"a\" has no \"panel\"" },
		{ "[dispaly a]\n", ":1: unknown section" },
		{ "[display auto]\n", "choose another name" },
		{ "[display ../a]\n", "not a name" },
		{ "[display a\n", ":1: a heading must end" },
		{ "[display a]\npanel = GDEQ0213B47", ":2: panel: " },
		{ HEAD "[display MAIN]", ":3: display \"MAIN\" is already on line 1" },
		{ HEAD "full_after = 3",
		  ":3: unknown key \"full_after\"; did you mean \"full-after\"?" },
		{ HEAD "rotate 90", ":3: \"rotate 90\" is not \"key = value\"" },
		{ HEAD "spi = /dev/t\xfcr", ":3: the line is in a legacy code page" },
		{ HEAD "rotate =", ":3: rotate: the value is missing" },
		{ HEAD "rotate = 0\nrotate = 90", ":4: \"rotate\" is already set on line 3" },
		{ HEAD "board = inki", "did you mean \"inky\"?" },
		{ HEAD "settle = soon", ":3: settle: \"soon\" is not a duration" },
		{ HEAD "spi-speed = 40MHz", "100kHz to 20MHz" },
		{ HEAD "margin = 61", "leaves nothing" },
		{ HEAD "margin = 1 2 3 4 5", "at most four" },
		{ HEAD "busy-timeout = 0", "out of range" },
		{ HEAD "dc = -1", ":3: dc: " },
		{ HEAD "dc = 017", "17" },
		{ HEAD "glass = a.png", "simulate = yes" },
		{ HEAD "[display b]\npanel = GDEQ0213B74",
		  ":3: \"dc\" is line 25, which display \"main\"" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct config *config = NULL;
		struct error error;

		assert_int_equal(config_parse("c", (const uint8_t *)cases[i][0],
		                              strlen(cases[i][0]), &config, &error),
		                 -EINVAL);
		if (!strstr(error.message, cases[i][1]))
			fail_msg("no <%s> in <%s>", cases[i][1], error.message);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_panel_is_required),
		cmocka_unit_test(keys_outrank_presets_in_any_order),
		cmocka_unit_test(files_read_the_same_however_they_were_saved),
		cmocka_unit_test(a_long_comment_is_only_a_comment),
		cmocka_unit_test(mistakes_are_named_with_their_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
