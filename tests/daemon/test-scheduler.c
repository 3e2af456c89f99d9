/* SPDX-License-Identifier: MIT */
/* The scheduler in a little world with its own clock and glass, which checks every promise. */
#include <errno.h>

#include "fixture.h"

#include "daemon/schedule/scheduler.h"
#include "daemon/timeline.h"

#define MAX_JOBS 512

struct world {
	struct config *config;
	struct scheduler *scheduler;
	struct plan running;
	uint32_t seed;
	uint64_t now, busy_until, wake_at;
	unsigned failure_percent;
	bool probes_pass;
	bool drives; /* a failing refresh gets as far as the waveform */

	struct frame *glass, *base;
	bool glass_spoilt, awake;
	unsigned refreshes, attempts, in_a_row, longest_row;
	uint64_t rested_at; /* when every refresh so far has had its rest */
	uint64_t last_full;
	uint64_t accepted;
	unsigned endings[MAX_JOBS + 1], failed, expired;
};

/* The linker sends the scheduler's calls here. The one that counts this down to 0 fails. */
static unsigned callocs_left;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void *__real_calloc(size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
	return callocs_left > 0 && --callocs_left == 0 ? NULL : __real_calloc(count, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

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
	assert_int_equal(state_init(&state, config, 1), 0);
	world->base = frame_copy(state.glass);
	assert_int_equal(scheduler_new(&world->scheduler, config, &state), 0);
}

static void world_finish(struct world *world)
{
	scheduler_free(world->scheduler);
	frame_unref(world->glass);
	frame_unref(world->base);
	free(world->config);
}

static const struct job *job_of(const struct world *world, uint64_t id)
{
	return queue_find(scheduler_queue(world->scheduler), id);
}

static void check_refresh(struct world *world, const struct refresh *refresh)
{
	const struct display_config *config = &world->config->displays[0];

	world->attempts++;
	assert_true(config->model->modes & MODE_BIT(refresh->mode));
	assert_true(world->now + (config->rules.burst - 1) * config->rules.min_interval + MSEC >=
	            world->rested_at);
	if (refresh->mode == MODE_FULL)
		return;
	assert_false(world->glass_spoilt);
	assert_true(frame_equal(refresh->shown, world->glass));
	assert_true(world->in_a_row < 5);
	assert_true(world->now - world->last_full < DAY);
}

/* The scheduler looks only at rows that it believes changed. This paints every pixel. */
static void check_glass(const struct world *world)
{
	const struct scene *scene = &scheduler_state(world->scheduler)->scene;
	CLEANUP(frame_unrefp) struct frame *picture = frame_copy(world->base);

	for (size_t i = 0; i < scene->count; i++) {
		const struct layer *layer = &scene->layers[i];

		assert_true(layer->expires > world->now);
		assert_true(layer->appears == 0 || layer->appears > world->now);
		if (!layer->appears)
			frame_paint(picture, layer->frame, layer->x, layer->y);
	}
	assert_true(frame_equal(picture, world->glass));
}

static void step(struct world *world)
{
	const struct plan plan = scheduler_next(world->scheduler, world->now);

	if (plan.operation == OPERATION_REFRESH)
		check_refresh(world, &plan.refresh);
	if (plan.operation != OPERATION_NONE) {
		assert_true(world->busy_until == NEVER);
		world->busy_until = world->now + (1 + roll(world, 3000)) * MSEC;
		world->running = plan;
	}
	world->wake_at = plan.wake_at;
	assert_true(world->wake_at > world->now);
	if (world->glass && world->busy_until == NEVER &&
	    scheduler_status(world->scheduler).activity <= ACTIVITY_IDLE)
		check_glass(world);
	for (uint64_t id; (id = scheduler_report_next(world->scheduler, NEVER, ""));) {
		const struct result *result = &job_of(world, id)->result;

		assert_in_range(id, 1, world->accepted);
		world->endings[id]++;
		if (strcmp(result->reason, "the layer expired") == 0 ||
		    strcmp(result->reason, "the layer would expire") == 0)
			world->expired++;
		else
			world->failed += result->outcome == OUTCOME_FAILED;
	}
}

static void end_operation(struct world *world)
{
	const struct refresh *refresh = &world->running.refresh;
	const bool refreshing = world->running.operation == OPERATION_REFRESH;
	const bool fails =
		roll(world, 100) < world->failure_percent && (refreshing || !world->probes_pass);
	struct operation_result result = { .drove = refreshing && (!fails || world->drives),
		                           .awake = refreshing && !fails };

	if (fails)
		result.status = error_set(&result.error, EIO, "injected");
	if (result.drove) {
		world->rested_at = MAX_OF(world->rested_at, world->now) +
		                   world->config->displays[0].rules.min_interval;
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
	scheduler_done(world->scheduler, &result, &(struct moment){ .timeline = world->now });
}

static void pass(struct world *world, uint64_t duration)
{
	const uint64_t end = world->now + duration;

	for (step(world); MIN_OF(world->busy_until, world->wake_at) <= end; step(world)) {
		world->now = MIN_OF(world->busy_until, world->wake_at);
		if (world->now == world->busy_until)
			end_operation(world);
	}
	world->now = end;
}

static int try_submit(struct world *world, enum request_kind kind, const struct options *options,
                      struct rect area, uint8_t ink)
{
	CLEANUP(frame_unrefp) struct frame *frame = frame_new(area.width, area.height, ink);
	const struct request request = {
		.kind = kind, .options = options, .frame = frame, .area = area
	};
	struct error error;
	uint64_t job = 0;
	int r = scheduler_submit(world->scheduler, &request, world->now, &job, &error);

	if (r < 0)
		return r;
	assert_int_equal(job, ++world->accepted);
	if (kind == REQUEST_DRAW && !options->layer[0])
		frame_paint(world->base, frame, area.x, area.y);
	if (kind == REQUEST_CLEAR)
		memset(world->base->inks, INK_WHITE, frame_size(world->base));
	step(world);
	return 0;
}

static void submit(struct world *world, enum request_kind kind, const struct options *options,
                   struct rect area, uint8_t ink)
{
	assert_int_equal(try_submit(world, kind, options, area, ink), 0);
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
		if (kind == REQUEST_DRAW && roll(world, 3) == 0)
			options.delay = (1 + roll(world, 400)) * SECOND;
	}
	submit(world, kind, &options, area, (uint8_t)roll(world, 2));
}

static void expect_all_done(struct world *world)
{
	for (uint64_t id = 1; id <= world->accepted; id++)
		assert_int_equal(world->endings[id], 1);
	assert_true(frame_equal(world->glass, world->base));
	assert_false(world->awake || world->glass_spoilt);
	assert_string_equal(scheduler_status(world->scheduler).fault, "");
	assert_true(world->now - world->last_full <= DAY + MINUTE && world->in_a_row < 5);
}

static void random_requests_times_and_faults_break_no_rule(void **state)
{
	static const char *const configs[] = {
		"panel = GDEW0154T8",
		"panel = GDEQ0213B74",
		"panel = GDEY029T94\nmin-interval = 7s",
		"panel = GDEW0154T8\nburst = 5",
		"panel = GDEY029T94\nmin-interval = 100s\nburst = 3",
	};
	static const uint64_t pauses[] = { MSEC,       SECOND,     10 * SECOND,
		                           5 * MINUTE, 5 * MINUTE, 30 * HOUR };
	unsigned longest_row = 0, failed = 0, expired = 0;

	(void)state;
	for (uint32_t seed = 0; seed < 60; seed++) {
		CLEANUP(world_finish) struct world world;

		world_init(&world, configs[seed % ARRAY_SIZE(configs)], seed);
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
		expired += world.expired;
	}
	assert_int_equal(longest_row, 5);
	assert_true(failed > 0 && expired > 0);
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
	world_init(&world, "panel = GDEW0154T8\nburst = 1", 1);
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

	(void)state;
	world_init(&world, "panel = GDEQ0213B74", 1);
	pass(&world, MINUTE);

	const uint64_t before = scheduler_status(world.scheduler).revision;
	dot(&world, 0, true);
	end_operation(&world);
	assert_int_equal(scheduler_report_next(world.scheduler, before, ""), 0);
	assert_int_equal(scheduler_report_next(world.scheduler, before + 1, ""), 1);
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

static void a_burst_is_earned_back_one_refresh_at_a_time(void **state)
{
	CLEANUP(world_finish) struct world world;
	unsigned x = 0;

	(void)state;
	world_init(&world, "panel = GDEW0154T8\nburst = 5\nrefresh-every = never\nsettle = never",
	           1);
	for (unsigned round = 1; round <= 2; round++) {
		pass(&world, 10 * HOUR);
		world.refreshes = 0;
		for (unsigned i = 0; i < 8; i++)
			dot(&world, x++, false);
		for (unsigned shown = 5; shown <= 8; shown++) {
			pass(&world, shown == 5 ? 179 * SECOND : 3 * MINUTE);
			assert_int_equal(world.refreshes, shown);
		}
	}
}

static void a_first_failure_shows_at_once_and_rests_only_if_it_drove(void **state)
{
	(void)state;
	for (unsigned drives = 0; drives <= 1; drives++) {
		CLEANUP(world_finish) struct world world;

		world_init(&world, "panel = GDEW0154T8\nburst = 1", 1);
		pass(&world, MINUTE);
		world.failure_percent = 100;
		world.drives = drives;
		dot(&world, 0, true);
		end_operation(&world);
		assert_string_equal(scheduler_status(world.scheduler).fault, "injected");
		world.failure_percent = 0;
		pass(&world, MINUTE);
		assert_int_equal(world.refreshes, !drives);
		pass(&world, 5 * MINUTE);
		assert_int_equal(job_of(&world, 1)->result.outcome, OUTCOME_SHOWN);
		expect_all_done(&world);
	}
}

/* Whichever copy of the scene fails, a job is either refused or reported with its own refresh. */
static void running_out_of_memory_reports_nothing_as_shown_that_was_not(void **state)
{
	unsigned refused = 0, failed = 0;

	(void)state;
	for (unsigned failing = 1; failing <= 8; failing++) {
		CLEANUP(world_finish) struct world world;

		world_init(&world, "panel = GDEQ0213B74", 1);
		pass(&world, MINUTE);
		callocs_left = failing;
		for (unsigned x = 0; x < 4; x++) {
			struct options options;

			options_init(&options);
			options.merge = x != 2;
			refused += try_submit(&world, REQUEST_DRAW, &options,
			                      (struct rect){ x, 0, 1, 1 }, INK_BLACK) < 0;
		}
		while (scheduler_queue(world.scheduler)->length > 0) {
			unsigned shown = 0, black = 0;

			pass(&world, 100 * MSEC);
			for (uint64_t id = 1; id <= world.accepted; id++)
				shown += world.endings[id] &&
				         job_of(&world, id)->result.outcome != OUTCOME_FAILED;
			for (unsigned x = 0; world.glass && x < 4; x++)
				black += world.glass->inks[x] == INK_BLACK;
			assert_true(shown <= black);
		}
		callocs_left = 0;
		failed += world.failed;
		pass(&world, HOUR);
		expect_all_done(&world);
	}
	assert_true(refused > 0 && failed > 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_requests_times_and_faults_break_no_rule),
		cmocka_unit_test(jobs_sent_during_a_refresh_share_the_next),
		cmocka_unit_test(a_job_that_does_not_merge_is_seen_alone),
		cmocka_unit_test(a_job_is_not_reported_before_it_is_saved),
		cmocka_unit_test(a_fault_is_retried_once_and_then_ever_more_slowly),
		cmocka_unit_test(a_burst_is_earned_back_one_refresh_at_a_time),
		cmocka_unit_test(a_first_failure_shows_at_once_and_rests_only_if_it_drove),
		cmocka_unit_test(running_out_of_memory_reports_nothing_as_shown_that_was_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
