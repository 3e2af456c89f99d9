/* SPDX-License-Identifier: MIT */
#include "daemon/scheduler.h"

#include <errno.h>

#include "daemon/timeline.h"

int scheduler_init(struct scheduler *scheduler, const struct display_config *config,
                   struct state *state)
{
	*scheduler = (struct scheduler){ .config = config, .state = *state, .stale = state->drawn };
	*state = (struct state){ 0 };
	return queue_init(&scheduler->queue, scheduler->state.next_job);
}

void scheduler_finish(struct scheduler *scheduler)
{
	frame_unref(TAKE(scheduler->refresh.next));
	queue_finish(&scheduler->queue);
	state_finish(&scheduler->state);
}

void scheduler_stop(struct scheduler *scheduler, bool clear)
{
	scheduler->stopping = true;
	scheduler->clear_wanted = clear;
}

/* The scene as the panel would show it, or NULL when out of memory. */
static struct frame *panel_picture(const struct display_config *config, const struct scene *scene)
{
	CLEANUP(frame_unrefp) struct frame *picture = scene_compose(scene);

	return picture ? view_to_panel(&config->view, config->model, picture) : NULL;
}

static bool faulty(const struct scheduler *scheduler)
{
	return scheduler->fault.message[0];
}

static void set_fault(struct scheduler *scheduler, const struct error *error, bool drove,
                      uint64_t now)
{
	const uint64_t longest = drove ? RETRY_LONGEST_IF_DRIVEN : RETRY_LONGEST;

	scheduler->retry_delay =
		faulty(scheduler) ? MIN_OF(2 * scheduler->retry_delay, longest) : RETRY_FIRST;
	scheduler->retry_at = now + scheduler->retry_delay;
	scheduler->fault = *error;
}

static void clear_fault(struct scheduler *scheduler)
{
	scheduler->fault.message[0] = '\0';
	scheduler->must_probe = false;
	scheduler->retry_at = 0;
}

/* True if `moment` has come; otherwise arranges to be asked again then. */
static bool due(struct scheduler *scheduler, uint64_t moment, uint64_t now)
{
	if (moment > now)
		scheduler->wake_at = MIN_OF(scheduler->wake_at, moment);
	return moment <= now;
}

static void give_result(struct scheduler *scheduler, struct job result, const char *error)
{
	const uint64_t needed = queue_end_first_batch(&scheduler->queue, result, error);

	scheduler->urgent_revision = MAX_OF(scheduler->urgent_revision, needed);
}

static void end_batch(struct scheduler *scheduler, enum outcome outcome, enum mode mode,
                      const char *reason, uint64_t now)
{
	const struct job result = {
		.ended = now, .outcome = outcome, .mode = mode, .reason = reason
	};

	give_result(scheduler, result, NULL);
}

static void fail_batch(struct scheduler *scheduler, const char *reason, const char *error,
                       uint64_t now)
{
	const struct job result = { .ended = now, .outcome = OUTCOME_FAILED, .reason = reason };

	give_result(scheduler, result, error);
}

static void refuse_temperature(struct scheduler *scheduler, uint64_t now)
{
	const struct panel_model *model = scheduler->config->model;
	struct error error;

	error_set(
		&error, ERANGE,
		"the temperature is %d C, outside the panel's operating range of %d to %d C; the picture will appear when it is back in range",
		scheduler->celsius, model->min_celsius, model->max_celsius);
	set_fault(scheduler, &error, false, now);
	scheduler->must_probe = false;
}

/* Asks the policy about `picture` and, where it says so, sets up the refresh or the measuring. */
static struct decision consider(struct scheduler *scheduler, struct frame *picture,
                                struct demand demand, uint64_t now)
{
	struct state *state = &scheduler->state;
	struct policy_rules rules = scheduler->config->rules;

	/* A shutdown cannot wait minutes for the one refresh of "on-stop = clear". */
	if (scheduler->stopping)
		rules.min_interval = 0;

	const struct situation situation = {
		.model = scheduler->config->model,
		.rules = &rules,
		.history = &state->history,
		.changed_pixels = frame_count_changes(state->glass, picture),
		.celsius = scheduler->measured ? scheduler->celsius : TEMPERATURE_UNKNOWN,
		.now = now,
	};
	const struct decision decision = policy_decide(&situation, demand);

	if (decision.verdict == VERDICT_REST) {
		scheduler->resting =
			!due(scheduler, policy_rest_ends(&rules, &state->history), now);
	} else if (decision.verdict == VERDICT_OUT_OF_RANGE) {
		refuse_temperature(scheduler, now);
	} else if (decision.verdict == VERDICT_REFRESH && !scheduler->measured &&
	           scheduler->config->temperature != TEMPERATURE_OFF) {
		scheduler->running = OPERATION_MEASURE;
	} else if (decision.verdict == VERDICT_REFRESH) {
		scheduler->running = OPERATION_REFRESH;
		scheduler->reason = decision.reason;
		scheduler->refresh = (struct refresh){
			.mode = decision.mode,
			.shown = state->history.glass_known ? state->glass : NULL,
			.next = frame_ref(picture),
			.celsius = situation.celsius,
		};
		state->refreshing = true;
		scheduler->urgent_revision = ++scheduler->revision;
	}
	return decision;
}

/* Ends the batch, starts an operation for it, or finds that it must rest. */
static void serve_batch(struct scheduler *scheduler, struct batch *batch, uint64_t now)
{
	if (batch->sleep && scheduler->awake) {
		scheduler->running = OPERATION_SLEEP;
		return;
	}
	if (batch->sleep || !scheduler->state.drawn) {
		end_batch(scheduler, OUTCOME_UNCHANGED, MODE_AUTO,
		          batch->sleep ? "the panel is asleep" : "nothing has been drawn", now);
		return;
	}

	/* A layer that expired while its batch waited is never shown. */
	struct scene *scene = batch->sealed ? &batch->scene : &scheduler->state.scene;
	scene_expire(scene, now);

	CLEANUP(frame_unrefp) struct frame *picture = panel_picture(scheduler->config, scene);
	if (!picture) {
		fail_batch(scheduler, "out of memory", "out of memory", now);
		return;
	}

	const struct decision decision = consider(scheduler, picture, batch->demand, now);
	if (decision.verdict == VERDICT_SKIP)
		end_batch(scheduler, OUTCOME_UNCHANGED, MODE_AUTO, decision.reason, now);
	else if (decision.verdict == VERDICT_OUT_OF_RANGE)
		fail_batch(scheduler, decision.reason, scheduler->fault.message, now);
	else if (scheduler->running == OPERATION_REFRESH && !batch->sealed)
		batch_seal(batch, scene);
}

/* What no job asks for: expired layers, the picture after a fault or a crash, upkeep. */
static void serve_unasked(struct scheduler *scheduler, uint64_t now)
{
	const struct state *state = &scheduler->state;

	if (!due(scheduler, scheduler->retry_at, now))
		return;
	/* A probe wears neither the glass nor the disk, however long the panel stays away. */
	if (scheduler->must_probe) {
		scheduler->running = OPERATION_PROBE;
		return;
	}

	const bool upkeep =
		state->drawn &&
		due(scheduler, policy_upkeep_due(&scheduler->config->rules, &state->history), now);
	if (upkeep || scheduler->stale) {
		CLEANUP(frame_unrefp)
		struct frame *picture = panel_picture(scheduler->config, &state->scene);
		const struct demand demand = { .modes = MODE_BIT(upkeep ? MODE_FULL : MODE_AUTO) };

		if (!picture) {
			due(scheduler, now + RETRY_FIRST, now);
			return;
		}
		if (consider(scheduler, picture, demand, now).verdict != VERDICT_SKIP)
			return;
		scheduler->stale = false;
	}
	clear_fault(scheduler);
}

static void serve(struct scheduler *scheduler, uint64_t now)
{
	struct batch *batch;

	if (!scheduler->probed) {
		scheduler->running = OPERATION_PROBE;
		return;
	}
	while (!scheduler->running && !scheduler->resting &&
	       (batch = queue_first_batch(&scheduler->queue)))
		serve_batch(scheduler, batch, now);
	scheduler->for_batch = scheduler->running != OPERATION_NONE;
	if (!queue_first_batch(&scheduler->queue))
		serve_unasked(scheduler, now);
	due(scheduler, scheduler->retry_at, now);

	const uint64_t bedtime =
		timeline_after(scheduler->last_work, scheduler->config->rules.sleep_after);
	if (!scheduler->running && scheduler->awake && due(scheduler, bedtime, now))
		scheduler->running = OPERATION_SLEEP;
}

/* The scene stays as it is, and returns at the next start. */
static void whiten_glass(struct scheduler *scheduler, uint64_t now)
{
	const struct state *state = &scheduler->state;
	CLEANUP(frame_unrefp)
	struct frame *white = frame_new(state->glass->width, state->glass->height, INK_WHITE);

	if (white && !(state->history.glass_known && state->history.since_full == 0 &&
	               frame_equal(white, state->glass)))
		consider(scheduler, white, (struct demand){ .modes = MODE_BIT(MODE_FULL) }, now);
	scheduler->clear_wanted = scheduler->running == OPERATION_MEASURE;
}

static void wind_down(struct scheduler *scheduler, uint64_t now)
{
	while (queue_first_batch(&scheduler->queue))
		fail_batch(
			scheduler, "the display stopped",
			"the display stopped before this job's turn; a saved picture appears when it starts again",
			now);
	if (scheduler->clear_wanted)
		whiten_glass(scheduler, now);
	if (!scheduler->running && scheduler->awake)
		scheduler->running = OPERATION_SLEEP;
}

enum operation scheduler_next(struct scheduler *scheduler, uint64_t now)
{
	if (scene_expire(&scheduler->state.scene, now)) {
		scheduler->stale = true;
		scheduler->revision++;
	}
	scheduler->wake_at = scene_next_expiry(&scheduler->state.scene);
	if (scheduler->running)
		return OPERATION_NONE;

	scheduler->resting = scheduler->for_batch = false;
	if (scheduler->stopping)
		wind_down(scheduler, now);
	else
		serve(scheduler, now);
	scheduler->measured = false;
	return scheduler->running;
}

static void record_refresh(struct scheduler *scheduler, const struct operation_result *result,
                           uint64_t now)
{
	struct state *state = &scheduler->state;
	CLEANUP(frame_unrefp) struct frame *picture = TAKE(scheduler->refresh.next);

	if (result->status >= 0 || result->drove)
		history_record(&state->history, scheduler->refresh.mode, result->status >= 0, now);
	if (result->status >= 0) {
		frame_unref(state->glass);
		state->glass = TAKE(picture);
		state->refreshes[scheduler->refresh.mode]++;
	} else {
		state->failures++;
	}
	state->refreshing = false;
	scheduler->stale = state->drawn;
	scheduler->revision++;
}

static void conclude_batch(struct scheduler *scheduler, const struct operation_result *result,
                           uint64_t now)
{
	struct batch *batch = queue_first_batch(&scheduler->queue);

	if (result->status < 0)
		fail_batch(scheduler, "a panel fault", result->error.message, now);
	else if (batch->sleep)
		end_batch(scheduler, OUTCOME_UNCHANGED, MODE_AUTO, "the panel is asleep", now);
	else
		end_batch(scheduler, OUTCOME_SHOWN, scheduler->refresh.mode, scheduler->reason,
		          now);
}

/* Once, but a panel that is known to be faulty is not driven twice for one job. */
static bool deserves_retry(const struct scheduler *scheduler, const struct batch *batch,
                           const struct operation_result *result)
{
	return batch && !batch->sleep && !batch->retried && !(faulty(scheduler) && result->drove);
}

void scheduler_done(struct scheduler *scheduler, const struct operation_result *result,
                    uint64_t now)
{
	const enum operation operation = scheduler->running;
	struct batch *batch = scheduler->for_batch ? queue_first_batch(&scheduler->queue) : NULL;

	scheduler->running = OPERATION_NONE;
	scheduler->probed = true;
	scheduler->awake = result->awake;
	scheduler->last_work = now;
	if (operation == OPERATION_MEASURE) {
		scheduler->measured = true;
		scheduler->celsius = result->status < 0 ? TEMPERATURE_UNKNOWN : result->celsius;
		return;
	}
	if (operation == OPERATION_REFRESH)
		record_refresh(scheduler, result, now);
	if (result->status < 0 && deserves_retry(scheduler, batch, result)) {
		batch->retried = true;
		return;
	}
	if (batch)
		conclude_batch(scheduler, result, now);
	scheduler->must_probe = result->status < 0;
	if (result->status < 0)
		set_fault(scheduler, &result->error, result->drove, now);
	else if (operation == OPERATION_REFRESH)
		clear_fault(scheduler);
}

uint64_t scheduler_blocked_until(const struct scheduler *scheduler)
{
	if (scheduler->running)
		return NEVER;
	if (scheduler->resting)
		return policy_rest_ends(&scheduler->config->rules, &scheduler->state.history);
	return faulty(scheduler) ? scheduler->retry_at : NEVER;
}
