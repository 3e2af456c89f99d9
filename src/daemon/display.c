/* SPDX-License-Identifier: MIT */
/* Carries out the scheduler's plans, keeps the saved state up to date, and logs both. */
#include "daemon/display.h"

#include <errno.h>
#include <string.h>

#include "common/log.h"
#include "daemon/timeline.h"

/* True if it is news. Only that is logged, so that a year of trouble does not fill the journal. */
static bool update_message(struct error *kept, const char *message)
{
	if (strcmp(kept->message, message) == 0)
		return false;
	snprintf(kept->message, sizeof(kept->message), "%s", message);
	return true;
}

static void log_fault(struct display *display)
{
	if (!update_message(&display->logged_fault, scheduler_status(display->scheduler).fault))
		return;
	if (display->logged_fault.message[0])
		log_error("%s: %s", display->config.name, display->logged_fault.message);
	else
		log_info("%s: the panel works again", display->config.name);
}

static void operate(void *context)
{
	struct panel_work *panel = &((struct display *)context)->panel;

	if (panel->released)
		hardware_finish(&panel->hardware);
	else
		panel->result =
			hardware_run(&panel->hardware, panel->plan.operation, &panel->plan.refresh);
}

static void start_operation(struct display *display, struct plan plan)
{
	static const char *const names[] = {
		[OPERATION_PROBE] = "probing the panel",
		[OPERATION_MEASURE] = "reading the temperature",
		[OPERATION_SLEEP] = "putting the panel to sleep",
	};

	if (plan.operation == OPERATION_REFRESH)
		log_debug("%s: %s refresh: %s", display->config.name, mode_names[plan.refresh.mode],
		          plan.reason);
	else
		log_debug("%s: %s", display->config.name, names[plan.operation]);
	display->panel.plan = plan;
	worker_start(&display->panel.worker, hardware_time_limit(&display->config));
}

/* Closing can take seconds, as some boards must wait before their power is cut. */
static void release_panel(struct display *display)
{
	display->panel.released = true;
	worker_start(&display->panel.worker, hardware_time_limit(&display->config));
}

static void note_sensor(struct display *display, const struct operation_result *result)
{
	struct error warning = { "" };

	if (result->status < 0)
		error_set(&warning, EIO,
		          "no temperature: %s; refreshing without the temperature rules",
		          result->error.message);
	else
		log_debug("%s: the temperature is %d C", display->config.name, result->celsius);
	if (update_message(&display->sensor_warning, warning.message) && result->status < 0)
		log_warning("%s: %s", display->config.name, warning.message);
}

static void on_operated(void *context)
{
	struct display *display = context;
	const struct operation_result *result = &display->panel.result;
	const struct moment now = moment_now();

	if (display->panel.released) {
		display_run(display);
		return;
	}
	if (display->panel.plan.operation == OPERATION_MEASURE)
		note_sensor(display, result);
	else if (result->status < 0)
		log_debug("%s: failed %s driving the glass: %s", display->config.name,
		          result->drove ? "after" : "without", result->error.message);
	scheduler_done(display->scheduler, result, &now);
	display_run(display);
}

static void save(void *context)
{
	struct disk_work *disk = &((struct display *)context)->disk;

	if (disk->status == 0)
		disk->status = store_save(&disk->store, &disk->state, disk->last, &disk->error);
}

static void on_saved(void *context)
{
	struct display *display = context;
	const struct disk_work *disk = &display->disk;
	struct error warning = { "" };

	display->settled_revision = disk->revision;
	if (disk->status < 0)
		error_set(
			&warning, -disk->status,
			"%s; drawing goes on, but a restart would lose the picture until the disk can be written",
			disk->error.message);
	if (update_message(&display->disk_warning, warning.message)) {
		if (disk->status < 0)
			log_warning("%s: %s", display->config.name, warning.message);
		else
			log_info("%s: the state is being saved again", display->config.name);
	}
	display_run(display);
}

static uint64_t save_due(const struct display *display, const struct scheduler_status *status)
{
	if (status->phase == PHASE_STOPPED || status->urgent_revision > display->settled_revision)
		return 0;
	if (status->revision > display->settled_revision)
		return display->disk.started + SAVE_PACE;
	return display->disk_warning.message[0] ? display->disk.started + SAVE_RETRY : NEVER;
}

/* Starts a save if one is due. Returns when to look again. */
static uint64_t keep_saved(struct display *display, uint64_t now)
{
	const struct scheduler_status status = scheduler_status(display->scheduler);
	struct disk_work *disk = &display->disk;

	if (disk->worker.running || disk->last)
		return NEVER;
	disk->last = status.phase == PHASE_STOPPED;
	/* A display that nobody has used leaves no file. */
	if (!disk->store.folder || (status.revision == 0 && !disk->store.file.state.glass)) {
		display->settled_revision = status.revision;
		return NEVER;
	}
	if (now < save_due(display, &status))
		return save_due(display, &status);
	disk->started = now;
	disk->revision = status.revision;
	state_finish(&disk->state);
	disk->status = state_copy(&disk->state, scheduler_state(display->scheduler)) < 0
	                       ? error_no_memory(&disk->error)
	                       : 0;
	worker_start(&disk->worker, SAVE_TIME_LIMIT);
	return NEVER;
}

void display_run(struct display *display)
{
	const uint64_t now = timeline_now();
	const struct plan plan = scheduler_next(display->scheduler, now);

	/* The panel first, so that the save runs while its waveform does. */
	if (plan.operation != OPERATION_NONE)
		start_operation(display, plan);
	else if (scheduler_status(display->scheduler).phase == PHASE_STOPPED &&
	         !display->panel.released)
		release_panel(display);

	const uint64_t save_at = keep_saved(display, now);
	timer_set(&display->timer, MIN_OF(plan.wake_at, save_at));
	log_fault(display);
	if (plan.missed_layer)
		log_warning(
			"%s: layer \"%s\" expired before the panel could show it; give it a longer \"expire\"",
			display->config.name, plan.missed_layer);
	display->changed(display->context);
}

void display_run_soon(struct display *display)
{
	timer_set(&display->timer, 0);
}

static void on_timer(void *context)
{
	display_run(context);
}

int display_new(struct display **display, sd_event *event, const struct display_config *config,
                const char *folder, void (*changed)(void *context), void *context)
{
	CLEANUP(display_freep) struct display *fresh = calloc(1, sizeof(*fresh));
	CLEANUP(state_finish) struct state state = { 0 };

	if (!fresh)
		return -ENOMEM;
	fresh->config = *config;
	fresh->changed = changed;
	fresh->context = context;

	int r = store_open(&fresh->disk.store, folder, &fresh->config, &state);
	if (r >= 0)
		r = hardware_init(&fresh->panel.hardware, &fresh->config, state.glass);
	if (r >= 0)
		r = scheduler_new(&fresh->scheduler, &fresh->config, &state);
	if (r >= 0)
		r = worker_init(&fresh->disk.worker, event, save, on_saved, fresh);
	if (r >= 0)
		r = worker_init(&fresh->panel.worker, event, operate, on_operated, fresh);
	if (r >= 0)
		r = timer_init(&fresh->timer, event, on_timer, fresh);
	if (r >= 0)
		r = sd_event_source_set_priority(fresh->timer.source, SD_EVENT_PRIORITY_IMPORTANT);
	if (r >= 0)
		*display = TAKE(fresh);
	return r;
}

void display_free(struct display *display)
{
	timer_finish(&display->timer);
	worker_finish(&display->panel.worker);
	worker_finish(&display->disk.worker);
	if (!display->panel.released)
		hardware_finish(&display->panel.hardware);
	state_finish(&display->disk.state);
	store_close(&display->disk.store);
	if (display->scheduler)
		scheduler_free(display->scheduler);
	free(display);
}

uint64_t display_take_ended_job(struct display *display)
{
	return scheduler_report_next(display->scheduler, display->settled_revision,
	                             display->disk_warning.message);
}

void display_adopt_rules(struct display *display, const struct display_config *config)
{
	display->config.rules = config->rules;
	display->config.clear_on_stop = config->clear_on_stop;
	display_run(display);
}

void display_stop(struct display *display, bool for_good)
{
	if (display_is_stopping(display) && (!for_good || display->stop_is_final))
		return;
	display->stop_is_final = for_good;
	scheduler_stop(display->scheduler, for_good && display->config.clear_on_stop);
	display_run(display);
}

bool display_is_stopping(const struct display *display)
{
	return scheduler_status(display->scheduler).phase > PHASE_SERVING;
}

bool display_has_stopped(const struct display *display)
{
	return display->disk.last && !display->disk.worker.running &&
	       !display->panel.worker.running;
}

bool display_is_hung(const struct display *display)
{
	return worker_is_hung(&display->panel.worker) || worker_is_hung(&display->disk.worker);
}

const char *display_warning(const struct display *display)
{
	if (display->disk_warning.message[0])
		return display->disk_warning.message;
	if (scheduler_state(display->scheduler)->standing == SCENE_OUTDATED)
		return "the last drawings may be lost, as the disk could not be written; the glass is left alone until someone draws";
	return display->sensor_warning.message;
}
