/* SPDX-License-Identifier: MIT */
/* The simulator punishes what real glass would: the other tests are only as good as that. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "check.h"
#include "common/clock.h"
#include "panel/sim/link-sim.h"

static struct sim *sim_for(const char *panel, enum sim_planes planes)
{
	return sim_new(rig_model(panel), planes);
}

static void fill(struct sim *sim, uint8_t command, uint8_t byte, size_t size)
{
	sim_write(sim, false, &command, 1);
	for (size_t i = 0; i < size; i++)
		sim_write(sim, true, &byte, 1);
}

static void fill_2in13(struct sim *sim, uint8_t command, uint8_t byte)
{
	play(sim, "44 00 0F; 45 00 00 F9 00; 4E 00; 4F 00 00");
	fill(sim, command, byte, 4000);
}

static size_t black_pixels(const struct sim *sim)
{
	CLEANUP(frame_unrefp) struct frame *glass = sim_glass(sim);
	size_t count = 0;

	for (size_t i = 0; i < frame_size(glass); i++)
		count += glass->inks[i] == INK_BLACK;
	return count;
}

static void check_report(const struct sim *sim, const char *words)
{
	struct sim_status status = sim_status(sim);

	if (status.reports == 0 || !strstr(status.last_report.message, words))
		fail_msg("expected \"%s\", got \"%s\"", words, status.last_report.message);
}

TEST(breaches_are_reported)
{
	static const char *const cases[][3] = {
		{ "GDEQ0213B74", "12; 18 80", "18 while busy" },
		{ "GDEQ0213B74", "22 F7; 20; 10 01", "10 while busy refreshing" },
		{ "GDEQ0213B74", "10 01; 12", "12 while asleep" },
		{ "GDEQ0213B74", "22 F7; 20", "never written" },
		{ "GDEQ0213B74", "01 F8 00 00; 22 F7; 20", "only 249 of the 250 rows" },
		{ "GDEQ0213B74", "22 C7; 20", "without a waveform" },
		{ "GDEQ0213B74", "22 B4; 20", "without the high voltage" },
		{ "GDEQ0213B74", "22 C0; 20; wait; 10 01", "sleep with the high voltage on" },
		{ "GDEQ0213B74", "1A 64; 22 D7; 20", "not known to have a fast waveform" },
		{ "GDEQ0213B74", "4E 16; 24 00", "outside RAM" },
		{ "GDEQ0213B74", "A4 00", "unknown command A4" },
		{ "GDEQ0213B74", "30 3A", "30 programs OTP" },
		{ "GDEY0579T93", "B0", "B0 programs OTP" },
		{ "epd2in9_V2", "22 FF; 20", "not known to have a partial waveform" },
		{ "GDEW0154T8", "04; 12", "never written" },
		{ "GDEW0154T8", "04; 61 98 00 98", "61 while busy" },
		{ "GDEW0154T8", "00 1F; 12", "without the high voltage" },
		{ "GDEW0154T8", "04; wait; 00 0F; 12", "wrong number of inks" },
		{ "GDEW0154T8", "04; wait; 00 BF; 12", "is incomplete" },
		{ "GDEW0154T8", "04; wait; 07 A5", "sleep with the high voltage on" },
		{ "GDEW0154T8", "07 A5; 04", "04 while asleep" },
		{ "GDEW0154T8", "91; 90 00 07 00 00 00 00 01; 13 00 00", "more data" },
		{ "GDEW0154T8", "A0", "A0 programs OTP" },
		{ "GDEW0583T7", "65 01", "waveform flash" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(sim_freep) struct sim *sim = sim_for(cases[i][0], SIM_PLANES_KEEP);

		if (strcmp(cases[i][0], "GDEW0154T8") == 0)
			play(sim, "00 1F");
		play(sim, cases[i][1]);
		check_report(sim, cases[i][2]);
	}
}

TEST(a_stale_old_plane_leaves_ghosts)
{
	/* Black, then white again, rewriting only the new plane: only KEEP leaves the old one
	 * stale. */
	static const size_t ghosts[] = { [SIM_PLANES_KEEP] = (size_t)250 * 122 };

	for (enum sim_planes planes = 0; planes <= SIM_PLANES_KEEP; planes++) {
		CLEANUP(sim_freep) struct sim *sim = sim_for("GDEQ0213B74", planes);

		fill_2in13(sim, 0x26, 0xFF);
		fill_2in13(sim, 0x24, 0x00);
		play(sim, "22 FF; 20; wait");
		assert_int_equal(black_pixels(sim), 250 * 122);
		fill_2in13(sim, 0x24, 0xFF);
		play(sim, "22 FF; 20; wait");
		assert_int_equal(black_pixels(sim), ghosts[planes]);
		assert_int_equal(sim_status(sim).reports, 0);
	}
}

TEST(a_swap_undoes_a_change_that_is_not_rewritten)
{
	for (enum sim_planes planes = 0; planes <= SIM_PLANES_KEEP; planes++) {
		CLEANUP(sim_freep) struct sim *sim = sim_for("GDEW0154T8", planes);

		fill(sim, 0x10, 0xFF, 2888);
		fill(sim, 0x13, 0x00, 2888);
		play(sim, "00 1F; 04; wait; 12; wait; 12; wait");
		assert_int_equal(black_pixels(sim), planes == SIM_PLANES_SWAP ? 0 : 152 * 152);
	}
}

TEST(ram_outlives_only_a_light_sleep)
{
	static const struct {
		const char *sleep;
		bool cut, kept;
	} cases[] = { { "10 01", false, true },
		      { "10 03", false, false },
		      { "10 01", true, false } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(sim_freep) struct sim *sim = sim_for("GDEQ0213B74", SIM_PLANES_KEEP);

		fill_2in13(sim, 0x24, 0x00);
		play(sim, cases[i].sleep);
		assert_true(sim_status(sim).busy_level);
		assert_true(sim_status(sim).busy_until == NEVER);
		sim_set_power(sim, !cases[i].cut);
		sim_set_power(sim, true);
		sim_set_reset(sim, false);
		sim_set_reset(sim, true);
		play(sim, "wait; 22 F7; 20; wait");
		assert_int_equal(black_pixels(sim) == (size_t)250 * 122, cases[i].kept);
		assert_int_equal(sim_status(sim).reports == 0, cases[i].kept);
	}
}

TEST(a_reset_in_mid_refresh_spoils_the_picture)
{
	CLEANUP(sim_freep) struct sim *sim = sim_for("GDEQ0213B74", SIM_PLANES_KEEP);

	fill_2in13(sim, 0x24, 0x00);
	play(sim, "22 F7; 20");
	sim_advance(sim, 3 * SECOND - 1);
	assert_true(sim_status(sim).busy_level);
	assert_true(sim_status(sim).high_voltage);
	assert_int_equal(black_pixels(sim), 0);
	sim_set_reset(sim, false);
	check_report(sim, "reset during a refresh");
	assert_int_equal(black_pixels(sim), 250 * 122 / 2);
	assert_int_equal(sim_status(sim).refreshes, 0);
}

TEST(fc_leaves_the_high_voltage_on)
{
	CLEANUP(sim_freep) struct sim *sim = sim_for("GDEQ0213B74", SIM_PLANES_KEEP);

	play(sim, "22 FC; 20; wait");
	assert_true(sim_status(sim).high_voltage);
	play(sim, "22 83; 20; wait");
	assert_false(sim_status(sim).high_voltage);
}

/* Our own driver, with one fault written into its row. */
TEST(a_wrong_init_shows_a_wrong_picture)
{
	static const char *const cases[][2] = {
		{ "GDEQ0213B74", "01 F9 00 00; 21 00 00" }, /* shifted by eight sources */
		{ "GDEQ0213B74", "01 F9 00 01" },           /* mirrored */
		{ "GDEQ0213B74", "01 C7 00 00" },           /* too few gates */
		{ "GDEY0579T93", "21 00 80" },              /* no clock for the slave */
		{ "GDEY0579T93", "21 80 10" },              /* ones in the old plane */
		{ "epd2in13b_V4", "21 80 80" },             /* red inverted */
		{ "epd7in5_V2", "00 1F; 50 10 07" },        /* the other polarity */
		{ "epd7in5_V2", "00 1B; 50 29 07" },        /* mirrored */
		{ "epd2in13g", "61 00 7C 00 FA" },          /* rows of 31 bytes */
	};
	uint32_t seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct panel_model model = *rig_model(cases[i][0]);
		CLEANUP(rig_freep) struct rig *rig = rig_new(&model, SIM_PLANES_KEEP);
		CLEANUP(frame_unrefp) struct frame *frame = random_frame(&model, &seed);
		CLEANUP(script_clear) struct script init = { 0 };

		assert_int_equal(
			script_add_line(&init, cases[i][1], (struct place){ 0 }, &rig->error), 0);
		model.scripts[SCRIPT_INIT] = init;
		assert_int_equal(rig_show(rig, MODE_FULL, frame), 0);
		CHECK(&model, rig_wrong_pixels(rig, frame) > 1000);
	}
}

TEST(codes_that_are_no_ink_are_reported)
{
	CLEANUP(sim_freep) struct sim *sim = sim_for("epd7in3e", SIM_PLANES_KEEP);

	fill(sim, 0x10, 0x14, 192000);
	play(sim, "04; wait; 12 00; wait");
	check_report(sim, "no ink");
}

TEST(the_link_saves_the_glass_and_can_keep_real_time)
{
	CLEANUP(sim_freep) struct sim *sim = sim_for("GDEQ0213B74", SIM_PLANES_KEEP);
	CLEANUP(link_freep) struct link *link = NULL;
	char folder[] = "/tmp/epdd-test-XXXXXX", path[64];
	struct link_sim_setup setup = { .real_time = true, .glass_path = path };
	uint64_t start = clock_us(CLOCK_MONOTONIC);
	struct error error;
	struct stat file;

	assert_non_null(mkdtemp(folder));
	snprintf(path, sizeof(path), "%s/glass.png", folder);
	fill_2in13(sim, 0x26, 0xFF);
	fill_2in13(sim, 0x24, 0x00);
	assert_int_equal(link_sim_open(&link, sim, &setup, &error), 0);
	assert_int_equal(link->ops->send(link, 0x20, NULL, 0, &error), 0);
	assert_int_equal(sim_status(sim).busy_level, 1);
	assert_int_equal(link->ops->await_level(link, false, 10 * MSEC, &error), -ETIMEDOUT);
	assert_int_equal(stat(path, &file), -1);
	assert_int_equal(link->ops->await_level(link, false, SECOND, &error), 0);
	assert_true(clock_us(CLOCK_MONOTONIC) - start >= 460 * MSEC);
	assert_int_equal(stat(path, &file), 0);
	assert_true(file.st_size > 0);
	unlink(path);
	rmdir(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(breaches_are_reported),
		cmocka_unit_test(a_stale_old_plane_leaves_ghosts),
		cmocka_unit_test(a_swap_undoes_a_change_that_is_not_rewritten),
		cmocka_unit_test(ram_outlives_only_a_light_sleep),
		cmocka_unit_test(a_reset_in_mid_refresh_spoils_the_picture),
		cmocka_unit_test(fc_leaves_the_high_voltage_on),
		cmocka_unit_test(a_wrong_init_shows_a_wrong_picture),
		cmocka_unit_test(codes_that_are_no_ink_are_reported),
		cmocka_unit_test(the_link_saves_the_glass_and_can_keep_real_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
