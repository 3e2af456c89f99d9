/* SPDX-License-Identifier: MIT */
/* What only two-plane UltraChip controllers have: their tables, and refreshes within a window. */
#include <errno.h>
#include <string.h>

#include "check.h"
#include "panel/family/ultrachip.h"
#include "panel/file/file.h"
#include "panel/sim/core.h"

#define TO_BLACK 0x23

enum harm {
	SHORTEN,
	ALTER,
};

static bool is_ultrachip(const struct panel_model *model)
{
	return model->chip->family == &family_ultrachip;
}

static struct panel_file *copy_of(const struct panel_model *model)
{
	struct panel_file *copy = NULL;
	struct error error;

	CHECK(model, panel_file_load(model->path, NULL, 0, &copy, &error) == 0);
	return copy;
}

/* Draws with a copy of the panel in which one step of a waveform is spoilt, on the true glass. */
static void check_refused(const struct panel_model *model, enum mode waveform, uint8_t command,
                          enum harm harm)
{
	CLEANUP(panel_file_freep) struct panel_file *copy = copy_of(model);
	struct step *step = (struct step *)sim_last_sent(&copy->model, waveform, command);
	const bool grey = waveform == MODE_GREY;
	CLEANUP(frame_unrefp)
	struct frame *frame = frame_new(model->width, model->height, grey ? 2 : INK_BLACK);
	CLEANUP(rig_freep) struct rig *rig = NULL;

	if (!step)
		return;
	rig = rig_new_mismatched(grey ? &copy->with_greys : &copy->model, model, SIM_PLANES_SWAP);
	rig->shown = frame_new(model->width, model->height, INK_WHITE);
	if (harm == SHORTEN)
		step->size = model->chip->table_size - 1;
	else
		step->data[MIN_OF(step->size - 1, 1U)] ^= 0x10;
	rig_show(rig, grey ? MODE_FULL : waveform, frame);
	CHECK(model, strstr(sim_status(rig->sim).last_report.message,
	                    harm == SHORTEN ? "incomplete" : "not one of this glass"));
	CHECK(model, rig_wrong_pixels(rig, frame) == frame_size(frame));
}

TEST(the_simulator_refuses_a_short_or_foreign_table)
{
	static const uint8_t parts[] = { 0x20, 0x21, 0x22, 0x23, 0x24, 0x27, 0x01, 0x30, 0x82 };
	unsigned waveforms = 0;

	for (EACH_SCRIPTED_PANEL) {
		for (enum mode waveform = MODE_PARTIAL;
		     is_ultrachip(model) && waveform <= MODE_GREY; waveform++) {
			if (!model->waveform[waveform] || !sim_last_sent(model, waveform, TO_BLACK))
				continue;
			check_refused(model, waveform, TO_BLACK, SHORTEN);
			for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
				check_refused(model, waveform, parts[i], ALTER);
			waveforms++;
		}
	}
	assert_true(waveforms >= 14);
}

TEST(glass_with_stored_waveforms_takes_no_table)
{
	CLEANUP(rig_freep)
	struct rig *rig =
		rig_new_mismatched(rig_model("epd2in13d"), rig_model("epd2in9d"), SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp)
	struct frame *frame = frame_new(rig->model->width, rig->model->height, INK_BLACK);

	rig_show(rig, MODE_FULL, frame);
	assert_non_null(strstr(sim_status(rig->sim).last_report.message, "not one of this glass"));
	assert_int_equal(sim_status(rig->sim).refreshes, 0);
}

/* Even a file's own tables are played: with these two exchanged, no pixel turns black. */
TEST(the_tables_decide_the_picture)
{
	CLEANUP(panel_file_freep) struct panel_file *copy = copy_of(rig_model("epd2in13d"));
	struct step *to_white = (struct step *)sim_last_sent(&copy->model, MODE_PARTIAL, 0x22);
	struct step *to_black = (struct step *)sim_last_sent(&copy->model, MODE_PARTIAL, TO_BLACK);
	CLEANUP(rig_freep) struct rig *rig = rig_new(&copy->model, SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp)
	struct frame *frame = frame_new(copy->model.width, copy->model.height, INK_BLACK);

	to_white->command = TO_BLACK;
	to_black->command = 0x22;
	rig->shown = frame_new(frame->width, frame->height, INK_WHITE);
	assert_int_equal(rig_show(rig, MODE_PARTIAL, frame), 0);
	assert_int_equal(rig_wrong_pixels(rig, frame), frame_size(frame));
}

TEST(a_file_with_a_short_table_is_refused)
{
	CLEANUP(panel_file_freep) struct panel_file *copy = copy_of(rig_model("epd4in2"));
	struct error error;

	((struct step *)sim_last_sent(&copy->model, MODE_GREY, TO_BLACK))->size = 36;
	assert_int_equal(panel_check_scripts(&copy->model, &error), -EINVAL);
	assert_non_null(strstr(error.message, "table 23 has 36 bytes, but a UC8176 needs 42"));
}

/* On a UC8159 the same command opens the waveform flash, so its first byte is always 00. */
TEST(command_65_may_only_set_the_origin)
{
	static const uint8_t origin[4] = { 0 }, flash[4] = { 1 };
	const struct chip *planes = rig_model("epd7in5_V2")->chip,
			  *codes = rig_model("GDEW0583T7")->chip;

	assert_false(ultrachip_forbids(planes, 0x65, origin, sizeof(origin)));
	assert_true(ultrachip_forbids(planes, 0x65, flash, sizeof(flash)));
	assert_true(ultrachip_forbids(planes, 0x65, flash, 1));
	assert_true(ultrachip_forbids(codes, 0x65, origin, sizeof(origin)));
}

static void count_planes(struct rig *rig, uint8_t command, const uint8_t *data, size_t size)
{
	(void)data;
	if (command == UC_FIRST_PLANE || command == UC_SECOND_PLANE)
		*(size_t *)rig->context += size;
}

TEST(a_small_change_out_of_deep_sleep_sends_only_its_window)
{
	static const char *const panels[] = { "epd7in5_V2", "epd7in5_V2_old", "epd5in83_V2",
		                              "epd2in13d",  "epd1in02",       "GDEW0154T8" };
	uint32_t seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(panels); i++) {
		for (enum sim_planes planes = 0; planes <= SIM_PLANES_KEEP; planes++) {
			const struct panel_model *model = rig_model(panels[i]);
			CLEANUP(rig_freep) struct rig *rig = rig_new(model, planes);
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);
			size_t bytes = 0;

			check_show(rig, MODE_FULL, frame);
			check_sleep(rig);
			scribble(frame, (struct rect){ 37, 13, 40, 24 }, 2, &seed);
			rig->on_send = count_planes;
			rig->context = &bytes;
			check_show(rig, MODE_PARTIAL, frame);
			/* Two planes, each a byte wider than the change, whichever way it is
			 * turned. */
			CHECK(model, bytes == (model->turn ? 2 * 4 * 40 : 2 * 6 * 24));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_simulator_refuses_a_short_or_foreign_table),
		cmocka_unit_test(glass_with_stored_waveforms_takes_no_table),
		cmocka_unit_test(the_tables_decide_the_picture),
		cmocka_unit_test(a_file_with_a_short_table_is_refused),
		cmocka_unit_test(command_65_may_only_set_the_origin),
		cmocka_unit_test(a_small_change_out_of_deep_sleep_sends_only_its_window),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
