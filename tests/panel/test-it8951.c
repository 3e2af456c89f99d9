/* SPDX-License-Identifier: MIT */
/* The IT8951's driver against its simulator, and what that simulator objects to. */
#include <errno.h>
#include <string.h>

#include "check.h"
#include "panel/family/it8951-words.h"
#include "panel/family/it8951.h"
#include "panel/sim/it8951.h"

#define GREY 7

static const char *const names[] = { "it8951-6in", "it8951-6in-hd", "it8951-7in8", "it8951-9in7",
	                             "it8951-10in3" };

/* A panel so small that trying every fault costs little. */
static struct panel_model small_model(void)
{
	struct panel_model model = *rig_model("it8951-10in3");

	model.width = 132;
	model.height = 70;
	return model;
}

static void paint(struct frame *frame, struct rect area, uint8_t ink)
{
	for (size_t y = area.y; y < area.y + area.height; y++)
		memset(frame->inks + y * frame->width + area.x, ink, area.width);
}

/* The first refresh, which the wipe precedes. Returns its picture. */
static struct frame *begin(struct rig *rig, uint32_t seed)
{
	struct frame *frame = random_frame(rig->model, &seed);
	const struct sim_status before = sim_status(rig->sim);

	if (rig_show(rig, MODE_FULL, frame) < 0)
		fail_msg("%s", rig->error.message);
	assert_int_equal(sim_status(rig->sim).refreshes, before.refreshes + 2);
	assert_int_equal(sim_status(rig->sim).reports, before.reports);
	assert_int_equal(sim_it8951_status(rig->sim).vcom, RIG_VCOM);
	assert_int_equal(rig_wrong_pixels(rig, frame), 0);
	rig_clear_log(rig);
	return frame;
}

static void assert_says(const struct error *error, const char *text)
{
	if (!strstr(error->message, text))
		fail_msg("\"%s\" lacks \"%s\"", error->message, text);
}

TEST(every_panel_lands_frames_and_areas_awake_and_out_of_sleep)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(rig_model(names[i]), SIM_PLANES_KEEP);
		CLEANUP(frame_unrefp) struct frame *frame = begin(rig, 1);
		uint32_t seed = 2;

		scribble(frame, (struct rect){ frame->width - 51, frame->height - 9, 51, 9 }, 16,
		         &seed);
		check_show(rig, MODE_FAST, frame);
		check_sleep(rig);
		scribble(frame, (struct rect){ 0, 3, 37, 21 }, 2, &seed);
		check_show(rig, MODE_PARTIAL, frame);
		assert_int_equal(rig->resets, 1);
	}
}

TEST(random_areas_land_exactly)
{
	const struct panel_model model = small_model();
	CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
	CLEANUP(frame_unrefp) struct frame *frame = begin(rig, 1);
	uint32_t seed = 3;

	for (unsigned i = 0; i < 300; i++) {
		struct rect area = { .x = random_below(&seed, model.width),
			             .y = 1 + random_below(&seed, model.height - 1) };

		area.width = 1 + random_below(&seed, model.width - area.x);
		area.height = 1 + random_below(&seed, model.height - area.y);
		rig->link.transfer_max = 48 + random_below(&seed, 300);
		scribble(frame, area, i % 2 ? 16 : 2, &seed);
		check_show(rig, i % 2 ? MODE_FAST : MODE_PARTIAL, frame);
	}
	check_show(rig, MODE_PARTIAL, frame);
}

TEST(a_small_change_sends_and_drives_only_its_area)
{
	CLEANUP(rig_freep) struct rig *rig = rig_new(rig_model("it8951-6in"), SIM_PLANES_KEEP);
	CLEANUP(frame_unrefp) struct frame *frame = begin(rig, 1);
	const struct rect rounded = { 96, 51, 48, 24 };
	struct sim_it8951_status status;

	paint(frame, (struct rect){ 101, 51, 40, 24 }, INK_BLACK);
	check_show(rig, MODE_PARTIAL, frame);
	status = sim_it8951_status(rig->sim);
	assert_string_equal(status.waveform, "DU");
	assert_memory_equal(&status.area, &rounded, sizeof(rounded));
	assert_in_range(rig->bytes, 48 * 24 / 2, 1024);
	assert_in_range(driver_busy_time(rig->driver), 260 * MSEC, 266 * MSEC);

	frame->inks[0] = frame->inks[0] == GREY ? GREY + 1 : GREY;
	assert_int_equal(panel_modes_for(rig->model, rig->shown, frame),
	                 MODE_BIT(MODE_FAST) | MODE_BIT(MODE_FULL));
	assert_int_equal(rig_show(rig, MODE_PARTIAL, frame), -EINVAL);
}

TEST(a_partial_refresh_after_a_reset_redraws_everything)
{
	const struct panel_model model = small_model();
	CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
	CLEANUP(frame_unrefp) struct frame *frame = begin(rig, 1);

	assert_int_equal(driver_recover(rig->driver, &rig->error), 0);
	assert_true(sim_status(rig->sim).asleep);
	paint(frame, (struct rect){ 5, 5, 9, 9 }, INK_BLACK);
	assert_int_equal(rig_show(rig, MODE_PARTIAL, frame), 0);
	assert_int_equal(rig_wrong_pixels(rig, frame), 0);
	assert_int_equal(sim_status(rig->sim).reports, 0);
}

TEST(a_wrong_panel_is_reported_with_the_right_one)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const struct panel_model *attached = rig_model(names[i]);
		/* The 7.8 and the 10.3 meet, which have one size. */
		const struct panel_model *configured =
			rig_model(names[(i + 2) % ARRAY_SIZE(names)]);
		CLEANUP(rig_freep)
		struct rig *rig = rig_new_mismatched(configured, attached, SIM_PLANES_KEEP);
		char advice[64];

		snprintf(advice, sizeof(advice), "\"panel = %s\"", attached->name);
		assert_int_equal(driver_probe(rig->driver, &rig->error), -EPROTO);
		assert_says(&rig->error, advice);
		assert_ptr_equal(it8951_identify(&rig->link, NULL, &rig->error), attached);
		assert_true(sim_status(rig->sim).asleep);
		assert_int_equal(sim_it8951_status(rig->sim).vcom, 2500);
		assert_int_equal(sim_status(rig->sim).refreshes + sim_status(rig->sim).reports, 0);
	}
}

TEST(unknown_firmware_goes_by_its_size)
{
	static const struct {
		const char *panel, *advice;
	} cases[] = { { "it8951-6in", NULL }, { "it8951-7in8", "it8951-7in8 or it8951-10in3" } };
	struct it8951_glass glass = { .waveform_names = { "M999" } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct panel_model *model = rig_model(cases[i].panel);
		struct panel_model attached = *model;

		attached.family_settings = &glass;

		CLEANUP(rig_freep)
		struct rig *rig = rig_new_mismatched(model, &attached, SIM_PLANES_KEEP);

		assert_int_equal(driver_probe(rig->driver, &rig->error), 0);
		assert_ptr_equal(it8951_identify(&rig->link, NULL, &rig->error),
		                 cases[i].advice ? NULL : model);
		if (cases[i].advice)
			assert_says(&rig->error, cases[i].advice);
	}
}

TEST(the_search_for_an_absent_board_ends_soon)
{
	for (enum busy_fault busy = BUSY_STUCK_LOW; busy <= BUSY_STUCK_HIGH; busy++) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(rig_model(names[0]), SIM_PLANES_KEEP);

		rig_use_board(rig, NULL, false);
		rig->unplugged = true;
		rig->busy = busy;
		assert_null(it8951_identify(&rig->link, &rig->wiring, &rig->error));
		assert_says(&rig->error,
		            busy == BUSY_STUCK_LOW ? "stays low" : "no IT8951 answers");
		assert_in_range(sim_status(rig->sim).now, 0, 2 * SECOND);
	}
}

static bool is_word(const struct link_transfer *transfer, unsigned preamble, unsigned word)
{
	const uint8_t bytes[] = { preamble >> 8, preamble & 0xFF, word >> 8, word & 0xFF };

	return transfer->size == sizeof(bytes) && memcmp(transfer->out, bytes, sizeof(bytes)) == 0;
}

/* Sends "6000 0039" and the like straight to a simulator, a word a transfer after the first. */
static void say(struct sim *sim, const char *words)
{
	for (uint8_t preamble = 0x60; *words; preamble = 0) {
		char *end;
		const unsigned long word = strtoul(words, &end, 16);

		sim_advance(sim, sim_status(sim).now + 5 * MSEC);
		sim_transfer(sim, (const uint8_t[]){ preamble, 0, word >> 8, word & 0xFF }, NULL,
		             4);
		words = end;
	}
}

static void spoil_vcom(struct rig *rig, const struct link_transfer *transfer)
{
	if (is_word(transfer, 0x6000, 0x0039) && sim_it8951_status(rig->sim).vcom == RIG_VCOM) {
		say(rig->sim, "0039 0001 0800");
		sim_advance(rig->sim, sim_status(rig->sim).now + 5 * MSEC);
	}
}

TEST(nothing_is_driven_without_the_right_vcom)
{
	const struct panel_model model = small_model();
	CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(model.width, model.height, GREY);

	rig->on_transfer = spoil_vcom;
	assert_int_equal(rig_show(rig, MODE_FULL, frame), -EIO);
	assert_says(&rig->error, "set to -1.520 V but reads back as -2.048 V");
	assert_false(rig->drove);

	driver_configure(rig->driver, &(struct driver_setup){ 0 });
	assert_int_equal(rig_show(rig, MODE_FULL, frame), -EINVAL);
	assert_says(&rig->error, "flat cable");
	assert_int_equal(sim_status(rig->sim).refreshes, 0);
}

static void dip_supply(struct rig *rig)
{
	sim_set_power(rig->sim, false);
	sim_set_power(rig->sim, true);
}

TEST(a_board_that_restarted_unseen_is_not_driven)
{
	const struct panel_model model = small_model();

	/* The second is the voltage that the simulated board starts with. */
	for (unsigned vcom = RIG_VCOM; vcom <= 2500; vcom += 2500 - RIG_VCOM) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
		CLEANUP(frame_unrefp)
		struct frame *frame = frame_new(model.width, model.height, GREY);

		driver_configure(rig->driver, &(struct driver_setup){ .vcom_millivolts = vcom });
		assert_int_equal(rig_show(rig, MODE_FULL, frame), 0);
		dip_supply(rig);
		paint(frame, (struct rect){ 1, 1, 9, 9 }, INK_BLACK);
		assert_int_equal(rig_show(rig, MODE_PARTIAL, frame), -EIO);
		assert_false(rig->drove);
		assert_int_equal(rig_show(rig, MODE_PARTIAL, frame), 0);
		assert_int_equal(rig_wrong_pixels(rig, frame), 0);
	}
}

static void dip_in_refresh(struct rig *rig, const struct link_transfer *transfer)
{
	if (is_word(transfer, 0x6000, 0x0010) && sim_status(rig->sim).refreshing &&
	    sim_status(rig->sim).busy_until - sim_status(rig->sim).now < 200 * MSEC)
		dip_supply(rig);
}

static void unplug_at_refresh(struct rig *rig, const struct link_transfer *transfer)
{
	rig->unplugged |= is_word(transfer, 0x6000, 0x0034);
}

static void lose_the_refresh(struct rig *rig, const struct link_transfer *transfer)
{
	if (transfer->out[0] == 0x60)
		rig->unplugged = is_word(transfer, 0x6000, 0x0034);
}

static void drop_ready(struct rig *rig, const struct link_transfer *transfer)
{
	if (is_word(transfer, 0x6000, 0x0022))
		rig->busy = BUSY_STUCK_LOW;
}

static void never_end(struct rig *rig, const struct link_transfer *transfer)
{
	(void)transfer;
	if (sim_status(rig->sim).refreshing)
		sim_hold_busy(rig->sim, SECOND);
}

TEST(faults_are_reported_in_time_and_then_recover)
{
	static const struct {
		void (*fault)(struct rig *rig, const struct link_transfer *transfer);
		const char *message;
	} cases[] = {
		{ dip_in_refresh, "supply dips" },          { unplug_at_refresh, "did not start" },
		{ lose_the_refresh, "did not start" },      { drop_ready, "HRDY is stuck low" },
		{ never_end, "has not ended its refresh" },
	};
	const struct panel_model model = small_model();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
		CLEANUP(frame_unrefp) struct frame *frame = begin(rig, 1);
		const uint64_t start = sim_status(rig->sim).now;

		paint(frame, (struct rect){ 1, 1, 9, 9 }, GREY);
		rig->on_transfer = cases[i].fault;
		assert_true(rig_show(rig, MODE_FAST, frame) < 0);
		assert_says(&rig->error, cases[i].message);
		assert_in_range(sim_status(rig->sim).now - start, 0, model.busy_timeout + SECOND);
		assert_false(sim_status(rig->sim).high_voltage);
		rig->on_transfer = NULL;
		rig->unplugged = false;
		rig->busy = BUSY_WORKS;
		frame_unref(begin(rig, 2));
	}
}

TEST(any_call_may_fail_without_harm)
{
	const struct panel_model model = small_model();
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(model.width, model.height, GREY);
	unsigned call = 1;

	for (;; call++) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);

		rig->failing_call = call;
		if (rig_show(rig, MODE_FULL, frame) == 0) {
			assert_true(rig->calls < call);
			break;
		}
		assert_int_equal(sim_status(rig->sim).reports, 0);
		assert_true(rig->drove || sim_status(rig->sim).refreshes == 0);
		frame_unref(begin(rig, call));
	}
	assert_true(call > 100);
}

TEST(the_guard_passes_nothing_that_could_reach_the_flash)
{
	static const unsigned forms[][3] = { { 0x0039, 2, 1520 }, { 0x0011, 0x0E00, 1 } };
	const struct panel_model model = small_model();
	CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
	const struct it8951_port fresh = { .link = &rig->link, .error = &rig->error };
	struct it8951_port port = fresh;
	uint8_t pixels[4] = { 0, 0, 0, 2 };
	unsigned passed = 0;

	it8951_send_pixels(&port, pixels, sizeof(pixels));
	assert_int_equal(port.status, -EPERM);
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		port = fresh;
		it8951_send(&port, forms[i][0], forms[i] + 1, 2);
		it8951_send(&port, IT8951_RUN, NULL, 0);
		assert_int_equal(port.status, -EPERM);
	}
	assert_int_equal(rig->bytes, 0);

	rig->unplugged = true;
	for (unsigned command = 0; command <= UINT16_MAX; command++) {
		port = fresh;
		it8951_send(&port, command, NULL, 0);
		passed += port.status != -EPERM;
	}
	assert_int_equal(passed, 4);
}

TEST(the_simulator_objects_to_misuse)
{
	static const char *const cases[][5] = {
		{ "may write the flash", "0039 0002" },
		{ "may write the flash", "0096" },
		{ "before VCOM", "0039 0001 05F0", "0034 0 0 8 1 2" },
		{ "a reset made unknown", "0039 0001 05F0", "0039 0", "0034 0 0 8 1 1" },
		{ "not on the glass", "0034 80 0 8 1 2" },
		{ "whole words", "0021 0120 2 0 4 1" },
		{ "rows early", "0021 0120 0 0 4 2 FFFF", "0022" },
		{ "while asleep", "0003", "0302" },
	};
	const struct panel_model model = small_model();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(sim_freep) struct sim *sim = sim_new(&model, SIM_PLANES_KEEP);
		struct sim_status status;

		for (const char *const *line = cases[i] + 1; *line; line++)
			say(sim, *line);
		status = sim_status(sim);
		assert_says(&status.last_report, cases[i][0]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_panel_lands_frames_and_areas_awake_and_out_of_sleep),
		cmocka_unit_test(random_areas_land_exactly),
		cmocka_unit_test(a_small_change_sends_and_drives_only_its_area),
		cmocka_unit_test(a_partial_refresh_after_a_reset_redraws_everything),
		cmocka_unit_test(a_wrong_panel_is_reported_with_the_right_one),
		cmocka_unit_test(unknown_firmware_goes_by_its_size),
		cmocka_unit_test(the_search_for_an_absent_board_ends_soon),
		cmocka_unit_test(nothing_is_driven_without_the_right_vcom),
		cmocka_unit_test(a_board_that_restarted_unseen_is_not_driven),
		cmocka_unit_test(faults_are_reported_in_time_and_then_recover),
		cmocka_unit_test(any_call_may_fail_without_harm),
		cmocka_unit_test(the_guard_passes_nothing_that_could_reach_the_flash),
		cmocka_unit_test(the_simulator_objects_to_misuse),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
