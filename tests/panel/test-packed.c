/* SPDX-License-Identifier: MIT */
/* What only controllers of packed ink codes have: pairs, and a fast waveform that must be loaded.
 */
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "common/file.h"

#define PLANE 0x10

/* The one byte of a picture's planes that is not white. */
struct mark {
	uint8_t white;
	unsigned planes, count;
	unsigned plane, chips;
	size_t offset;
	uint8_t byte;
};

static void find_mark(struct rig *rig, uint8_t command, const uint8_t *data, size_t size)
{
	struct mark *mark = rig->context;

	if (command != PLANE)
		return;
	for (size_t i = 0; i < size; i++)
		if (data[i] != mark->white)
			*mark = (struct mark){ mark->white,  mark->planes, mark->count + 1,
				               mark->planes, rig->chips,   i,
				               data[i] };
	mark->planes++;
}

/* The places are worked out from the vendors' drivers, so they do not rest on the simulator. */
TEST(a_pixel_goes_to_its_own_controller_and_byte)
{
	static const struct {
		const char *name;
		unsigned x, y;
		unsigned plane, chips, offset, byte;
	} cases[] = {
		{ "epd13in3E", 1599, 0, 0, LINK_CHIP_1, 0, 0x01 },
		{ "epd13in3E", 1597, 601, 1, LINK_CHIP_2, 2 * 300, 0x10 },
		{ "inky-impression-13.3", 2, 599, 1, LINK_CHIP_2, 2 * 300, 0x01 },
		{ "epd10in85g", 679, 479, 0, LINK_CHIP_1, 480 * 170 - 1, 0x54 },
		{ "epd10in85g", 680, 1, 1, LINK_CHIP_2, 170, 0x15 },
		{ "epd5in79g", 0, 1, 0, 0, 2 * 99, 0x15 },
		{ "epd5in79g", 396, 271, 1, 0, 99, 0x15 },
		{ "epd5in79g", 791, 136, 1, 0, 272 * 99 - 1, 0x54 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct panel_model *model = rig_model(cases[i].name);
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_KEEP);
		CLEANUP(frame_unrefp)
		struct frame *frame = frame_new(model->width, model->height, INK_WHITE);
		struct mark mark = { .white = model->chip->code_bits == 4 ? 0x11 : 0x55 };

		frame->inks[cases[i].y * model->width + cases[i].x] = INK_BLACK;
		rig->on_send = find_mark;
		rig->context = &mark;
		check_show(rig, MODE_FULL, frame);
		CHECK(model, mark.planes == 2 && mark.count == 1);
		CHECK(model, mark.plane == cases[i].plane);
		CHECK(model, !model->chip->two_selects || mark.chips == cases[i].chips);
		CHECK(model, mark.offset == cases[i].offset && mark.byte == cases[i].byte);
	}
}

/* `words` is NULL for a file that must load. */
static void check_file(const char *base, const char *lines, const char *words)
{
	char path[] = "/tmp/epdd-packed-XXXXXX.panel", text[256];
	struct error error = { "" };
	int r;

	assert_int_equal(close(mkstemps(path, strlen(".panel"))), 0);
	snprintf(text, sizeof(text), "format = 1\ninclude = %s.panel\n%s\n", base, lines);
	assert_int_equal(file_write(path, text, strlen(text), false, &error), 0);
	r = panel_find(path, &error) ? 0 : -1;
	unlink(path);
	if (words ? r == 0 || !strstr(error.message, words) : r < 0)
		fail_msg("%s with \"%s\": %s", base, lines, r == 0 ? "accepted" : error.message);
}

TEST(commands_that_are_harmless_on_one_controller_stay_forbidden_on_others)
{
	check_file("epd5in79g", "[init]\nA2 02; A2 00", NULL);
	check_file("epd5in79g", "[init]\nA2 03", "for good");
	check_file("epd10in85g", "[init]\nA2 02", "for good");
	check_file("epd5in83g", "[init]\n65 00 10 00 00", NULL);
	check_file("epd5in83g", "[init]\n65 01 00 00 00", "for good");
	check_file("epd7in5", "[init]\n65 00 10 00 00", "for good");
}

TEST(a_file_cannot_leave_out_half_of_a_pair)
{
	check_file("epd5in79g", "[full]\n04; planes; A2 01; drive 12 00; A2 00; 02 00",
	           "starts no refresh");
	check_file("epd5in79g", "[full]\n04; planes; drive 12 00; A2 01; 02 00", "high voltage on");
	check_file("epd13in3E", "[full]\n04; planes; drive 12 00; select 0; 02 00",
	           "high voltage on");
	check_file("epd5in79g", "size = 788x272", "whole bytes");
	check_file("epd10in85g", "size = 1200x480\nrow-size = 340", "row-size");
}

static enum mode mode_after(const char *line)
{
	CLEANUP(sim_freep) struct sim *sim = sim_new(rig_model("epd1in54g"), SIM_PLANES_KEEP);

	play(sim, line);
	play(sim, "04; wait; 12 00; wait");
	return sim_status(sim).last_mode;
}

TEST(the_fast_waveform_needs_a_false_temperature_and_then_a_load)
{
	assert_int_equal(mode_after("E0 02; E6 5D; A5 00"), MODE_FAST);
	assert_int_equal(mode_after("E0 02; E6 5D"), MODE_FULL);
	assert_int_equal(mode_after("A5 00; E0 02; E6 5D"), MODE_FULL);
	assert_int_equal(mode_after("E6 5D; A5 00"), MODE_FULL);
	assert_int_equal(mode_after("E0 02; E6 19; A5 00"), MODE_FULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_pixel_goes_to_its_own_controller_and_byte),
		cmocka_unit_test(
			commands_that_are_harmless_on_one_controller_stay_forbidden_on_others),
		cmocka_unit_test(a_file_cannot_leave_out_half_of_a_pair),
		cmocka_unit_test(the_fast_waveform_needs_a_false_temperature_and_then_a_load),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
