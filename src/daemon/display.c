/* SPDX-License-Identifier: MIT */
#include "daemon/display.h"

#include <errno.h>
#include <string.h>

#include "common/log.h"
#include "daemon/store.h"
#include "daemon/timeline.h"

static void run_again(void *context)
{
	display_run(context);
}

/* On the task's thread. The scheduler leaves these fields alone until scheduler_done(). */
static void operate(void *context)
{
	struct display *display = context;

	display->result = hardware_run(&display->hardware, display->scheduler.running,
	                               &display->scheduler.refresh);
}

static void note_sensor(struct display *display)
{
	const bool warned = display->sensor_warning.message[0];

	display->sensor_warning.message[0] = '\0';
	if (display->result.status >= 0)
		return;
	error_set(&display->sensor_warning, EIO,
	          "no temperature: %s; refreshing without the temperature rules",
	          display->result.error.message);
	if (!warned)
		log_warning("%s: %s", display->config.name, display->sensor_warning.message);
}

/* Only changes are logged, so that a panel unplugged for a year does not fill the journal. */
static void log_fault_change(const struct display *display, const struct error *before)
{
	const char *fault = display->scheduler.fault.message;

	if (strcmp(fault, before->message) == 0)
		return;
	if (fault[0])
		log_error("%s: %s", display->config.name, fault);
	else
		log_info("%s: the panel works again", display->config.name);
}

static void on_operated(void *context)
{
	struct display *display = context;
	struct scheduler *scheduler = &display->scheduler;
	const struct error fault = scheduler->fault;

	if (scheduler->running == OPERATION_MEASURE)
		note_sensor(display);
	if (scheduler->running == OPERATION_REFRESH && display->result.status >= 0)
		scheduler->state.last_refresh_wall = clock_us(CLOCK_REALTIME);
	scheduler_done(scheduler, &display->result, timeline_now());
	display_run(display);
	log_fault_change(display, &fault);
}

int display_new(struct display **display, sd_event *event, const struct display_config *config,
                const char *folder, struct display_listener listener)
{
	CLEANUP(display_freep) struct display *fresh = calloc(1, sizeof(*fresh));
	CLEANUP(state_finish) struct state state = { 0 };

	if (!fresh)
		return -ENOMEM;
	fresh->config = *config;
	fresh->listener = listener;

	int r = store_load(folder, config, &state);
	if (r >= 0)
		r = hardware_init(&fresh->hardware, &fresh->config, state.glass);
	if (r >= 0)
		r = scheduler_init(&fresh->scheduler, &fresh->config, &state);
	if (r >= 0)
		r = saver_init(&fresh->saver, event, folder, &fresh->config, run_again, fresh);
	if (r >= 0)
		r = task_init(&fresh->task, event, operate, on_operated, fresh);
	if (r >= 0)
		r = timer_init(&fresh->timer, event, run_again, fresh);
	if (r >= 0)
		*display = TAKE(fresh);
	return r;
}

void display_free(struct display *display)
{
	timer_finish(&display->timer);
	task_finish(&display->task);
	saver_finish(&display->saver);
	hardware_finish(&display->hardware);
	scheduler_finish(&display->scheduler);
	free(display);
}

void display_run(struct display *display)
{
	struct scheduler *scheduler = &display->scheduler;
	struct saver *saver = &display->saver;
	const uint64_t now = timeline_now();

	/* The panel first, so that the save runs while its waveform does. */
	if (scheduler_next(scheduler, now) != OPERATION_NONE)
		task_start(&display->task, hardware_time_limit(&display->config));
	saver_update(saver, scheduler, now);
	for (uint64_t id; (id = queue_report_next(&scheduler->queue, saver->settled));)
		display->listener.job_ended(display->listener.context, id,
		                            queue_result(&scheduler->queue, id));
	timer_set(&display->timer,
	          saver->sealed ? NEVER : MIN_OF(scheduler->wake_at, saver->wake_at));
	display->listener.changed(display->listener.context);
}

void display_adopt_rules(struct display *display, const struct display_config *config)
{
	display->config.rules = config->rules;
	display->config.clear_on_stop = config->clear_on_stop;
	display_run(display);
}

void display_stop(struct display *display, bool for_good)
{
	if (display->scheduler.stopping &&
	    (!for_good || display->stop_is_final || display->saver.sealed))
		return;
	display->stop_is_final = for_good;
	scheduler_stop(&display->scheduler, for_good && display->config.clear_on_stop);
	display_run(display);
}

bool display_has_stopped(const struct display *display)
{
	return display->saver.sealed && !display->saver.task.running;
}

bool display_is_hung(const struct display *display)
{
	return task_is_hung(&display->task) || task_is_hung(&display->saver.task);
}

const char *display_state_name(const struct display *display)
{
	const struct scheduler *scheduler = &display->scheduler;

	if (scheduler->fault.message[0])
		return "fault";
	if (scheduler->running == OPERATION_REFRESH || scheduler->running == OPERATION_MEASURE)
		return "refreshing";
	if (scheduler->resting)
		return "resting";
	return scheduler->awake || scheduler->running ? "idle" : "asleep";
}

const char *display_warning(const struct display *display)
{
	return display->saver.warning.message[0] ? display->saver.warning.message
	                                         : display->sensor_warning.message;
}
