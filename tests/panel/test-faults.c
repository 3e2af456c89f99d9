/* SPDX-License-Identifier: MIT */
/* Whatever goes wrong, the error says what to do, the high voltage ends, and the next call heals.
 */
#include <errno.h>
#include <string.h>

#include "check.h"
#include "panel/chip.h"

/* One of each way to drive a panel. */
static const char *const samples[] = { "GDEY0579T93", "GDEQ0213B74", "GDEW0154T8", "GDEW0583T7",
	                               "epd2in13g" };

static void check_heals(struct rig *rig, const struct frame *frame)
{
	CHECK(rig->model, !sim_status(rig->sim).high_voltage);
	rig->failing_call = 0;
	rig->busy = BUSY_WORKS;
	rig->sticks_in_refresh = rig->unplugged = rig->reset_dies = false;
	rig_clear_log(rig);
	check_show(rig, rig->shown && has_partial(rig->model) ? MODE_PARTIAL : MODE_FULL, frame);
	CHECK(rig->model, strncmp(rig->log, "reset", 5) == 0);
}

/* Fails the nth call on the link. Returns false once a refresh makes fewer calls than that. */
static bool fail_call(const struct panel_model *model, enum mode mode, unsigned nth)
{
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
	uint32_t seed = nth;
	CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);
	unsigned refreshes;
	int r;

	rig->has_power_pin = false;
	if (mode != MODE_FULL) {
		check_show(rig, MODE_FULL, frame);
		check_show(rig, mode, frame);
		scribble(frame, (struct rect){ model->width / 2 - 9, 3, 20, 20 }, 2, &seed);
	}
	refreshes = sim_status(rig->sim).refreshes;
	rig_clear_log(rig);
	rig->failing_call = nth;
	/* Then only a command can end the high voltage. */
	rig->reset_dies = true;
	r = rig_show(rig, mode, frame);
	if (rig->calls < nth)
		return false;

	CHECK(model, r == -EIO);
	assert_string_equal(rig->error.message, "injected fault");
	CHECK(model, rig->drove || sim_status(rig->sim).refreshes == refreshes);
	/* In particular, no reset in mid-refresh. */
	CHECK(model, sim_status(rig->sim).reports == 0);
	check_heals(rig, frame);
	return true;
}

TEST(a_link_error_at_any_point)
{
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		const struct panel_model *model = rig_model(samples[i]);

		for (enum mode mode = MODE_PARTIAL; mode <= MODE_FULL; mode++) {
			unsigned nth = 1;

			if (!(model->modes & MODE_BIT(mode)))
				continue;
			while (fail_call(model, mode, nth))
				nth++;
			CHECK(model, nth > 8);
		}
	}
}

TEST(busy_sticks_in_a_refresh)
{
	uint32_t seed = 1;

	for (EACH_SCRIPTED_PANEL) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
		CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

		rig->has_power_pin = false;
		rig->sticks_in_refresh = true;
		CHECK(model, rig_show(rig, MODE_FULL, frame) == -ETIMEDOUT);
		CHECK(model, strstr(rig->error.message, "BUSY is stuck"));
		CHECK(model, strstr(rig->error.message, "busy-timeout"));
		CHECK(model, rig->drove);
		CHECK(model,
		      sim_status(rig->sim).now < model->busy_timeout + model->pauses + 2 * SECOND);
		check_heals(rig, frame);
	}
}

TEST(an_absent_panel_is_never_taken_for_shown)
{
	uint32_t seed = 2;

	for (EACH_SCRIPTED_PANEL) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
		CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

		rig->unplugged = true;
		rig->busy = chip_busy_level(model->chip) ? BUSY_STUCK_LOW : BUSY_STUCK_HIGH;
		CHECK(model, driver_probe(rig->driver, &rig->error) == -ENXIO);
		CHECK(model, rig_show(rig, MODE_FULL, frame) == -ENXIO);
		CHECK(model, strstr(rig->error.message, "does not answer: BUSY never"));
		check_heals(rig, frame);
	}
}

TEST(a_refresh_behind_a_dead_busy_line_is_not_cut_short)
{
	const struct panel_model *model = rig_model("GDEQ0213B74");
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
	uint32_t seed = 3;
	CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

	rig->busy = BUSY_STUCK_LOW;
	assert_int_equal(rig_show(rig, MODE_FULL, frame), -ENXIO);
	assert_true(rig->drove);
	assert_int_equal(rig_wrong_pixels(rig, frame), 0);
	assert_int_equal(sim_status(rig->sim).reports, 0);
}

TEST(a_refresh_is_not_cut_short_when_busy_cannot_be_read)
{
	const struct panel_model *model = rig_model("GDEW0154T8");
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(152, 152, INK_BLACK);

	rig->busy_dies_in_refresh = true;
	assert_int_equal(rig_show(rig, MODE_FULL, frame), -EIO);
	assert_int_equal(sim_status(rig->sim).reports, 0);
	assert_false(sim_status(rig->sim).high_voltage);
}

static void check_wrong_panel(const struct panel_model *model, const char *attached, uint64_t lag)
{
	CLEANUP(rig_freep)
	struct rig *rig = rig_new_mismatched(model, rig_model(attached), SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(model->width, model->height, 0);
	int celsius;

	rig->reset_lag = lag;
	CHECK(model, driver_probe(rig->driver, &rig->error) == -EPROTO);
	CHECK(model, rig_show(rig, MODE_FULL, frame) == -EPROTO);
	CHECK(model, strstr(rig->error.message, "\"panel\" probably names the wrong model"));
	CHECK(model, !rig->drove);
	CHECK(model, driver_sleep(rig->driver, &rig->error) == -EPROTO);
	CHECK(model, driver_read_temperature(rig->driver, &celsius, &rig->error) < 0);
	CHECK(model, rig->bytes == 0);
}

TEST(the_wrong_family_gets_not_one_byte)
{
	for (EACH_SCRIPTED_PANEL) {
		bool solomon = model->chip->family == &family_solomon;
		const char *other = solomon ? "GDEW0154T8" : "GDEQ0213B74";

		check_wrong_panel(model, other, 0);
		/* While its reset drags on, the other family shows our idle level. */
		check_wrong_panel(model, other, solomon ? 12 * MSEC : 35 * MSEC);
	}
}

TEST(a_slow_reset_is_no_fault)
{
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		CLEANUP(rig_freep)
		struct rig *rig = rig_new(rig_model(samples[i]), SIM_PLANES_SWAP);

		rig->reset_lag = 400 * MSEC;
		CHECK(rig->model, driver_probe(rig->driver, &rig->error) == 0);
	}
}

TEST(a_probe_ends_what_a_crash_left_on)
{
	CLEANUP(rig_freep) struct rig *rig = rig_new(rig_model("GDEW0154T8"), SIM_PLANES_SWAP);

	sim_write(rig->sim, false, (const uint8_t[]){ 0x04 }, 1);
	assert_true(sim_status(rig->sim).high_voltage);
	assert_int_equal(driver_probe(rig->driver, &rig->error), 0);
	assert_false(sim_status(rig->sim).high_voltage);
	assert_true(sim_status(rig->sim).asleep);

	rig_clear_log(rig);
	check_sleep(rig);
	assert_string_equal(rig->log, "");
}

TEST(the_wire_refuses_otp_whatever_the_script)
{
	static const struct {
		const char *panel;
		const char *commands[16];
	} cases[] = {
		{ "GDEQ0213B74",
		  { "08", "09 00", "28", "29 49", "2A", "30", "36", "38 00", "39 03" } },
		{ "GDEY0579T93", { "30", "88", "89", "A8", "A9", "AA", "B0", "B6", "B8", "B9" } },
		{ "GDEW0154T8", { "80 11", "A0", "A1", "A2", "drive A1" } },
		{ "GDEW0583T7", { "65 01", "65", "65 00 01", "20 00", "29 00", "80" } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		for (const char *const *command = cases[i].commands; *command; command++) {
			struct panel_model model = *rig_model(cases[i].panel);
			CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_SWAP);
			CLEANUP(script_clear) struct script init = { 0 };
			char sent[8];

			assert_int_equal(
				script_add_line(&init, *command, (struct place){ 0 }, &rig->error),
				0);
			model.scripts[SCRIPT_INIT] = init;
			assert_int_equal(driver_probe(rig->driver, &rig->error), -EPERM);
			assert_non_null(strstr(rig->error.message, "for good"));
			snprintf(sent, sizeof(sent), "; %.2s",
			         *command + (**command == 'd' ? 6 : 0));
			assert_null(strstr(rig->log, sent));
			assert_int_equal(sim_status(rig->sim).reports, 0);
		}
	}
}

TEST(bad_requests_send_nothing)
{
	CLEANUP(rig_freep) struct rig *rig = rig_new(rig_model("GDEQ0213B74"), SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(250, 122, INK_WHITE);
	CLEANUP(frame_unrefp) struct frame *portrait = frame_new(122, 250, INK_WHITE);

	assert_int_equal(rig_show(rig, MODE_PARTIAL, frame), -EINVAL);
	assert_int_equal(rig_show(rig, MODE_FULL, portrait), -EINVAL);
	rig->shown = frame_copy(frame);
	assert_int_equal(rig_show(rig, MODE_FAST, frame), -EINVAL);
	assert_int_equal(rig_show(rig, MODE_AUTO, frame), -EINVAL);
	assert_int_equal(rig->calls, 0);
}

TEST(temperatures_are_read_between_refreshes)
{
	static const int readings[] = { 23, 0, -1, -12, 49 };
	uint32_t seed = 4;

	for (size_t i = 0; i < ARRAY_SIZE(samples) - 1; i++) {
		const struct panel_model *model = rig_model(samples[i]);
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);

		for (size_t k = 0; k < ARRAY_SIZE(readings); k++) {
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);
			/* A fast refresh leaves a false temperature behind. */
			enum mode mode = k == 0 ? MODE_FULL : k == 1 ? MODE_FAST : MODE_PARTIAL;
			int celsius = 999;

			sim_set_temperature(rig->sim, readings[k]);
			CHECK(model,
			      driver_read_temperature(rig->driver, &celsius, &rig->error) == 0);
			assert_int_equal(celsius, readings[k]);
			CHECK(model, !sim_status(rig->sim).high_voltage);
			check_show(rig, model->modes & MODE_BIT(mode) ? mode : MODE_FULL, frame);
		}
		CHECK(model, sim_status(rig->sim).reports == 0);
	}
}

TEST(a_temperature_that_cannot_be_read_is_not_made_up)
{
	static const int replies[] = { -EOPNOTSUPP, 0x00, 0xFF };

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		for (size_t k = 0; k < ARRAY_SIZE(replies); k++) {
			const struct panel_model *model = rig_model(samples[i]);
			CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
			int celsius;

			rig->reply = replies[k];
			CHECK(model, driver_read_temperature(rig->driver, &celsius, &rig->error) ==
			                     -EOPNOTSUPP);
			CHECK(model, !sim_status(rig->sim).high_voltage);
			check_sleep(rig);
		}
	}
}

TEST(a_panel_that_has_worked_is_not_blamed_on_the_config)
{
	static const enum busy_fault faults[] = { BUSY_STUCK_LOW, BUSY_STUCK_HIGH };
	const struct panel_model *model = rig_model("GDEQ0213B74");
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(model->width, model->height, 0);

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);

		rig->busy = faults[i];
		assert_true(rig_show(rig, MODE_FULL, frame) < 0);
		assert_non_null(strstr(rig->error.message,
		                       faults[i] == BUSY_STUCK_LOW ? "\"cs\"" : "\"panel\""));
		check_heals(rig, frame);
		rig->busy = faults[i];
		assert_true(rig_show(rig, MODE_FULL, frame) < 0);
		assert_non_null(strstr(rig->error.message, "has worked before"));
		assert_null(strstr(rig->error.message, "\"panel\""));
	}
}

TEST(fixed_waits_stand_in_for_a_stuck_busy)
{
	uint32_t seed = 5;

	for (EACH_SCRIPTED_PANEL) {
		for (enum busy_fault fault = BUSY_STUCK_LOW;
		     model->timed.refresh && fault <= BUSY_STUCK_HIGH; fault++) {
			CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

			rig->busy = fault;
			rig_use_board(rig, NULL, false);
			CHECK(model, driver_probe(rig->driver, &rig->error) < 0);
			CHECK(model, strstr(rig->error.message, "busy-mode = timed"));
			rig_use_board(rig, NULL, true);
			CHECK(model, driver_probe(rig->driver, &rig->error) == 0);
			check_show(rig, MODE_FULL, frame);
			CHECK(model, driver_busy_time(rig->driver) == 0);
			check_sleep(rig);
		}
	}
}

TEST(a_reset_pulse_suits_its_board)
{
	static const struct {
		const char *panel, *board;
		unsigned stretched, pulses;
		uint64_t at_least;
	} cases[] = {
		{ "GDEQ0213B74", NULL, 0, 1, 22 * MSEC },
		{ "GDEQ0213B74", NULL, 2, 3, 66 * MSEC },
		{ "GDEQ0213B74", NULL, 99, 5, 110 * MSEC },
		{ "GDEQ0213B74", "adafruit", 1, 1, 200 * MSEC },
		{ "inky-impression-7.3-acep", NULL, 0, 2, 400 * MSEC },
		{ "inky-impression-7.3-acep", "waveshare", 0, 1, 22 * MSEC },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(rig_freep)
		struct rig *rig = rig_new(rig_model(cases[i].panel), SIM_PLANES_SWAP);

		rig_use_board(rig, cases[i].board, false);
		rig->stretched_resets = cases[i].stretched;
		assert_int_equal(wire_reset(rig->driver->wire, &rig->error), 0);
		assert_int_equal(rig->resets, cases[i].pulses);
		assert_true(sim_status(rig->sim).now >= cases[i].at_least);
	}
}

TEST(the_time_that_busy_was_held_is_reported)
{
	const struct panel_model *model = rig_model("GDEQ0213B74");
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(model->width, model->height, 0);

	check_show(rig, MODE_FULL, frame);
	assert_int_equal(driver_busy_time(rig->driver), 3 * SECOND);
	check_show(rig, MODE_PARTIAL, frame);
	assert_int_equal(driver_busy_time(rig->driver), 460 * MSEC);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_link_error_at_any_point),
		cmocka_unit_test(busy_sticks_in_a_refresh),
		cmocka_unit_test(an_absent_panel_is_never_taken_for_shown),
		cmocka_unit_test(a_refresh_behind_a_dead_busy_line_is_not_cut_short),
		cmocka_unit_test(a_refresh_is_not_cut_short_when_busy_cannot_be_read),
		cmocka_unit_test(the_wrong_family_gets_not_one_byte),
		cmocka_unit_test(a_slow_reset_is_no_fault),
		cmocka_unit_test(a_probe_ends_what_a_crash_left_on),
		cmocka_unit_test(the_wire_refuses_otp_whatever_the_script),
		cmocka_unit_test(bad_requests_send_nothing),
		cmocka_unit_test(temperatures_are_read_between_refreshes),
		cmocka_unit_test(a_temperature_that_cannot_be_read_is_not_made_up),
		cmocka_unit_test(a_panel_that_has_worked_is_not_blamed_on_the_config),
		cmocka_unit_test(fixed_waits_stand_in_for_a_stuck_busy),
		cmocka_unit_test(a_reset_pulse_suits_its_board),
		cmocka_unit_test(the_time_that_busy_was_held_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
