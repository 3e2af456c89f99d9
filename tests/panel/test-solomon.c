/* SPDX-License-Identifier: MIT */
/* What only Solomon controllers have: uploaded tables, hidden planes, and glass off the origin. */
#include <errno.h>
#include <string.h>

#include "check.h"
#include "panel/file/file.h"
#include "panel/sim/core.h"

#define TABLE 0x32

static bool is_solomon(const struct panel_model *model)
{
	return model->chip->family == &family_solomon;
}

/* Draws with a copy of the panel in which one step of a waveform is spoilt, on the true glass. */
static void check_refused(const struct panel_model *model, enum mode waveform, uint8_t command,
                          bool shorten, const char *words)
{
	CLEANUP(panel_file_freep) struct panel_file *copy = NULL;
	CLEANUP(rig_freep) struct rig *rig = NULL;
	CLEANUP(frame_unrefp)
	struct frame *frame =
		frame_new(model->width, model->height, waveform == MODE_GREY ? 2 : INK_BLACK);
	CLEANUP(frame_unrefp)
	struct frame *white = frame_new(model->width, model->height, INK_WHITE);
	struct error error;
	struct step *step;

	CHECK(model, panel_file_load(model->path, NULL, 0, &copy, &error) == 0);
	step = (struct step *)sim_last_sent(&copy->model, waveform, command);
	/* The partial refresh of a hidden old plane has no init of its own to spoil. */
	if (!step || (model->chip->hides_old_plane && waveform == MODE_PARTIAL && command != TABLE))
		return;
	rig = rig_new_mismatched(waveform == MODE_GREY ? &copy->with_greys : &copy->model, model,
	                         SIM_PLANES_SWAP);
	rig->shown = frame_ref(white);
	if (model->chip->hides_old_plane && waveform == MODE_PARTIAL)
		check_show(rig, MODE_FULL, white);
	if (shorten)
		step->size = model->chip->table_size - 1;
	else
		step->data[step->size / 2] ^= 0x10;
	rig_show(rig, waveform == MODE_GREY ? MODE_FULL : waveform, frame);
	CHECK(model, strstr(sim_status(rig->sim).last_report.message, words));
	CHECK(model, rig_wrong_pixels(rig, frame) == frame_size(frame));
}

TEST(the_simulator_refuses_a_short_or_foreign_table)
{
	unsigned tables = 0;

	for (EACH_SCRIPTED_PANEL) {
		/* Pimoroni's bare 20 loads the stored waveform over its table. */
		if (!is_solomon(model) || strcmp(model->chip->id, "SSD1608-Inky") == 0)
			continue;
		for (enum mode waveform = MODE_PARTIAL; waveform <= MODE_GREY; waveform++) {
			if (!model->waveform[waveform] || !sim_last_sent(model, waveform, TABLE))
				continue;
			check_refused(model, waveform, TABLE, true, "incomplete");
			check_refused(model, waveform, TABLE, false, "not one of this glass");
			check_refused(model, waveform, 0x04, false, "not one of this glass");
			check_refused(model, waveform, 0x2C, false, "not one of this glass");
			tables++;
		}
	}
	assert_true(tables >= 30);
}

TEST(glass_with_stored_waveforms_takes_no_table)
{
	const struct panel_model *model = rig_model("epd2in13_V3");
	CLEANUP(rig_freep)
	struct rig *rig = rig_new_mismatched(model, rig_model("epd2in13_V4"), SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp)
	struct frame *frame = frame_new(model->width, model->height, INK_BLACK);

	rig_show(rig, MODE_FULL, frame);
	assert_non_null(strstr(sim_status(rig->sim).last_report.message, "not one of this glass"));
	assert_int_equal(sim_status(rig->sim).refreshes, 0);
}

TEST(a_file_with_a_short_table_is_refused)
{
	static const char text[] = "format = 1\ninclude = epd2in13_V3.panel\n[init]\n32 00 40\n";
	struct panel_file *file = NULL;
	struct error error;

	assert_int_equal(panel_file_load("/none/x.panel", (const uint8_t *)text, strlen(text),
	                                 &file, &error),
	                 -EINVAL);
	assert_string_equal(error.message,
	                    "/none/x.panel:4: the waveform has 2 bytes, but a SSD1680 needs 153");
}

TEST(a_hidden_old_plane_is_taught_only_after_a_reset)
{
	const struct panel_model *model = rig_model("epd2in9");
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
	uint32_t seed = 1;
	CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);
	static const unsigned refreshes[] = { 2, 4, 5 };

	rig->reset_cuts_power = true;
	check_show(rig, MODE_FULL, frame);
	for (size_t i = 0; i < ARRAY_SIZE(refreshes); i++) {
		if (i == 1)
			check_sleep(rig);
		scribble(frame, (struct rect){ 9, 9, 40, 24 }, 2, &seed);
		check_show(rig, MODE_PARTIAL, frame);
		assert_int_equal(sim_status(rig->sim).refreshes, refreshes[i]);
	}
}

TEST(uploaded_waveforms_are_not_for_the_cold)
{
	for (EACH_SCRIPTED_PANEL)
		if (is_solomon(model) && sim_last_sent(model, MODE_PARTIAL, TABLE))
			CHECK(model, model->cold_modes == MODE_BIT(MODE_FULL));
}

/* Simulated time and the bytes at the default clock, so this is exact. The limits are
 * release 1.0's. */
TEST(a_small_change_out_of_deep_sleep_costs_little)
{
	static const struct {
		const char *panel;
		uint64_t overhead;
	} cases[] = { { "epd2in13_V4", 42 * MSEC },
		      { "epd4in2_V2", 86 * MSEC },
		      { "GDEY0579T93", 70 * MSEC } };
	uint32_t seed = 2;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct panel_model *model = rig_model(cases[i].panel);
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
		CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);
		uint64_t start, spent;

		rig_use_board(rig, NULL, false);
		check_show(rig, MODE_FULL, frame);
		check_sleep(rig);
		scribble(frame, (struct rect){ 9, 9, 40, 24 }, 2, &seed);
		rig_clear_log(rig);
		start = sim_status(rig->sim).now;
		check_show(rig, MODE_PARTIAL, frame);
		spent = sim_status(rig->sim).now - start +
		        SECOND * 8 * rig->bytes / model->spi_default_hz;
		assert_in_range(spent - model->waveform[MODE_PARTIAL], 0, cases[i].overhead);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_simulator_refuses_a_short_or_foreign_table),
		cmocka_unit_test(glass_with_stored_waveforms_takes_no_table),
		cmocka_unit_test(a_file_with_a_short_table_is_refused),
		cmocka_unit_test(a_hidden_old_plane_is_taught_only_after_a_reset),
		cmocka_unit_test(uploaded_waveforms_are_not_for_the_cold),
		cmocka_unit_test(a_small_change_out_of_deep_sleep_costs_little),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
