/* SPDX-License-Identifier: MIT */
/* Tells the bus what happens to a display: jobs' results and changed properties. */
#include "daemon/bus/object.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/log.h"

DEFINE_CLEANUP(struct object *, object_free)

static const char *const outcome_names[] = {
	[OUTCOME_SHOWN] = "shown",
	[OUTCOME_UNCHANGED] = "unchanged",
	[OUTCOME_FAILED] = "failed",
	[OUTCOME_SCHEDULED] = "scheduled",
};

static int send_result(sd_bus_message *message, const struct job *job)
{
	const struct result *result = &job->result;
	int r = sd_bus_message_append(
		message, "a{sv}", 6, "outcome", "s", outcome_names[result->outcome], "mode", "s",
		result->mode == MODE_AUTO ? "none" : mode_names[result->mode], "reason", "s",
		result->reason, "milliseconds", "t", (job->ended - job->accepted) / MSEC, "error",
		"s", job->error ? job->error : "", "warning", "s",
		job->warning ? job->warning : "");

	return r < 0 ? r : sd_bus_send(NULL, message, NULL);
}

static int answer_wait(const struct object *object, sd_bus_message *call, const struct job *job)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const char *failure =
		display_is_stopping(object->display) ? BUS_ERROR_STOPPING : BUS_ERROR_JOB_FAILED;

	if (job->result.outcome == OUTCOME_FAILED)
		return sd_bus_reply_method_errorf(call, failure, "%s",
		                                  job->error ? job->error : job->result.reason);

	int r = sd_bus_message_new_method_return(call, &reply);
	return r < 0 ? r : send_result(reply, job);
}

static void drop_waiter(struct object *object, struct waiter *waiter)
{
	TAILQ_REMOVE(&object->waiters, waiter, link);
	object->waiter_count--;
	sd_bus_message_unref(waiter->call);
	free(waiter);
}

void object_forget_client(struct object *object, const char *name)
{
	for (struct waiter *waiter = TAILQ_FIRST(&object->waiters), *next; waiter; waiter = next) {
		next = TAILQ_NEXT(waiter, link);
		if (!name || strcmp(sd_bus_message_get_sender(waiter->call), name) == 0)
			drop_waiter(object, waiter);
	}
}

/* Sending fails only when the bus is gone, and the service then stops by itself. */
static void announce_result(struct object *object, uint64_t id)
{
	const struct job *job = queue_find(scheduler_queue(object->display->scheduler), id);
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *signal = NULL;

	log_debug("%s: job %" PRIu64 " ended as %s: %s", object->display->config.name, id,
	          outcome_names[job->result.outcome], job->result.reason);
	if (sd_bus_message_new_signal(object->host->bus, &signal, object->path,
	                              BUS_DISPLAY_INTERFACE, "JobFinished") >= 0 &&
	    sd_bus_message_append(signal, "t", id) >= 0)
		send_result(signal, job);
	for (struct waiter *waiter = TAILQ_FIRST(&object->waiters), *next;
	     waiter && waiter->job <= id; waiter = next) {
		next = TAILQ_NEXT(waiter, link);
		if (waiter->job == id) {
			answer_wait(object, waiter->call, job);
			drop_waiter(object, waiter);
		}
	}
}

static int add_waiter(struct object *object, sd_bus_message *call, uint64_t id)
{
	struct waiter *waiter = malloc(sizeof(*waiter));
	struct waiter *before = TAILQ_LAST(&object->waiters, waiters);

	if (!waiter)
		return -ENOMEM;
	*waiter = (struct waiter){ .job = id, .call = sd_bus_message_ref(call) };
	while (before && before->job > id)
		before = TAILQ_PREV(before, waiters, link);
	if (before)
		TAILQ_INSERT_AFTER(&object->waiters, before, waiter, link);
	else
		TAILQ_INSERT_HEAD(&object->waiters, waiter, link);
	object->waiter_count++;
	return 1;
}

int object_wait(struct object *object, sd_bus_message *call, uint64_t id)
{
	const struct job *job = queue_find(scheduler_queue(object->display->scheduler), id);

	if (job && job->stage == JOB_REPORTED)
		return answer_wait(object, call, job);
	if (!job)
		return sd_bus_reply_method_errorf(call, BUS_ERROR_UNKNOWN_JOB,
		                                  "display \"%s\" knows no job %" PRIu64
		                                  "; it remembers its last %d since it started",
		                                  object->display->config.name, id,
		                                  QUEUE_REMEMBERED_JOBS);
	if (object->waiter_count == OBJECT_MAX_WAITERS)
		return sd_bus_reply_method_errorf(
			call, BUS_ERROR_QUEUE_FULL,
			"%d Wait calls are pending, which is the limit; listen for JobFinished instead",
			OBJECT_MAX_WAITERS);
	return add_waiter(object, call, id);
}

static void on_changed(void *context)
{
	struct object *object = context;
	const struct object_host *host = object->host;

	for (uint64_t id; (id = display_take_ended_job(object->display));)
		announce_result(object, id);

	struct property_changes changes = properties_update(&object->properties, object->display);
	if (changes.count > 0)
		sd_bus_emit_properties_changed_strv(host->bus, object->path, BUS_DISPLAY_INTERFACE,
		                                    (char **)changes.names);
	if (changes.count > 0 && object->first)
		sd_bus_emit_properties_changed_strv(host->bus,
		                                    BUS_DISPLAY_PREFIX "/" BUS_FIRST_DISPLAY,
		                                    BUS_DISPLAY_INTERFACE, (char **)changes.names);
	if (changes.health || display_has_stopped(object->display))
		host->changed(host->context);
}

int object_new(struct object **object, const struct object_host *host,
               const struct display_config *config)
{
	CLEANUP(object_freep) struct object *fresh = calloc(1, sizeof(*fresh));

	if (!fresh)
		return -ENOMEM;
	fresh->host = host;
	TAILQ_INIT(&fresh->waiters);

	int r = sd_bus_path_encode(BUS_DISPLAY_PREFIX, config->name, &fresh->path);
	if (r >= 0)
		r = display_new(&fresh->display, sd_bus_get_event(host->bus), config,
		                host->state_folder, on_changed, fresh);
	if (r < 0)
		return r;
	properties_init(&fresh->properties, fresh->display);
	*object = TAKE(fresh);
	return 0;
}

void object_free(struct object *object)
{
	object_forget_client(object, NULL);
	if (object->display) {
		calls_forget(object->host->calls, object->display);
		display_free(object->display);
	}
	free(object->path);
	free(object);
}
