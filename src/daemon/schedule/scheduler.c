/* SPDX-License-Identifier: MIT */
/* Decides what the panel does next. The header has the diagram. */
#include "daemon/schedule/scheduler.h"

#include <errno.h>

#include "daemon/state/compose.h"
#include "daemon/timeline.h"
#include "panel/chip.h"

enum health {
	HEALTH_GOOD,
	HEALTH_BROKEN,
	HEALTH_RECOVERING,
};

struct scheduler {
	const struct display_config *config;
	struct state state;
	struct queue queue;
	uint64_t revision, refresh_revision;
	unsigned appeared_modes; /* what layers ask for that have appeared and are not yet shown */
	char missed_layer[NAME_MAX_LENGTH + 1];

	enum phase phase;
	struct plan running;
	enum operation just_ended; /* until the next plan is made */
	struct operation_result last_result;
	uint64_t last_work, last_busy;
	uint64_t rest_until; /* NEVER unless work waits for the rest */

	enum health health;
	struct error fault;
	uint64_t retry_at, retry_delay;
};

/* How far work got towards a refresh. */
enum progress {
	PROGRESS_STARTED, /* the refresh, or the measuring before it */
	PROGRESS_NOT_NEEDED,
	PROGRESS_RESTING,
	PROGRESS_BAD_TEMPERATURE, /* these two also set the fault */
	PROGRESS_NO_MEMORY,
};

int scheduler_new(struct scheduler **scheduler, const struct display_config *config,
                  struct state *state)
{
	struct scheduler *fresh = malloc(sizeof(*fresh));

	if (!fresh)
		return -ENOMEM;
	*fresh = (struct scheduler){ .config = config, .rest_until = NEVER };
	if (queue_init(&fresh->queue, state->next_job) < 0) {
		scheduler_free(fresh);
		return -ENOMEM;
	}
	fresh->state = *state;
	*state = (struct state){ 0 };
	*scheduler = fresh;
	return 0;
}

void scheduler_free(struct scheduler *scheduler)
{
	frame_unref(scheduler->running.refresh.next);
	queue_finish(&scheduler->queue);
	state_finish(&scheduler->state);
	free(scheduler);
}

/*
 * A job that does not merge closes the batch before it, and then its own. Both need a copy of the
 * scene, so it works on copies first: a failure then leaves everything as it was.
 */
static int apply_alone(struct scheduler *scheduler, const struct request *request, uint64_t now,
                       struct scene *own, struct error *error)
{
	struct batch *before = queue_open_batch(&scheduler->queue);
	struct scene *scene = &scheduler->state.scene;
	CLEANUP(scene_finish) struct scene changed = { 0 };

	if (scene_copy(&changed, scene) < 0)
		return error_no_memory(error);

	const int r = request_apply(request, &changed, now, error);
	if (r < 0)
		return r;
	if (scene_copy(own, &changed) < 0 || (before && batch_close(before, scene) < 0))
		return error_no_memory(error);
	scene_finish(scene);
	*scene = changed;
	changed = (struct scene){ 0 };
	return r;
}

static uint64_t add_job(struct scheduler *scheduler, const struct request *request, bool changed,
                        uint64_t now)
{
	struct state *state = &scheduler->state;
	const struct layer *layer = request_layer(request, &state->scene);
	const bool outdated = state->standing == SCENE_OUTDATED;
	const bool wants_glass = request->kind != REQUEST_SLEEP && !request->options->delay &&
	                         (request->kind != REQUEST_REMOVE || outdated);
	const bool replaces_all = request->kind == REQUEST_CLEAR ||
	                          (request->frame == state->scene.base && state->scene.count == 0);
	struct error warning = request->warning;

	if (outdated && request->kind != REQUEST_SLEEP && !replaces_all)
		warning_add(
			&warning,
			"the rest of the picture may be out of date, as the disk could not be written before the last restart");
	if (changed || (wants_glass && state->standing != SCENE_DRAWN)) {
		state->standing = wants_glass ? SCENE_DRAWN : state->standing;
		state->drawings++;
		scheduler->revision++;
	}

	struct job job = {
		.demand = request_demand(request),
		.layer = layer ? layer->serial : 0,
		.edited = changed,
		.revision = scheduler->revision,
		.accepted = now,
	};
	if (request->kind == REQUEST_DRAW) {
		job.area = request->area;
		job.cover = compose_find_cover(&state->scene, layer, job.area, request->frame);
	}
	state->next_job = scheduler->queue.next + 1;
	return queue_add(&scheduler->queue, job, warning.message);
}

static void follow_clock(struct scheduler *scheduler, uint64_t now)
{
	struct state *state = &scheduler->state;
	const struct layer *missed = scene_find_missed(&state->scene, now);

	snprintf(scheduler->missed_layer, sizeof(scheduler->missed_layer), "%s",
	         missed ? missed->name : "");
	queue_expire(&scheduler->queue, &state->scene, now);
	if (scene_expire(&state->scene, now))
		scheduler->revision++;

	const unsigned modes = scene_reveal(&state->scene, now);
	if (modes) {
		scheduler->appeared_modes |= modes;
		state->standing = SCENE_DRAWN;
		scheduler->revision++;
	}
}

/* It ends once it is saved, so only a rest that has already begun can be told to its sender. */
static void end_delayed_job(struct scheduler *scheduler, const struct request *request,
                            uint64_t job, uint64_t now)
{
	const struct state *state = &scheduler->state;
	const struct layer *layer = request_layer(request, &state->scene);

	if (layer->expires <= history_rest_ends(&state->history, &scheduler->config->rules)) {
		queue_end_job(
			&scheduler->queue, job,
			(struct result){ OUTCOME_FAILED, MODE_AUTO, "the layer would expire" },
			"the layer would appear and expire while the panel rests, and never be shown; give it a longer \"expire\"",
			now);
		return;
	}
	queue_warn_of_cover(&scheduler->queue, job, &state->scene);
	queue_end_job(&scheduler->queue, job,
	              (struct result){ OUTCOME_SCHEDULED, MODE_AUTO,
	                               "the layer appears after its delay" },
	              NULL, now);
}

int scheduler_submit(struct scheduler *scheduler, const struct request *request, uint64_t now,
                     uint64_t *job, struct error *error)
{
	const bool sleep = request->kind == REQUEST_SLEEP, delayed = request->options->delay;
	const bool alone = sleep || (!request->options->merge && !delayed);
	CLEANUP(scene_finish) struct scene own = { 0 };

	if (scheduler->phase > PHASE_SERVING)
		return error_set(error, ESHUTDOWN,
		                 "the display is stopping; try again when it is back");

	int r = queue_check_room(&scheduler->queue, !alone, error);
	if (r == 0)
		r = alone ? apply_alone(scheduler, request, now, &own, error)
		          : request_apply(request, &scheduler->state.scene, now, error);
	if (r < 0)
		return r;
	*job = add_job(scheduler, request, r > 0, now);
	if (delayed) {
		end_delayed_job(scheduler, request, *job, now);
		return 0;
	}

	struct batch *batch = queue_join_batch(&scheduler->queue, &scheduler->state.scene);
	if (alone) {
		batch->stage = BATCH_CLOSED;
		batch->sleep = sleep;
		batch->scene = own;
		own = (struct scene){ 0 };
	}
	return 0;
}

static void set_fault(struct scheduler *scheduler, enum health health, const struct error *error,
                      uint64_t longest_delay, uint64_t now)
{
	scheduler->retry_delay =
		MIN_OF(MAX_OF(RETRY_FIRST, 2 * scheduler->retry_delay), longest_delay);
	scheduler->retry_at = now + scheduler->retry_delay;
	scheduler->health = health;
	scheduler->fault = *error;
}

static void clear_fault(struct scheduler *scheduler)
{
	scheduler->health = HEALTH_GOOD;
	scheduler->fault.message[0] = '\0';
	scheduler->retry_at = scheduler->retry_delay = 0;
}

static enum progress refuse_temperature(struct scheduler *scheduler, int celsius, uint64_t now)
{
	const struct panel_model *model = scheduler->config->model;
	struct error error;

	error_set(
		&error, ERANGE,
		"the temperature is %d C, outside the panel's operating range of %d to %d C; the picture will appear when it is back in range",
		celsius, model->min_celsius, model->max_celsius);
	set_fault(scheduler, HEALTH_RECOVERING, &error, RETRY_LONGEST, now);
	return PROGRESS_BAD_TEMPERATURE;
}

static enum progress refuse_for_memory(struct scheduler *scheduler, uint64_t now)
{
	const struct error error = {
		"out of memory; the picture will appear when there is enough"
	};

	set_fault(scheduler, HEALTH_RECOVERING, &error, RETRY_LONGEST, now);
	return PROGRESS_NO_MEMORY;
}

/* A reading is good only for the refresh that follows it at once. */
static int measured_celsius(const struct scheduler *scheduler)
{
	return scheduler->just_ended == OPERATION_MEASURE && scheduler->last_result.status >= 0
	               ? scheduler->last_result.celsius
	               : TEMPERATURE_UNKNOWN;
}

/* Takes `picture` over. */
static void start_refresh(struct scheduler *scheduler, struct frame *picture, size_t changes,
                          struct demand demand, uint64_t now)
{
	struct state *state = &scheduler->state;
	struct frame *shown = state->history.glass == GLASS_KNOWN ? state->glass : NULL;
	const struct situation situation = {
		.model = scheduler->config->model,
		.rules = &scheduler->config->rules,
		.history = &state->history,
		.changed_pixels = changes,
		.picture_modes = panel_modes_for(scheduler->config->model, shown, picture),
		.celsius = measured_celsius(scheduler),
		.now = now,
	};
	const struct decision decision = policy_choose_mode(&situation, demand);

	scheduler->running = (struct plan){
		.operation = OPERATION_REFRESH,
		.refresh = { .mode = decision.mode,
		             .shown = shown,
		             .next = picture,
		             .celsius = situation.celsius },
		.reason = decision.reason,
	};
	state->refreshing = true;
	scheduler->refresh_revision = ++scheduler->revision;
}

/* Measures first where the config says so. True once the temperature allows a refresh. */
static bool check_temperature(struct scheduler *scheduler, enum progress *progress, uint64_t now)
{
	const int celsius = measured_celsius(scheduler);

	*progress = PROGRESS_STARTED;
	if (scheduler->config->temperature != TEMPERATURE_OFF &&
	    scheduler->just_ended != OPERATION_MEASURE)
		scheduler->running.operation = OPERATION_MEASURE;
	else if (!policy_allows_temperature(scheduler->config->model, celsius))
		*progress = refuse_temperature(scheduler, celsius, now);
	else
		return true;
	return false;
}

/* For the batch, or with NULL for no job. The picture is composed only once it is sure to go out.
 */
static enum progress try_refresh(struct scheduler *scheduler, struct batch *batch,
                                 struct demand demand, uint64_t now)
{
	const struct display_config *config = scheduler->config;
	struct state *state = &scheduler->state;
	const bool current = !batch || batch->stage == BATCH_OPEN;
	struct scene *scene = current ? &state->scene : &batch->scene;
	const uint64_t rest_ends = history_rest_ends(&state->history, &config->rules);
	enum progress progress;
	size_t changes = 0;

	demand.modes |= current ? scheduler->appeared_modes : 0;
	if (!policy_forces_refresh(&state->history, demand, batch) &&
	    !compose_differs(scene, config, state->glass)) {
		scene_note_shown(&state->scene, scene);
		return PROGRESS_NOT_NEEDED;
	}
	if (now < rest_ends) {
		scheduler->rest_until = rest_ends;
		return PROGRESS_RESTING;
	}
	if (!check_temperature(scheduler, &progress, now))
		return progress;
	if (batch && current && batch_close(batch, scene) < 0)
		return refuse_for_memory(scheduler, now);

	struct frame *picture = compose_picture(scene, config, state->glass, &changes);
	if (!picture)
		return refuse_for_memory(scheduler, now);
	start_refresh(scheduler, picture, changes, demand, now);
	scene_note_shown(&state->scene, scene);
	if (batch)
		batch->stage = BATCH_RUNNING;
	if (current)
		scheduler->appeared_modes = 0;
	return PROGRESS_STARTED;
}

static void end_well(struct scheduler *scheduler, struct result result, uint64_t now)
{
	queue_warn_first_batch(&scheduler->queue, &scheduler->state.scene);
	queue_end_first_batch(&scheduler->queue, result, NULL, now);
}

static void end_unchanged(struct scheduler *scheduler, const char *reason, uint64_t now)
{
	end_well(scheduler, (struct result){ OUTCOME_UNCHANGED, MODE_AUTO, reason }, now);
}

static void end_failed(struct scheduler *scheduler, const char *reason, const char *error,
                       uint64_t now)
{
	queue_end_first_batch(&scheduler->queue,
	                      (struct result){ OUTCOME_FAILED, MODE_AUTO, reason }, error, now);
}

/* Ends the batch, starts an operation for it, or finds that it must rest. */
static void serve_batch(struct scheduler *scheduler, struct batch *batch, uint64_t now)
{
	if (batch->sleep && scheduler->last_result.awake) {
		scheduler->running.operation = OPERATION_SLEEP;
		batch->stage = BATCH_RUNNING;
		return;
	}
	if (batch->sleep || scheduler->state.standing != SCENE_DRAWN) {
		end_unchanged(scheduler,
		              batch->sleep ? "the panel is asleep" : "nothing has been drawn", now);
		return;
	}

	const enum progress progress = try_refresh(scheduler, batch, batch->demand, now);
	if (progress == PROGRESS_NOT_NEEDED)
		end_unchanged(scheduler, "nothing on the glass would change", now);
	else if (progress == PROGRESS_BAD_TEMPERATURE)
		end_failed(scheduler, "the temperature is out of range", scheduler->fault.message,
		           now);
	else if (progress == PROGRESS_NO_MEMORY)
		end_failed(scheduler, "out of memory", scheduler->fault.message, now);
}

/* What no job asks for: layers that expire or appear, the picture after a fault or a crash, upkeep.
 */
static void serve_unasked(struct scheduler *scheduler, uint64_t now)
{
	const struct state *state = &scheduler->state;
	const bool upkeep = now >= policy_upkeep_due(&scheduler->config->rules, &state->history);
	const struct demand demand = { .modes = MODE_BIT(upkeep ? MODE_FULL : MODE_AUTO) };

	if (now < scheduler->retry_at)
		return;
	/* A probe wears neither the glass nor the disk, however long the panel stays away. */
	if (scheduler->health == HEALTH_BROKEN) {
		scheduler->running.operation = OPERATION_PROBE;
	} else if (state->standing != SCENE_DRAWN ||
	           try_refresh(scheduler, NULL, demand, now) == PROGRESS_NOT_NEEDED) {
		scheduler->appeared_modes = 0;
		clear_fault(scheduler);
	}
}

static uint64_t sleep_due(const struct scheduler *scheduler)
{
	return scheduler->last_result.awake
	               ? timeline_after(scheduler->last_work, scheduler->config->rules.sleep_after)
	               : NEVER;
}

static void serve(struct scheduler *scheduler, uint64_t now)
{
	struct batch *batch;

	while (!scheduler->running.operation && scheduler->rest_until == NEVER &&
	       (batch = queue_first_batch(&scheduler->queue)))
		serve_batch(scheduler, batch, now);
	if (!queue_first_batch(&scheduler->queue))
		serve_unasked(scheduler, now);
	if (!scheduler->running.operation && now >= sleep_due(scheduler))
		scheduler->running.operation = OPERATION_SLEEP;
}

/* The scene stays, and returns at the next start. A shutdown cannot wait for the rest. */
static void whiten_glass(struct scheduler *scheduler, uint64_t now)
{
	const struct state *state = &scheduler->state;
	CLEANUP(frame_unrefp)
	struct frame *white = frame_new(state->glass->width, state->glass->height, INK_WHITE);
	enum progress progress;

	if (white &&
	    !(state->history.glass == GLASS_KNOWN && state->history.since_full == 0 &&
	      frame_equal(white, state->glass)) &&
	    check_temperature(scheduler, &progress, now))
		start_refresh(scheduler, TAKE(white), 0,
		              (struct demand){ .modes = MODE_BIT(MODE_FULL) }, now);
	if (scheduler->running.operation != OPERATION_MEASURE)
		scheduler->phase = PHASE_STOPPING;
}

static void wind_down(struct scheduler *scheduler, uint64_t now)
{
	while (queue_first_batch(&scheduler->queue))
		end_failed(
			scheduler, "the display stopped",
			"the display stopped before this job's turn; a saved picture appears when it starts again",
			now);
	if (scheduler->phase == PHASE_CLEARING)
		whiten_glass(scheduler, now);
	if (!scheduler->running.operation && scheduler->last_result.awake)
		scheduler->running.operation = OPERATION_SLEEP;
	if (!scheduler->running.operation)
		scheduler->phase = PHASE_STOPPED;
}

static uint64_t next_deadline(const struct scheduler *scheduler, uint64_t now)
{
	const struct state *state = &scheduler->state;
	const uint64_t deadlines[] = {
		scene_next_change(&state->scene, now),
		queue_next_expiry(&scheduler->queue, now),
		state->standing == SCENE_DRAWN
			? policy_upkeep_due(&scheduler->config->rules, &state->history)
			: NEVER,
		scheduler->rest_until,
		scheduler->retry_at,
		sleep_due(scheduler),
	};
	uint64_t next = NEVER;

	for (size_t i = 0; i < ARRAY_SIZE(deadlines); i++)
		if (deadlines[i] > now)
			next = MIN_OF(next, deadlines[i]);
	return next;
}

struct plan scheduler_next(struct scheduler *scheduler, uint64_t now)
{
	struct plan plan = { .operation = OPERATION_NONE, .wake_at = NEVER };

	if (scheduler->phase == PHASE_STOPPED)
		return plan;
	follow_clock(scheduler, now);
	if (!scheduler->running.operation) {
		scheduler->rest_until = NEVER;
		if (scheduler->phase == PHASE_STARTING)
			scheduler->running.operation = OPERATION_PROBE;
		else if (scheduler->phase == PHASE_SERVING)
			serve(scheduler, now);
		else
			wind_down(scheduler, now);
		scheduler->just_ended = OPERATION_NONE;
		plan = scheduler->running;
	}
	plan.wake_at = next_deadline(scheduler, now);
	plan.missed_layer = scheduler->missed_layer[0] ? scheduler->missed_layer : NULL;
	return plan;
}

static void record_refresh(struct scheduler *scheduler, const struct refresh *refresh,
                           const struct operation_result *result, const struct moment *now)
{
	struct state *state = &scheduler->state;

	if (result->status >= 0 || result->drove)
		history_record(&state->history, &scheduler->config->rules, refresh->mode,
		               result->status >= 0, now->timeline);
	if (result->status >= 0) {
		frame_unref(state->glass);
		state->glass = refresh->next;
		state->refreshes[refresh->mode]++;
		state->last_refresh_wall = now->wall;
		scheduler->last_busy = result->busy;
		clear_fault(scheduler);
	} else {
		frame_unref(refresh->next);
		state->failures++;
	}
	state->refreshing = false;
	/* Urgent, because the store holds on to the old glass until it has saved the new. */
	scheduler->refresh_revision = ++scheduler->revision;
}

/* A job gets a second try, but a panel that is known to be faulty is not driven twice for it. */
static void handle_failure(struct scheduler *scheduler, struct batch *batch,
                           const struct operation_result *result, uint64_t now)
{
	const bool again = batch && !batch->sleep && !batch->retried &&
	                   (scheduler->health == HEALTH_GOOD || !result->drove);
	const uint64_t delay = scheduler->retry_delay;

	set_fault(scheduler, HEALTH_BROKEN, &result->error,
	          result->drove ? RETRY_LONGEST_IF_DRIVEN : RETRY_LONGEST, now);
	if (again) {
		batch->retried = true;
		batch->stage = BATCH_CLOSED;
		/* The two tries count as one for the back-off. */
		scheduler->retry_delay = delay;
	} else if (batch) {
		end_failed(scheduler, "a panel fault", result->error.message, now);
	}
}

void scheduler_done(struct scheduler *scheduler, const struct operation_result *result,
                    const struct moment *now)
{
	const struct plan plan = scheduler->running;
	struct batch *batch = queue_first_batch(&scheduler->queue);

	batch = batch && batch->stage == BATCH_RUNNING ? batch : NULL;
	scheduler->running = (struct plan){ .operation = OPERATION_NONE };
	scheduler->just_ended = plan.operation;
	scheduler->last_result = *result;
	scheduler->last_work = now->timeline;
	if (scheduler->phase == PHASE_STARTING)
		scheduler->phase = PHASE_SERVING;
	/* A probe resets the controller, and so does the next operation after a failure. */
	if (scheduler->config->model->chip->reset_loses_picture &&
	    (plan.operation == OPERATION_PROBE || result->status < 0) &&
	    scheduler->state.history.glass == GLASS_KNOWN)
		scheduler->state.history.glass = GLASS_ASSUMED;
	/* A failed reading is no fault: the refresh goes on without the temperature rules. */
	if (plan.operation == OPERATION_MEASURE)
		return;
	if (plan.operation == OPERATION_REFRESH)
		record_refresh(scheduler, &plan.refresh, result, now);
	if (result->status < 0)
		handle_failure(scheduler, batch, result, now->timeline);
	else if (batch && batch->sleep)
		end_unchanged(scheduler, "the panel is asleep", now->timeline);
	else if (batch)
		end_well(scheduler,
		         (struct result){ OUTCOME_SHOWN, plan.refresh.mode, plan.reason },
		         now->timeline);
	if (result->status >= 0 && scheduler->health == HEALTH_BROKEN)
		scheduler->health = HEALTH_RECOVERING;
}

void scheduler_wall_clock_set(struct scheduler *scheduler, const struct moment *now)
{
	struct state *state = &scheduler->state;

	state_correct_downtime(state, now);
	/* The saved reading of the wall clock is what the next boot measures its downtime from. */
	if (state->standing != SCENE_UNUSED || state->scene.count > 0)
		scheduler->revision++;
}

void scheduler_stop(struct scheduler *scheduler, bool clear)
{
	if (scheduler->phase != PHASE_STOPPED)
		scheduler->phase = clear ? PHASE_CLEARING : PHASE_STOPPING;
}

uint64_t scheduler_report_next(struct scheduler *scheduler, uint64_t settled_revision,
                               const char *warning)
{
	return queue_report_next(&scheduler->queue, settled_revision, warning);
}

static enum activity activity_of(const struct scheduler *scheduler)
{
	const enum operation operation = scheduler->running.operation;

	if (scheduler->health != HEALTH_GOOD)
		return ACTIVITY_FAULT;
	if (operation == OPERATION_REFRESH || operation == OPERATION_MEASURE)
		return ACTIVITY_REFRESHING;
	if (scheduler->rest_until != NEVER)
		return ACTIVITY_RESTING;
	return operation || scheduler->last_result.awake ? ACTIVITY_IDLE : ACTIVITY_ASLEEP;
}

struct scheduler_status scheduler_status(const struct scheduler *scheduler)
{
	const bool backing_off = scheduler->health != HEALTH_GOOD &&
	                         !scheduler->running.operation && scheduler->rest_until == NEVER;

	return (struct scheduler_status){
		.phase = scheduler->phase,
		.activity = activity_of(scheduler),
		.fault = scheduler->fault.message,
		.blocked_until = backing_off ? scheduler->retry_at : scheduler->rest_until,
		.last_busy = scheduler->last_busy,
		.revision = scheduler->revision,
		.urgent_revision =
			MAX_OF(scheduler->refresh_revision, scheduler->queue.revision_needed),
	};
}

const struct state *scheduler_state(const struct scheduler *scheduler)
{
	return &scheduler->state;
}

const struct queue *scheduler_queue(const struct scheduler *scheduler)
{
	return &scheduler->queue;
}
