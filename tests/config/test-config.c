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

static void keys_override_presets_in_any_order(void **state)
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

static void the_board_follows_from_the_panel(void **state)
{
	static const char *const cases[][2] = {
		{ "[display a]\npanel = inky-impression-5.7", "27" },
		{ "[display a]\npanel = adafruit-2in13-ssd1680", "27" },
		{ "[display a]\npanel = inky-impression-5.7\nboard = waveshare", "17" },
		{ "[display a]\npanel = epd2in13_V4", "17" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(freep) struct config *config = config_from(cases[i][0]);

		assert_string_equal(config->displays[0].wiring.lines[LINE_RESET], cases[i][1]);
	}
}

static struct policy_rules rules_from(const char *text)
{
	CLEANUP(freep) struct config *config = config_from(text);

	return config->displays[0].rules;
}

static void a_burst_is_allowed_unless_the_owner_or_the_datasheet_sets_the_rest(void **state)
{
	(void)state;
	assert_int_equal(rules_from("[display a]\npanel = epd7in3e").burst, 5);
	assert_int_equal(rules_from("[display a]\npanel = epd7in3e\nmin-interval = 3min").burst, 1);
	assert_int_equal(
		rules_from("[display a]\nburst = 3\npanel = epd7in3e\nmin-interval = 1h").burst, 3);
	assert_int_equal(rules_from("[display a]\npanel = GDEW0154T8").burst, 1);
}

static void modes_switch_off_all_but_full(void **state)
{
	(void)state;
	assert_int_equal(rules_from("[display a]\npanel = epd7in5_V2\nmodes = full").modes,
	                 MODE_BIT(MODE_FULL));
	assert_int_equal(rules_from("[display a]\npanel = epd7in5_V2\nmodes = Fast").modes,
	                 MODE_BIT(MODE_FULL) | MODE_BIT(MODE_FAST));
	assert_int_equal(rules_from("[display a]\npanel = epd7in5_V2\nmodes = full, partial").modes,
	                 MODE_BIT(MODE_FULL) | MODE_BIT(MODE_PARTIAL));
}

static void vcom_is_read_as_printed_or_refused(void **state)
{
	static const char *const right[] = { "-1.52", "-1.52V", "-1,52 v", "\u22121.520" };
	static const char *const wrong[] = { "1.52", "-152",    "-15.2",   "-0.152", "-1520",
		                             "-1",   "-1.",     "-0.0",    "-",      "",
		                             "-4.5", "-1.5204", "-1.52mV", "auto" };
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(right); i++) {
		unsigned millivolts = 0;

		assert_int_equal(vcom_parse(right[i], &millivolts, &error), 0);
		assert_int_equal(millivolts, 1520);
	}
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		assert_int_equal(vcom_parse(wrong[i], &(unsigned){ 0 }, &error), -EINVAL);
		assert_non_null(strstr(error.message, "flat cable"));
	}
}

static void displays_need_chip_selects_of_their_own(void **state)
{
	static const struct {
		const char *first, *second;
		bool shared;
	} cases[] = {
		{ "", "", true },
		{ "", "spi = /dev//spidev0.0", true },
		{ "cs = none", "spi = /dev/x/.././spidev0.0\ncs = none", true },
		{ "", "cs = 12", true },
		{ "cs = 12", "", true },
		{ "cs = 12", "cs = GPIO12\ngpiochip = pinctrl-rp1", true },
		{ "", "spi = /dev/spidev0.1\ncs = 8", true },
		{ "cs = 7", "spi = /dev/spidev0.1", true },
		{ "spi = /dev/spidev1.0", "spi = /dev/spidev1.0\ngpiochip = other", true },
		{ "", "simulate = yes", false },
		{ "", "spi = /dev/spidev0.1", false },
		{ "board = inky", "spi = /dev/spidev0.1\nboard = inky", false },
		{ "cs = 12", "cs = 13", false },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(freep) struct config *config = NULL;
		struct error error = { "" };
		char text[512];

		snprintf(
			text, sizeof(text),
			HEAD
			"%s\n[display b]\npanel = GDEQ0213B74\ndc = 4\nreset = 5\nbusy = 6\npower = none\n%s",
			cases[i].first, cases[i].second);

		const int r =
			config_parse("c", (const uint8_t *)text, strlen(text), &config, &error);
		if (cases[i].shared ? r == 0 || !strstr(error.message, "share a chip select")
		                    : r < 0)
			fail_msg("case %zu: <%s>", i, error.message);
	}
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
		{ HEAD "burst = 0", ":3: burst: " },
		{ HEAD "modes = full, quick", ":3: modes: " },
		{ "[display a]\npanel = epd7in3e\nmodes = partial", "has no partial refresh" },
		{ "[display a]\npanel = epd7in3e\ngreys = 4", ":3: greys: " },
		{ HEAD "cs2 = 7", "only one chip select" },
		{ HEAD "vcom = -1.52", "only an IT8951" },
		{ HEAD "busy-mode = time", "timed" },
		{ HEAD "busy-mode = timed", "no fixed waits" },
		{ "[display a]\npanel = it8951-6in",
		  ":1: display \"a\" has no \"vcom\"; copy the voltage" },
		{ "[display a]\npanel = it8951-6in\nvcom = -15.2", ":3: vcom: " },
		{ "[display a]\npanel = it8951-6in\ninterface = 3-wire", "no 3-wire mode" },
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
		cmocka_unit_test(keys_override_presets_in_any_order),
		cmocka_unit_test(the_board_follows_from_the_panel),
		cmocka_unit_test(
			a_burst_is_allowed_unless_the_owner_or_the_datasheet_sets_the_rest),
		cmocka_unit_test(modes_switch_off_all_but_full),
		cmocka_unit_test(vcom_is_read_as_printed_or_refused),
		cmocka_unit_test(displays_need_chip_selects_of_their_own),
		cmocka_unit_test(files_read_the_same_however_they_were_saved),
		cmocka_unit_test(a_long_comment_is_only_a_comment),
		cmocka_unit_test(mistakes_are_named_with_their_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
