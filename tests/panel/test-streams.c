/* SPDX-License-Identifier: MIT */
/*
 * What goes on the wire, written out from the makers' demos, Waveshare's drivers and GxEPD2. None
 * of it depends on the simulator being right.
 */
#include <string.h>

#include "check.h"
#include "panel/chip.h"

#define SSD_RESET "reset; 12; "

#define PLANES_2IN13                                                                               \
	"11 03; 44 00 0F; 45 00 00 F9 00; 4E 00; 4F 00 00; 26 [4000]; 4E 00; 4F 00 00; 24 [4000]"
#define INIT_2IN13 SSD_RESET "01 F9 00 00; 3C 05; 21 00 80; 18 80; "

#define PLANES_2IN9                                                                                \
	"11 03; 44 00 0F; 45 00 00 27 01; 4E 00; 4F 00 00; 26 [4736]; 4E 00; 4F 00 00; 24 [4736]"
#define INIT_2IN9 SSD_RESET "01 27 01 00; 3C 05; 21 00 80; 18 80; "

#define PLANES_5IN79                                                                               \
	"11 01; 44 00 31; 45 0F 01 00 00; 4E 00; 4F 0F 01; 26 [13600]; "                           \
	"4E 00; 4F 0F 01; 24 [13600]; "                                                            \
	"91 00; C4 31 00; C5 0F 01 00 00; CE 31; CF 0F 01; A6 [13600]; "                           \
	"CE 31; CF 0F 01; A4 [13600]"

#define FAKE_100_DEGREES "22 B1; 20; 1A 64 00; 22 91; 20; "

#define UC8151_REGISTERS                                                                           \
	"reset; 06 17 17 17; 01 03 00 2B 2B 03; 00 BF 0D; 30 3A; 61 98 00 98; 82 08; "
#define UC8151_TABLES "20 [44]; 21 [42]; 22 [42]; 23 [42]; 24 [42]; "

#define INIT_5IN83                                                                                 \
	"reset; 01 37 00; 00 CF 08; 06 C7 CC 28; 30 3A; 41 00; 50 77; 60 22; 61 02 58 01 C0; "     \
	"82 28; E5 03; "

/* From deep sleep and back, redrawing white glass in white. */
static const struct {
	const char *panel;
	enum mode mode;
	const char *stream;
} streams[] = {
	{ "GDEQ0213B74", MODE_FULL, INIT_2IN13 PLANES_2IN13 "; 22 F7; 20; 10 01" },
	{ "GDEQ0213B74", MODE_PARTIAL, INIT_2IN13 "3C 80; " PLANES_2IN13 "; 22 FF; 20; 10 01" },
	{ "GDEY0213B74", MODE_FAST, INIT_2IN13 FAKE_100_DEGREES PLANES_2IN13 "; 22 C7; 20; 10 01" },
	{ "WAA0290A2ADA8NXX000", MODE_FULL, INIT_2IN9 PLANES_2IN9 "; 22 F7; 20; 10 01" },
	{ "WAA0290A2ADA8NXX000", MODE_FAST,
	  INIT_2IN9 FAKE_100_DEGREES PLANES_2IN9 "; 22 C7; 20; 10 01" },
	{ "WAA0290A2ADA8NXX000", MODE_PARTIAL,
	  INIT_2IN9 "3C 80; " PLANES_2IN9 "; 22 FF; 20; 10 01" },
	{ "GDEY0579T93", MODE_FULL,
	  SSD_RESET "18 80; " PLANES_5IN79 "; 22 F7; 20; " PLANES_5IN79 "; 10 01" },
	{ "GDEY0579T93", MODE_FAST,
	  SSD_RESET "18 80; " FAKE_100_DEGREES PLANES_5IN79 "; 22 C7; 20; " PLANES_5IN79
	            "; 10 01" },
	{ "GDEY0579T93", MODE_PARTIAL,
	  SSD_RESET "18 80; 3C 80; " PLANES_5IN79 "; 22 FF; 20; 10 01" },
	{ "GDEW0154T8", MODE_FULL,
	  "reset; 06 17 17 17; 04; 00 1F 0D; 61 98 00 98; 50 97; 10 [2888]; 13 [2888]; 12; "
	  "50 F7; 02; 07 A5" },
	{ "GDEW0154T8", MODE_FAST,
	  UC8151_REGISTERS "50 97; " UC8151_TABLES
	                   "04; 10 [2888]; 13 [2888]; 12; 50 F7; 02; 07 A5" },
	{ "GDEW0154T8", MODE_PARTIAL,
	  UC8151_REGISTERS "50 17; " UC8151_TABLES
	                   "04; 91; 90 00 07 00 00 00 00 01; 10 FF; 13 FF; 12; 92; 02; 07 A5" },
	{ "GDEW0583T7", MODE_FULL, INIT_5IN83 "04; 10 [134400]; 12; 02; 07 A5" },
	{ "GDEW0583Z21", MODE_FULL, INIT_5IN83 "04; 10 [134400]; 12; 02; 07 A5" },
};

static struct rig *white_rig(const char *name)
{
	struct rig *rig = rig_new(rig_model(name), SIM_PLANES_KEEP);

	rig->shown = frame_new(rig->model->width, rig->model->height, INK_WHITE);
	return rig;
}

TEST(core_panels_get_the_proven_sequences)
{
	for (size_t i = 0; i < ARRAY_SIZE(streams); i++) {
		CLEANUP(rig_freep) struct rig *rig = white_rig(streams[i].panel);

		assert_int_equal(rig_show(rig, streams[i].mode, rig->shown), 0);
		check_sleep(rig);
		assert_string_equal(rig->log, streams[i].stream);
	}
}

TEST(the_5in83_halves_its_frame_rate_in_the_cold)
{
	CLEANUP(rig_freep) struct rig *rig = white_rig("GDEW0583T7");

	rig->celsius = 14;
	assert_int_equal(rig_show(rig, MODE_FULL, rig->shown), 0);
	assert_string_equal(rig->log, INIT_5IN83 "30 3C; 04; 10 [134400]; 12; 02");
	rig->celsius = 15;
	rig_clear_log(rig);
	assert_int_equal(rig_show(rig, MODE_FULL, rig->shown), 0);
	assert_string_equal(rig->log, INIT_5IN83 "04; 10 [134400]; 12; 02");
}

TEST(the_uc8151_is_reset_between_kinds_of_waveform)
{
	CLEANUP(rig_freep) struct rig *rig = white_rig("GDEW0154T8");

	assert_int_equal(rig_show(rig, MODE_FULL, rig->shown), 0);
	rig_clear_log(rig);
	assert_int_equal(rig_show(rig, MODE_PARTIAL, rig->shown), 0);
	assert_memory_equal(rig->log, UC8151_REGISTERS, strlen(UC8151_REGISTERS));
}

/* One pixel turns black while awake; the log starts with these writes. */
static const struct {
	const char *panel;
	unsigned x, y;
	const char *stream;
} pixels[] = {
	{ "GDEY0579T93", 0, 0,
	  "3C 80; 11 01; 44 00 00; 45 0F 01 0F 01; 4E 00; 4F 0F 01; 24 7F; 22 FF; 20" },
	{ "GDEY0579T93", 391, 0,
	  "3C 80; 11 01; 44 30 30; 45 0F 01 0F 01; 4E 30; 4F 0F 01; 24 FE; 22 FF" },
	{ "GDEY0579T93", 396, 0,
	  "3C 80; 11 01; 44 31 31; 45 0F 01 0F 01; 4E 31; 4F 0F 01; 24 F7; "
	  "91 00; C4 31 31; C5 0F 01 0F 01; CE 31; CF 0F 01; A4 F7; 22 FF" },
	{ "GDEY0579T93", 400, 0,
	  "3C 80; 91 00; C4 30 30; C5 0F 01 0F 01; CE 30; CF 0F 01; A4 7F; 22 FF" },
	{ "GDEY0579T93", 791, 271,
	  "3C 80; 91 00; C4 00 00; C5 00 00 00 00; CE 00; CF 00 00; A4 FE; 22 FF" },
	/* The last of 122 columns, beside six bits of padding. */
	{ "GDEQ0213B74", 0, 121,
	  "3C 80; 11 03; 44 0F 0F; 45 F9 00 F9 00; 4E 0F; 4F F9 00; 24 BF; 22 FF" },
	{ "GDEW0154T8", 9, 151,
	  "01 03 00 2B 2B 03; 00 BF 0D; 30 3A; 61 98 00 98; 82 08; 50 17; " UC8151_TABLES
	  "04; 91; 90 08 0F 00 97 00 97 01; 10 FF; 13 BF; 12; 92; 02" },
	{ "epd4in26", 799, 0,
	  "21 00 00; 3C 80; 11 01; 44 18 03 1F 03; 45 DF 01 DF 01; 4E 18 03; 4F DF 01; 24 FE; 22 FF" },
	{ "epd7in5_V2", 799, 479,
	  "E0 02; E5 6E; 04; 50 A9 07; 91; 90 03 18 03 1F 01 DF 01 DF 01; 10 FF; 13 FE; 12; 92; 02" },
	/* A row's address is one byte here. */
	{ "epd1in02", 0, 79, "04; 91; 90 48 4F 7F 7F 00; 10 FF; 13 FE; 12; 92; 02" },
};

TEST(a_pixel_goes_to_its_address)
{
	for (size_t i = 0; i < ARRAY_SIZE(pixels); i++) {
		CLEANUP(rig_freep) struct rig *rig = white_rig(pixels[i].panel);
		CLEANUP(frame_unrefp) struct frame *frame = frame_copy(rig->shown);

		check_show(rig, MODE_PARTIAL, frame);
		rig_clear_log(rig);
		frame->inks[pixels[i].y * frame->width + pixels[i].x] = INK_BLACK;
		check_show(rig, MODE_PARTIAL, frame);
		rig->log[strlen(pixels[i].stream)] = '\0';
		assert_string_equal(rig->log, pixels[i].stream);
	}
}

TEST(the_last_change_is_rewritten_before_the_next)
{
	CLEANUP(rig_freep) struct rig *rig = white_rig("GDEY0579T93");
	CLEANUP(frame_unrefp) struct frame *frame = frame_copy(rig->shown);

	frame->inks[0] = INK_BLACK;
	check_show(rig, MODE_PARTIAL, frame);

	rig_clear_log(rig);
	frame->inks[8] = INK_BLACK;
	check_show(rig, MODE_PARTIAL, frame);
	assert_string_equal(rig->log, "3C 80; 11 01; 44 00 01; 45 0F 01 0F 01; 4E 00; 4F 0F 01; "
	                              "26 7F FF; 4E 00; 4F 0F 01; 24 7F 7F; 22 FF; 20");

	rig_clear_log(rig);
	frame->inks[frame_size(frame) - 1] = INK_BLACK;
	check_show(rig, MODE_PARTIAL, frame);
	assert_string_equal(
		rig->log,
		"11 01; 44 01 01; 45 0F 01 0F 01; 4E 01; 4F 0F 01; 26 7F; "
		"4E 01; 4F 0F 01; 24 7F; "
		"3C 80; 91 00; C4 00 00; C5 00 00 00 00; CE 00; CF 00 00; A4 FE; 22 FF; 20");
}

struct capture {
	uint8_t command;
	bool seen;
	uint8_t data[44];
};

static void capture_first(struct rig *rig, uint8_t command, const uint8_t *data, size_t size)
{
	struct capture *capture = rig->context;

	if (command == capture->command && !capture->seen) {
		memcpy(capture->data, data, MIN_OF(size, sizeof(capture->data)));
		capture->seen = true;
	}
}

/* What a command first carries when a picture that starts with each ink in turn is drawn. */
static struct capture capture(const char *panel, enum mode mode, uint8_t command)
{
	CLEANUP(rig_freep) struct rig *rig = white_rig(panel);
	CLEANUP(frame_unrefp) struct frame *frame = frame_copy(rig->shown);
	struct capture capture = { .command = command };

	for (unsigned ink = 0; ink < rig->model->palette->count; ink++)
		frame->inks[ink] = (uint8_t)ink;
	rig->on_send = capture_first;
	rig->context = &capture;
	assert_int_equal(rig_show(rig, mode, frame), 0);
	assert_true(capture.seen);
	return capture;
}

TEST(inks_get_their_codes)
{
	/* Black, white, then as many of red, yellow, green, blue and orange as there are. */
	static const struct {
		const char *panel;
		uint8_t command;
		uint8_t bytes[4];
	} cases[] = {
		{ "GDEY0579T93", 0x24, { 0x7F, 0xFF, 0xFF, 0xFF } },
		{ "GDEY0579T93", 0x26, { 0x00, 0x00, 0x00, 0x00 } },
		{ "GDEY0579T93", 0xA6, { 0x00, 0x00, 0x00, 0x00 } },
		{ "GDEW0154T8", 0x10, { 0xFF, 0xFF, 0xFF, 0xFF } },
		{ "GDEW0154T8", 0x13, { 0x7F, 0xFF, 0xFF, 0xFF } },
		{ "GDEW0583T7", 0x10, { 0x03, 0x33, 0x33, 0x33 } },
		{ "GDEW0583Z21", 0x10, { 0x03, 0x43, 0x33, 0x33 } },
		{ "GDEY042Z98", 0x24, { 0x7F, 0xFF, 0xFF, 0xFF } },
		{ "GDEY042Z98", 0x26, { 0x20, 0x00, 0x00, 0x00 } },
		{ "GDEQ042Z21", 0x13, { 0xDF, 0xFF, 0xFF, 0xFF } },
		{ "epd4in2b_V2_uc8276", 0x13, { 0x20, 0x00, 0x00, 0x00 } },
		{ "inky-what-black", 0x26, { 0x00, 0x00, 0x00, 0x00 } },
		{ "inky-what-red-yellow", 0x10, { 0x1E, 0x55, 0x55, 0x55 } },
		{ "epd7in3e", 0x10, { 0x01, 0x32, 0x65, 0x11 } },
		{ "epd5in65f", 0x10, { 0x01, 0x45, 0x23, 0x61 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct capture sent = capture(cases[i].panel, MODE_FULL, cases[i].command);

		assert_memory_equal(sent.data, cases[i].bytes, sizeof(cases[i].bytes));
	}
}

/* How many frames a UC8151 table spends at a level: 1 is the positive rail, 2 the negative. */
static int frames_at(enum mode mode, uint8_t table, int level)
{
	struct capture sent = capture("GDEW0154T8", mode, table);
	int frames = 0;

	for (const uint8_t *group = sent.data; group < sent.data + 42; group += 6)
		for (int phase = 0; phase < 4; phase++)
			if ((group[0] >> (6 - 2 * phase) & 3) == level)
				frames += group[1 + phase] * group[5];
	return frames;
}

TEST(uc8151_waveforms_are_charge_balanced)
{
	for (uint8_t table = 0x20; table <= 0x24; table++) {
		int fast = table == 0x20 ? 40 : 76;

		assert_int_equal(frames_at(MODE_FAST, table, 1), fast);
		assert_int_equal(frames_at(MODE_FAST, table, 2), fast);
		assert_int_equal(frames_at(MODE_FAST, table, 3), 0);

		/* Only changed pixels move, and the way back undoes the way there. */
		assert_int_equal(frames_at(MODE_PARTIAL, table, 1), table == 0x23 ? 32 : 0);
		assert_int_equal(frames_at(MODE_PARTIAL, table, 2), table == 0x22 ? 32 : 0);
		assert_int_equal(frames_at(MODE_PARTIAL, table, 3), 0);
	}
}

/* Simulated time, so this is exact: pauses, BUSY, and the bytes at the row's default clock. */
static double cost_of(struct rig *rig, enum mode mode, const struct frame *frame)
{
	uint64_t start = sim_status(rig->sim).now, spent;

	rig_clear_log(rig);
	check_show(rig, mode, frame);
	spent = sim_status(rig->sim).now - start +
	        SECOND * 8 * rig->bytes / rig->model->spi_default_hz;
	return (double)spent / (double)rig->model->waveform[mode];
}

TEST(a_refresh_costs_little_more_than_its_waveform)
{
	static const char *const core[] = { "GDEY0579T93", "GDEQ0213B74", "WAA0290A2ADA8NXX000",
		                            "GDEW0154T8",  "GDEW0583T7",  "GDEW0583Z21" };
	uint32_t seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(core); i++) {
		const struct panel_model *model = rig_model(core[i]);
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
		CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);
		/* Off byte boundaries, and across the seam where there is one. */
		struct rect area = { model->width / 2 - 19, 13, 40, 24 };

		CHECK(model, cost_of(rig, MODE_FULL, frame) <= 1.045);
		if (model->chip->family != &family_solomon)
			continue;
		scribble(frame, area, 2, &seed);
		CHECK(model, cost_of(rig, MODE_PARTIAL, frame) <= 1.005);
		CHECK(model, rig->bytes <= 1024);
		/* Wherever the last change was. */
		for (int k = 0; k < 20; k++) {
			area.x = random_below(&seed, model->width - area.width);
			area.y = random_below(&seed, model->height - area.height);
			scribble(frame, area, 2, &seed);
			CHECK(model, cost_of(rig, MODE_PARTIAL, frame) <= 1.005);
			CHECK(model, rig->bytes <= 1024);
		}
		check_sleep(rig);
		scribble(frame, area, 2, &seed);
		CHECK(model, cost_of(rig, MODE_PARTIAL, frame) <= 1.2);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(core_panels_get_the_proven_sequences),
		cmocka_unit_test(the_5in83_halves_its_frame_rate_in_the_cold),
		cmocka_unit_test(the_uc8151_is_reset_between_kinds_of_waveform),
		cmocka_unit_test(a_pixel_goes_to_its_address),
		cmocka_unit_test(the_last_change_is_rewritten_before_the_next),
		cmocka_unit_test(inks_get_their_codes),
		cmocka_unit_test(uc8151_waveforms_are_charge_balanced),
		cmocka_unit_test(a_refresh_costs_little_more_than_its_waveform),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
