/* SPDX-License-Identifier: MIT */
/* The scheduler in a little world with its own clock and glass, which checks every promise. */
#include <errno.h>

#include "fixture.h"

#include "daemon/scheduler.h"
#include "daemon/timeline.h"

#define MAX_JOBS 512

struct world {
	struct config *config;
	struct scheduler scheduler;
	uint32_t seed;
	uint64_t now, busy_until;
	unsigned failure_percent;
	bool probes_pass;
	bool drives; /* a failing refresh gets as far as the waveform */

	struct frame *glass, *base;
	bool glass_spoilt, awake;
	unsigned refreshes, attempts, in_a_row, longest_row;
	uint64_t last_refresh, last_full;
	uint64_t accepted;
	unsigned endings[MAX_JOBS + 1], failed;
};

static unsigned roll(struct world *world, unsigned sides)
{
	world->seed = world->seed * 1664525 + 1013904223;
	return (world->seed >> 8) % sides;
}

static void world_init(struct world *world, const char *keys, uint32_t seed)
{
	char text[256];
	struct state state;

	snprintf(text, sizeof(text), "[display main]\n%s", keys);
	*world = (struct world){ .config = config_from(text),
		                 .seed = seed,
		                 .now = TIMELINE_BOOT,
		                 .busy_until = NEVER,
		                 .glass_spoilt = true };

	const struct display_config *config = &world->config->displays[0];
	assert_int_equal(state_init(&state, config->model, view_area(&config->view, config->model)),
	                 0);
	world->base = frame_copy(state.glass);
	assert_int_equal(scheduler_init(&world->scheduler, config, &state), 0);
}

static void world_finish(struct world *world)
{
	scheduler_finish(&world->scheduler);
	frame_unref(world->glass);
	frame_unref(world->base);
	free(world->config);
}

static void check_refresh(struct world *world, const struct refresh *refresh)
{
	const struct display_config *config = &world->config->displays[0];

	world->attempts++;
	assert_true(config->model->modes & MODE_BIT(refresh->mode));
	assert_true(world->now - world->last_refresh >= config->rules.min_interval);
	if (refresh->mode == MODE_FULL)
		return;
	assert_false(world->glass_spoilt);
	assert_true(frame_equal(refresh->shown, world->glass));
	assert_true(world->in_a_row < 5);
	assert_true(world->now - world->last_full < DAY);
}

static void step(struct world *world)
{
	const enum operation operation = scheduler_next(&world->scheduler, world->now);

	if (operation == OPERATION_REFRESH)
		check_refresh(world, &world->scheduler.refresh);
	if (operation != OPERATION_NONE) {
		assert_true(world->busy_until == NEVER);
		world->busy_until = world->now + (1 + roll(world, 3000)) * MSEC;
	}
	assert_true(world->scheduler.wake_at > world->now);
	for (uint64_t id; (id = queue_report_next(&world->scheduler.queue, NEVER));) {
		assert_in_range(id, 1, world->accepted);
		world->endings[id]++;
		world->failed +=
			queue_result(&world->scheduler.queue, id)->outcome == OUTCOME_FAILED;
	}
}

static void end_operation(struct world *world)
{
	const struct refresh *refresh = &world->scheduler.refresh;
	const bool refreshing = world->scheduler.running == OPERATION_REFRESH;
	const bool fails =
		roll(world, 100) < world->failure_percent && (refreshing || !world->probes_pass);
	struct operation_result result = { .drove = refreshing && (!fails || world->drives),
		                           .awake = refreshing && !fails };

	if (fails)
		result.status = error_set(&result.error, EIO, "injected");
	if (result.drove) {
		world->last_refresh = world->now;
		world->glass_spoilt = fails;
	}
	if (refreshing && !fails) {
		frame_unref(world->glass);
		world->glass = frame_ref(refresh->next);
		world->refreshes++;
		world->in_a_row = refresh->mode == MODE_FULL ? 0 : world->in_a_row + 1;
		world->longest_row = MAX_OF(world->longest_row, world->in_a_row);
		world->last_full = refresh->mode == MODE_FULL ? world->now : world->last_full;
	}
	world->awake = result.awake;
	world->busy_until = NEVER;
	scheduler_done(&world->scheduler, &result, world->now);
}

static void pass(struct world *world, uint64_t duration)
{
	const uint64_t end = world->now + duration;

	for (step(world); MIN_OF(world->busy_until, world->scheduler.wake_at) <= end; step(world)) {
		world->now = MIN_OF(world->busy_until, world->scheduler.wake_at);
		if (world->now == world->busy_until)
			end_operation(world);
	}
	world->now = end;
}

static void submit(struct world *world, enum request_kind kind, const struct options *options,
                   struct rect area, uint8_t ink)
{
	CLEANUP(frame_unrefp)
	struct frame *frame = frame_new(area.width, area.height, ink);
	struct error error;
	uint64_t job = 0;

	assert_int_equal(scheduler_submit(&world->scheduler,
	                                  &(struct request){ kind, options, frame, area },
	                                  world->now, &job, &error),
	                 0);
	assert_int_equal(job, ++world->accepted);
	if (kind == REQUEST_DRAW && !options->layer[0])
		frame_paint(world->base, frame, area.x, area.y);
	if (kind == REQUEST_CLEAR)
		memset(world->base->inks, INK_WHITE, frame_size(world->base));
	step(world);
}

static void dot(struct world *world, unsigned x, bool merge)
{
	struct options options;

	options_init(&options);
	options.merge = merge;
	submit(world, REQUEST_DRAW, &options, (struct rect){ x, 0, 1, 1 }, INK_BLACK);
}

static void submit_at_random(struct world *world)
{
	const enum request_kind kind =
		roll(world, 8) ? REQUEST_DRAW : (enum request_kind)roll(world, 5);
	struct options options;

	options_init(&options);
	options.mode = roll(world, 20) ? (enum mode)roll(world, MODE_FULL) : MODE_FULL;
	options.merge = roll(world, 10) > 0;
	const struct rect area = { roll(world, 20), roll(world, 20), 1 + roll(world, 120),
		                   1 + roll(world, 100) };
	if (kind == REQUEST_REMOVE || roll(world, 3) == 0) {
		options.layer[0] = (char)('a' + roll(world, 3));
		options.expire = (1 + roll(world, 900)) * SECOND;
	}
	submit(world, kind, &options, area, (uint8_t)roll(world, 2));
}

static void expect_all_done(struct world *world)
{
	for (uint64_t id = 1; id <= world->accepted; id++)
		assert_int_equal(world->endings[id], 1);
	assert_true(frame_equal(world->glass, world->base));
	assert_false(world->awake || world->glass_spoilt);
	assert_string_equal(world->scheduler.fault.message, "");
	assert_true(world->now - world->last_full <= DAY + MINUTE && world->in_a_row < 5);
}

static void random_requests_times_and_faults_break_no_rule(void **state)
{
	static const char *const configs[] = {
		"panel = GDEW0154T8",
		"panel = GDEQ0213B74",
		"panel = GDEY029T94\nmin-interval = 7s",
	};
	static const uint64_t pauses[] = { MSEC,       SECOND,     10 * SECOND,
		                           5 * MINUTE, 5 * MINUTE, 30 * HOUR };
	unsigned longest_row = 0, failed = 0;

	(void)state;
	for (uint32_t seed = 0; seed < 60; seed++) {
		CLEANUP(world_finish) struct world world;

		world_init(&world, configs[seed % 3], seed);
		world.failure_percent = seed % 2 ? 0 : 20;
		for (int i = 0; i < 300; i++) {
			world.drives = roll(&world, 2);
			submit_at_random(&world);
			pass(&world, pauses[roll(&world, roll(&world, 9) ? 5 : 6)] / 100 *
			                     roll(&world, 100));
		}
		assert_true(world.failure_percent > 0 || world.failed == 0);
		world.failure_percent = 0;
		pass(&world, 2 * DAY + HOUR);
		expect_all_done(&world);
		longest_row = MAX_OF(longest_row, world.longest_row);
		failed += world.failed;
	}
	assert_int_equal(longest_row, 5);
	assert_true(failed > 0);
}

static void jobs_sent_during_a_refresh_share_the_next(void **state)
{
	CLEANUP(world_finish) struct world world;

	(void)state;
	world_init(&world, "panel = GDEQ0213B74", 1);
	pass(&world, MINUTE);
	for (unsigned x = 0; x <= 200; x++)
		dot(&world, x, true);
	pass(&world, MINUTE);
	assert_int_equal(world.refreshes, 2);
	expect_all_done(&world);
}

static void a_job_that_does_not_merge_is_seen_alone(void **state)
{
	CLEANUP(world_finish) struct world world;

	(void)state;
	world_init(&world, "panel = GDEW0154T8", 1);
	dot(&world, 0, true);
	dot(&world, 1, false);
	dot(&world, 2, true);
	for (unsigned shown = 1; shown <= 3; shown++) {
		pass(&world, shown == 1 ? MINUTE : 3 * MINUTE);
		assert_int_equal(world.refreshes, shown);
		assert_int_equal(frame_count_changes(world.glass, world.base), 3 - shown);
	}
}

static void a_job_is_not_reported_before_it_is_saved(void **state)
{
	CLEANUP(world_finish) struct world world;
	struct scheduler *scheduler = &world.scheduler;

	(void)state;
	world_init(&world, "panel = GDEQ0213B74", 1);
	pass(&world, MINUTE);

	const uint64_t before = scheduler->revision;
	dot(&world, 0, true);
	end_operation(&world);
	assert_int_equal(queue_report_next(&scheduler->queue, before), 0);
	assert_int_equal(queue_report_next(&scheduler->queue, before + 1), 1);
}

static void a_fault_is_retried_once_and_then_ever_more_slowly(void **state)
{
	CLEANUP(world_finish) struct world world;

	(void)state;
	world_init(&world, "panel = GDEQ0213B74", 1);
	pass(&world, MINUTE);
	world.failure_percent = 100;
	world.drives = true;
	for (dot(&world, 0, true); !world.failed;)
		pass(&world, 100 * MSEC);
	assert_int_equal(world.attempts, 2);
	pass(&world, HOUR);
	assert_int_equal(world.attempts, 2);
	world.probes_pass = true;
	pass(&world, DAY);
	assert_in_range(world.attempts, 24 * 4, 24 * 4 + 15);
	world.failure_percent = 0;
	pass(&world, RETRY_LONGEST_IF_DRIVEN + MINUTE);
	expect_all_done(&world);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_requests_times_and_faults_break_no_rule),
		cmocka_unit_test(jobs_sent_during_a_refresh_share_the_next),
		cmocka_unit_test(a_job_that_does_not_merge_is_seen_alone),
		cmocka_unit_test(a_job_is_not_reported_before_it_is_saved),
		cmocka_unit_test(a_fault_is_retried_once_and_then_ever_more_slowly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
