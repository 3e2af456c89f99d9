/* SPDX-License-Identifier: MIT */
/* Panel files as owners write them: overrides, paths, odd encodings, mistakes and harm. */
#include <glob.h>
#include <string.h>
#include <sys/stat.h>

#include "check.h"
#include "common/file.h"
#include "common/log.h"
#include "panel/file/file.h"

#define SOLOMON "format = 1\ninclude = GDEQ0213B74.panel\n"
#define ULTRACHIP "format = 1\ninclude = GDEW075T7.panel\n"

static char folder[] = "/tmp/epdd-panels-XXXXXX";

static const char *path_of(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	return path;
}

static const char *put(const char *name, const char *text)
{
	struct error error;

	assert_int_equal(file_write(path_of(name), text, strlen(text), false, &error), 0);
	return path_of(name);
}

static int empty_folder(void **state __attribute__((unused)))
{
	CLEANUP(globfree) glob_t found = { 0 };

	glob(path_of("*"), 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		unlink(found.gl_pathv[i]);
	return 0;
}

static void check_refused(const char *name, const char *words)
{
	struct error error;

	if (panel_find(name, &error))
		fail_msg("accepted, though it should give: %s", words);
	if (!strstr(error.message, words))
		fail_msg("\"%s\" lacks \"%s\"", error.message, words);
}

TEST(mistakes_are_refused_with_file_and_line)
{
	static const char *const cases[][2] = {
		{ "", "x.panel: the file is empty" },
		{ "size = 40x30\n", "x.panel:1: a panel file must begin with \"format = 1\"" },
		{ "# new\nformat = 2\nsparkle = yes\n", "x.panel:2: format 2 needs a newer epdd" },
		{ "format = 1\nsize = 40x30\n", "x.panel: \"controller\" is missing" },
		{ "format = 1\ninclude = nothing.inc\n", "x.panel:2: there is no nothing.inc" },
		{ "format = 1\ninclude = ../x\n", "x.panel:2: \"include\" takes the name" },
		{ "format = 1\nturn = 0\ninclude = solomon.inc\n",
		  "x.panel:3: \"include\" must come" },
		{ SOLOMON "ful-time = 3s\n",
		  "x.panel:3: ful-time: no such key; did you mean \"full-time\"" },
		{ SOLOMON "turn = 90\nturn = 90\n",
		  "x.panel:4: \"turn\" is already set on line 3" },
		{ SOLOMON "controller = SSD9\n", "x.panel:3: controller: \"SSD9\" is none of" },
		{ SOLOMON "size = 122x250\n", "x.panel:3: size: give the long side first" },
		{ SOLOMON "size = 800x480\n", "x.panel:3: size: the controller's RAM is smaller" },
		{ SOLOMON "board = moon\n", "x.panel:3: board: " },
		{ SOLOMON "spi-speed = 50MHz\n", "x.panel:3: spi-speed: the controller cannot" },
		{ SOLOMON "full-time = 3000\n",
		  "x.panel:3: full-time: \"3000\" is longer than 2 min" },
		{ SOLOMON "grey-time = 2s\n", "x.panel:3: grey-time: it needs \"grey-codes\"" },
		{ SOLOMON "grey-codes = 00 01 01 11\n", "two levels have the code 01" },
		{ SOLOMON "grey-codes = 00 01 10 11\ngrey-time = 1s\n", "there is no [grey]" },
		{ SOLOMON "timed = 1s 1s 1s\n", "x.panel:3: timed: its last wait is shorter" },
		{ SOLOMON "[fast]\nplanes; drive 20\n", "x.panel:3: [fast] needs \"fast-time\"" },
		{ SOLOMON "[innit]\n", "x.panel:3: " },
		{ SOLOMON "[init]\n[init]\n", "x.panel:4: [init] is already given on line 3" },
		{ SOLOMON "[init]\nturn = 90\n", "x.panel:4: keys must come before" },
		{ SOLOMON "[init]\n\n0x3C 05\n", "x.panel:5: \"0x3C\" is neither a byte" },
		{ SOLOMON "[init]\n3C 5\n", "x.panel:4: \"5\" is neither a byte" },
		{ SOLOMON "[init]\nwait 5\n", "x.panel:4: more follows \"wait\"" },
		{ SOLOMON "[init]\npause 10000\n", "x.panel:4: pause, in milliseconds" },
		{ SOLOMON "[init]\n+ 00\n", "x.panel:4: \"+\" must follow a command" },
		{ SOLOMON "[init]\nselect 1\n", "x.panel:4: a SSD1680 has only one chip select" },
		{ SOLOMON "[init]\nplanes\n",
		  "x.panel:4: \"planes\" belongs in the script of a mode" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_refused(put("x.panel", cases[i][0]), cases[i][1]);
}

TEST(harmful_and_dishonest_scripts_are_refused)
{
	static const char *const cases[][2] = {
		{ SOLOMON "[init]\n3C 05\n30\n",
		  "x.panel:5: command 30 could change a SSD1680 for good" },
		{ SOLOMON "[sleep]\nB6\n10 01\n", "x.panel:4: command B6 could change" },
		{ SOLOMON "cold-below = 5\n[cold]\n2A\n", "x.panel:5: command 2A could change" },
		{ SOLOMON "[partial-init]\n36\n", "x.panel:4: command 36 could change" },
		{ SOLOMON "[wake]\n08\n", "x.panel:4: command 08 could change" },
		{ ULTRACHIP "[init]\nA0\n", "x.panel:4: command A0 could change" },
		{ SOLOMON "[partial]\nplanes\n22 FC\ndrive 20\n",
		  "x.panel:6: [partial] leaves the high voltage on" },
		{ SOLOMON "[init]\n22 C0\n20\nwait\n",
		  "x.panel:5: [init] leaves the high voltage on" },
		{ SOLOMON "[sleep]\n22 C0; 20\n10 01\n",
		  "x.panel:4: [sleep] leaves the high voltage on" },
		/* The second partial refresh runs with what the first left in register 22. */
		{ SOLOMON "[partial]\nplanes; drive 20; 22 FC\n",
		  "x.panel:4: [partial] leaves the high voltage on" },
		{ ULTRACHIP "[full]\n04; wait\nplanes; drive 12\n",
		  "x.panel:4: [full] leaves the high voltage on" },
		{ SOLOMON "[full]\nplanes; 22 B1\ndrive 20\n",
		  "x.panel:5: command 20 starts no refresh" },
		{ ULTRACHIP "[full]\nplanes\ndrive 04; 02; wait\n",
		  "x.panel:5: command 04 starts no refresh" },
		{ ULTRACHIP "[full]\nplanes\ndrive 12; 02; wait\n",
		  "x.panel:5: the high voltage is off" },
		{ SOLOMON "[full]\n22 F7; drive 20\nplanes\n",
		  "x.panel:4: \"drive\" must come after" },
		{ SOLOMON "[full]\nplanes\n",
		  "x.panel:3: [full] needs one \"planes\" and one \"drive\"" },
		{ SOLOMON "[init]\n20\n", "x.panel:4: command 20 starts a refresh here" },
		{ SOLOMON "[sleep]\n", "x.panel:3: [sleep] has no command that enters deep sleep" },
		{ SOLOMON "[sleep]\n10 00\n", "x.panel:3: [sleep] has no command" },
		{ SOLOMON "[init]\n10 01\n", "x.panel:4: only [sleep] may" },
		{ SOLOMON "[sleep]\n10 01\nwait\n", "x.panel:5: BUSY means nothing in deep sleep" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_refused(put("x.panel", cases[i][0]), cases[i][1]);
}

/* Draws on it, and returns all that was sent. */
static uint32_t traffic(const struct panel_model *model)
{
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
	uint32_t seed = 1;
	CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

	check_show(rig, MODE_FULL, frame);
	return rig->digest;
}

TEST(a_file_may_be_saved_in_any_way)
{
	static const char *const texts[] = {
		"\xef\xbb\xbf"
		"Format=1\r\n\tINCLUDE = GDEQ0213B74.panel\r\n[ Init ]\r\n01 f9 00 00 ; 3c 05;\r\n21 00 80\r\n18 80",
		SOLOMON "# 20 \xb0"
			"C\n[init] # Latin-1\n01\n+ F9 00 00\n3C 05; 21 00 80; 18 80\n",
		SOLOMON "[init]\n\xc2\xa0\xc2\xa0"
			"01\xc2\xa0"
			"F9 00 00\t# web\n3C 05\n21 00 80\n18 80\n",
	};
	const uint32_t clean = traffic(rig_model("GDEQ0213B74"));
	uint8_t wide[2 * sizeof(SOLOMON)] = { 0xff, 0xfe };
	struct error error;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		assert_int_equal(traffic(rig_model(put("x.panel", texts[i]))), clean);
	for (size_t i = 0; i < strlen(SOLOMON); i++)
		wide[2 + 2 * i] = SOLOMON[i];
	assert_int_equal(file_write(path_of("x.panel"), wide, sizeof(wide), false, &error), 0);
	assert_int_equal(traffic(rig_model("x")), clean);
	assert_int_not_equal(traffic(rig_model(put("x.panel", SOLOMON "[init]\n01 F9 00 00\n"))),
	                     clean);
}

TEST(an_override_builds_on_the_file_that_it_hides)
{
	const struct panel_model *installed = rig_model("epd4in2_V2"), *own;

	put("GDEY042T81.panel", "format = 1\ninclude = GDEY042T81.panel\nfast-time = none\n");
	own = rig_model("epd4in2_V2");
	assert_string_equal(own->path, path_of("GDEY042T81.panel"));
	assert_string_equal(own->aliases[0], "epd4in2_V2");
	assert_int_equal(own->modes, installed->modes & ~MODE_BIT(MODE_FAST));
	assert_int_equal(traffic(own), traffic(installed));
}

TEST(a_new_panel_does_not_take_the_names_of_the_one_it_includes)
{
	put("mine.panel", SOLOMON "aliases = ours\n");
	assert_string_equal(rig_model("OURS")->name, "mine");
	assert_null(rig_model("mine")->shared_names[0]);
	assert_string_equal(rig_model("GDEM0213B74")->name, "GDEQ0213B74");
}

TEST(a_damaged_file_breaks_only_its_own_panel)
{
	put("GDEW0583T7.panel", "\x01\x02 nonsense");
	put("solomon.inc", "nonsense");
	assert_int_equal(mkfifo(path_of("pipe.panel"), 0600), 0);
	check_refused("GDEW0583T7", "GDEW0583T7.panel:1: ");
	check_refused("epd5in83", "GDEW0583T7.panel:1: ");
	check_refused("pipe", "pipe.panel is not a plain file");
	/* Their installed files include the two that are damaged here. */
	assert_string_equal(rig_model("epd5in83bc")->name, "GDEW0583Z21");
	assert_string_equal(rig_model("epd2in13_V4")->name, "GDEY0213B74");
}

TEST(only_a_change_gives_a_new_model)
{
	const struct panel_model *first;

	put("base.inc", SOLOMON);
	first = rig_model(put("x.panel", "format = 1\ninclude = base.inc\n"));
	assert_ptr_equal(rig_model("x"), first);
	put("base.inc", SOLOMON "full-time = 4s\n");
	assert_int_equal(rig_model("x")->waveform[MODE_FULL], 4 * SECOND);
	assert_int_equal(first->waveform[MODE_FULL], 3 * SECOND);
}

TEST(sizes_have_limits)
{
	static char text[PANEL_FILE_LIMIT + 100];
	static const char *const cases[][3] = {
		{ SOLOMON "[init]\n32", " 00", "at most 256 bytes" },
		{ SOLOMON "[init]\n", "wait\n", "at most 128 steps" },
		{ SOLOMON "aliases =", " a", "at most 16 names" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *end = stpcpy(text, cases[i][0]);

		for (int k = 0; k < 257; k++)
			end = stpcpy(end, cases[i][1]);
		check_refused(put("x.panel", text), cases[i][2]);
	}
	memset(text, '\n', sizeof(text) - 1);
	check_refused(put("x.panel", text), "64 KiB");
	put("a.inc", "format = 1\ninclude = x.panel\n");
	check_refused(put("x.panel", "format = 1\ninclude = a.inc\n"), "include each other");
}

TEST(the_debug_log_has_each_command_and_busy_time)
{
	const int saved = dup(STDERR_FILENO);
	CLEANUP(fclosep) FILE *file = fopen(path_of("log"), "w+e");
	char text[4096] = "";

	dup2(fileno(file), STDERR_FILENO);
	log_set_debug(true);
	traffic(rig_model("GDEQ0213B74"));
	log_set_debug(false);
	dup2(saved, STDERR_FILENO);
	close(saved);
	assert_true(pread(fileno(file), text, sizeof(text) - 1, 0) > 0);
	assert_non_null(strstr(text, "GDEQ0213B74: reset, low for 2.0 ms\n"));
	assert_non_null(strstr(text, "GDEQ0213B74: 01 F9 00 00\n"));
	assert_non_null(strstr(text, " ... (4000 bytes)\n"));
	assert_non_null(strstr(text, "GDEQ0213B74: BUSY idle 3000.0 ms after command 20\n"));
}

#define CASE(name) cmocka_unit_test_teardown(name, empty_folder)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(mistakes_are_refused_with_file_and_line),
		CASE(harmful_and_dishonest_scripts_are_refused),
		CASE(a_file_may_be_saved_in_any_way),
		CASE(an_override_builds_on_the_file_that_it_hides),
		CASE(a_new_panel_does_not_take_the_names_of_the_one_it_includes),
		CASE(a_damaged_file_breaks_only_its_own_panel),
		CASE(only_a_change_gives_a_new_model),
		CASE(sizes_have_limits),
		CASE(the_debug_log_has_each_command_and_busy_time),
	};
	int failed;

	if (!mkdtemp(folder) || setenv("EPDD_PANELS", folder, 1) < 0)
		return 1;
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	rmdir(folder);
	return failed;
}
