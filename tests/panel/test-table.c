/* SPDX-License-Identifier: MIT */
/* Checks every row of the panel table, and the ways to look one up. */
#include <errno.h>
#include <string.h>

#include "check.h"
#include "panel/plane.h"
#include "panel/script.h"
#include "panel/table.h"

/* A name that two rows claim, or that is also a shared one, fails to lead back to its row. */
static void check_name(const struct panel_model *model, const char *name)
{
	struct error error;
	char shouted[64] = "";

	for (size_t i = 0; name[i]; i++)
		shouted[i] = (char)(name[i] >= 'a' && name[i] <= 'z' ? name[i] - 32 : name[i]);
	CHECK(model, panel_find(name, &error) == model);
	CHECK(model, panel_find(shouted, &error) == model);
}

TEST(names_are_unique)
{
	for (EACH_PANEL) {
		check_name(model, model->name);
		for (const char *const *alias = model->aliases; *alias; alias++)
			check_name(model, *alias);
		CHECK(model, model->description && model->controller && model->basis);
	}
}

TEST(shared_names_are_refused_with_every_candidate)
{
	for (EACH_PANEL) {
		for (const char *const *name = model->shared_names; name && *name; name++) {
			struct error error;

			CHECK(model, !panel_find(*name, &error));
			CHECK(model, strstr(error.message, model->name));
			CHECK(model, model->tell && strstr(error.message, model->tell));
			CHECK(model, strstr(error.message, ") or "));
		}
	}
}

TEST(geometry_is_possible)
{
	for (EACH_PANEL) {
		const struct chip *chip = model->chip;
		CLEANUP(freep) struct plane *plane = plane_filled(model, 0);
		unsigned ram_columns = chip->ram_columns * (chip->cascade ? 2 : 1);

		CHECK(model, model->width >= model->height && model->height > 0);
		CHECK(model, model->turn == 0 || model->turn == 90 || model->turn == 270);
		CHECK(model, plane->row_size * 8 / MAX_OF(chip->code_bits, 1) <= ram_columns);
		CHECK(model, plane->rows <= chip->ram_rows);
		CHECK(model, !model->row_size || model->row_size == plane->row_size);
		CHECK(model, !model->bottom_up || chip->family == FAMILY_SOLOMON);
		CHECK(model, !chip->cascade || panel_columns(model) % 8 == 0);
		CHECK(model, model->palette->count <= 3 || chip->family == FAMILY_PACKED);
	}
}

TEST(limits_are_sane)
{
	for (EACH_PANEL) {
		CHECK(model, model->spi_default_hz > 0);
		CHECK(model, model->spi_default_hz <= model->spi_max_hz);
		CHECK(model, model->min_celsius < model->max_celsius);
		CHECK(model, model->busy_timeout >= model->waveform[MODE_FULL] * 3 / 2);
		CHECK(model, model->waveform[MODE_FAST] < model->waveform[MODE_FULL]);
		CHECK(model, model->partial || model->min_interval == 180 * SECOND);
		CHECK(model, !model->partial || model->palette->count == 2);
		CHECK(model, !model->partial || model->chip->family != FAMILY_PACKED);
	}
}

/* Returns how many steps of one kind a script has. */
static unsigned check_script(const struct panel_model *model, const char *script,
                             enum step_kind kind)
{
	unsigned count = 0;
	struct step step;
	int r;

	CHECK(model, script);
	while ((r = script_next(&script, &step)) > 0) {
		if (step.kind == STEP_SEND || step.kind == STEP_DRIVE)
			CHECK(model,
			      !chip_forbids(model->chip, step.command, step.data, step.size));
		count += step.kind == kind;
	}
	CHECK(model, r == 0);
	return count;
}

TEST(scripts_parse_and_spare_otp)
{
	for (EACH_PANEL) {
		CHECK(model, check_script(model, model->init, STEP_PLANES) == 0);
		CHECK(model, check_script(model, model->cold ? model->cold : "", STEP_PLANES) == 0);
		CHECK(model, check_script(model, model->sleep, STEP_WAIT) == 0);
		CHECK(model, model->full);
		for (enum mode mode = MODE_PARTIAL; mode <= MODE_FULL; mode++) {
			const char *script = panel_script(model, mode);

			CHECK(model, !script == !(model->modes & MODE_BIT(mode)));
			CHECK(model, !script || check_script(model, script, STEP_PLANES) == 1);
			CHECK(model, !script || check_script(model, script, STEP_DRIVE) == 1);
		}
	}
}

TEST(faulty_scripts_are_refused)
{
	static const char *const faulty[] = {
		"2",      "22 F",        "22 F70",
		"22 f7",  "22F7",        "; 20",
		"wait 5", "pause",       "drive",
		"plane",  "pause 10000", "20 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00",
	};

	for (size_t i = 0; i < ARRAY_SIZE(faulty); i++) {
		const char *script = faulty[i];
		struct step step;

		assert_int_equal(script_next(&script, &step), -EINVAL);
	}
}

TEST(waveshare_names_mean_what_its_library_means)
{
	static const char *const pairs[][2] = {
		{ "epd7in5_V2", "GDEY075T7" },
		{ "epd7in5_V2_old", "GDEW075T7" },
		{ "epd5in83", "GDEW0583T7" },
		{ "epd5in83_V2", "GDEQ0583T31" },
		{ "epd5in83bc", "GDEW0583Z21" },
		{ "epd2in13_V4", "GDEY0213B74" },
		{ "2in13_v4", "GDEY0213B74" },
		{ "epd2in9_V2", "epd2in9_V2" },
		{ "epd2in13g", "GDEY0213F51" },
		{ "epd4in2b_V2_old", "GDEQ042Z21" },
		{ "GDEY029T94", "WAA0290A2ADA8NXX000" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		assert_string_equal(rig_model(pairs[i][0])->name, pairs[i][1]);
}

TEST(wrong_names_get_help)
{
	static const char *const pairs[][2] = {
		{ "GDEY0579T39", "did you mean GDEY0579T93?" },
		{ "B74", "did you mean GDEQ0213B74 or GDEY0213B74?" },
		{ "7in5_V2", "choose GDEY075T7 (made after September 2023" },
		{ "epd4in2b_V2", "ambiguous" },
		{ "epd2in7",
		  "driven differently. See if its label or sticker matches epd2in7_V2." },
		{ "epd2in13v4", "did you mean epd2in13_V4?" },
		{ "epd2in13d", "no Waveshare module of that name is supported" },
		{ "", "\"epdctl panels\" lists them all" },
		{ "%s%n\033[2J", "unknown panel \"%s%n?[2J\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		struct error error;

		assert_null(panel_find(pairs[i][0], &error));
		if (!strstr(error.message, pairs[i][1]))
			fail_msg("%s", error.message);
	}
}

TEST(inky_ids_find_their_rows)
{
	static const char *const names[300] = {
		[14] = "inky-impression-5.7",
		[15] = "inky-impression-4-acep",
		[16] = "inky-impression-4-acep",
		[17] = "inky-what-black",
		[18] = "inky-what-red",
		[19] = "inky-what-yellow",
		[20] = "inky-impression-7.3-acep",
		[22] = "inky-impression-7.3-spectra",
		[23] = "inky-phat-red-yellow",
		[24] = "inky-what-red-yellow",
		[25] = "inky-impression-4-spectra",
		[26] = "inky-impression-7.3-spectra",
	};

	for (unsigned id = 0; id < ARRAY_SIZE(names); id++)
		assert_ptr_equal(panel_for_inky_id(id), names[id] ? rig_model(names[id]) : NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_are_unique),
		cmocka_unit_test(shared_names_are_refused_with_every_candidate),
		cmocka_unit_test(geometry_is_possible),
		cmocka_unit_test(limits_are_sane),
		cmocka_unit_test(scripts_parse_and_spare_otp),
		cmocka_unit_test(faulty_scripts_are_refused),
		cmocka_unit_test(waveshare_names_mean_what_its_library_means),
		cmocka_unit_test(wrong_names_get_help),
		cmocka_unit_test(inky_ids_find_their_rows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
