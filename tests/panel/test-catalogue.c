/* SPDX-License-Identifier: MIT */
/* Checks every installed panel, and the ways to look one up. */
#include <errno.h>
#include <string.h>

#include "check.h"
#include "panel/file/catalogue.h"

/* A name that two panels claim, or that is also a shared one, fails to lead back to its panel. */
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

TEST(every_installed_file_is_sound)
{
	CLEANUP(catalogue_close) struct catalogue catalogue = { 0 };
	struct error error;

	assert_int_equal(catalogue_open(&catalogue, &error), 0);
	for (size_t i = 0; i < catalogue.count; i++) {
		const struct panel_model *model = panel_find(catalogue.entries[i].path, &error);

		if (!model) {
			fail_msg("%s", error.message);
			return;
		}
		CHECK(model, model->description != model->name && model->diagonal && model->basis &&
		                     model->source);
		CHECK(model, model->waveform[MODE_FAST] < model->waveform[MODE_FULL] ||
		                     !runs_scripts(model));
		CHECK(model, has_partial(model) || model->min_interval == 180 * SECOND);
	}
	assert_int_equal(panel_count(), catalogue.count);
}

TEST(only_waveforms_that_read_the_sensor_suit_the_cold)
{
	assert_int_equal(rig_model("epd2in13_V4")->cold_modes,
	                 MODE_BIT(MODE_FULL) | MODE_BIT(MODE_PARTIAL));
	assert_int_equal(rig_model("epd7in5_V2")->cold_modes, MODE_BIT(MODE_FULL));
	assert_int_equal(rig_model("GDEW0154T8")->cold_modes, MODE_BIT(MODE_FULL));
}

TEST(only_three_datasheets_demand_the_rest)
{
	for (EACH_PANEL)
		CHECK(model, model->rest_required == (fnmatch("GDEW0@(154T8|583T7|583Z21)",
		                                              model->name, FNM_EXTMATCH) == 0));
}

TEST(waveshare_names_mean_what_its_library_means)
{
	static const char *const pairs[][2] = {
		{ "epd7in5_V2", "GDEY075T7" },
		{ "epd7in5_V2_old", "epd7in5_V2_old" },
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
		{ "7in5_V2", "or GDEY075T7 (made after September 2023" },
		{ "epd4in2b_V2", "ambiguous" },
		{ "epd4in26b",
		  "driven differently. See if its label or sticker matches epd4in26." },
		{ "epd2in13v4", "did you mean epd2in13_V4?" },
		{ "epd2in13z", "no Waveshare module of that name is supported" },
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

TEST(an_inky_id_leads_to_one_panel)
{
	for (EACH_PANEL)
		for (size_t i = 0; i < PANEL_MAX_INKY_IDS && model->inky_ids[i]; i++)
			CHECK(model, panel_for_inky_id(model->inky_ids[i]) == model);
	assert_ptr_equal(panel_for_inky_id(14), rig_model("inky-impression-5.7"));
	assert_ptr_equal(panel_for_inky_id(26), rig_model("inky-impression-7.3-spectra"));
	assert_null(panel_for_inky_id(0));
	assert_null(panel_for_inky_id(200));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_are_unique),
		cmocka_unit_test(shared_names_are_refused_with_every_candidate),
		cmocka_unit_test(every_installed_file_is_sound),
		cmocka_unit_test(only_waveforms_that_read_the_sensor_suit_the_cold),
		cmocka_unit_test(only_three_datasheets_demand_the_rest),
		cmocka_unit_test(waveshare_names_mean_what_its_library_means),
		cmocka_unit_test(wrong_names_get_help),
		cmocka_unit_test(an_inky_id_leads_to_one_panel),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
