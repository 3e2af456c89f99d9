/* SPDX-License-Identifier: MIT */
#include "daemon/endpoint.h"

#include <errno.h>
#include <inttypes.h>

#include "common/bus-names.h"

DEFINE_CLEANUP(struct endpoint *, endpoint_free)

static int send_result(sd_bus_message *message, const struct job *job)
{
	static const char *const outcomes[] = { "shown", "unchanged", "failed" };
	int r = sd_bus_message_append(
		message, "a{sv}", 5, "outcome", "s", outcomes[job->outcome], "mode", "s",
		job->mode == MODE_AUTO ? "none" : mode_names[job->mode], "reason", "s", job->reason,
		"milliseconds", "t", (job->ended - job->accepted) / MSEC, "error", "s",
		job->error ? job->error : "");

	return r < 0 ? r : sd_bus_send(NULL, message, NULL);
}

static int answer_wait(const struct endpoint *endpoint, sd_bus_message *call, const struct job *job)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const char *failure =
		endpoint->display->scheduler.stopping ? BUS_ERROR_STOPPING : BUS_ERROR_JOB_FAILED;

	if (job->outcome == OUTCOME_FAILED)
		return sd_bus_reply_method_errorf(call, failure, "%s",
		                                  job->error ? job->error : job->reason);

	int r = sd_bus_message_new_method_return(call, &reply);
	return r < 0 ? r : send_result(reply, job);
}

static void drop_first_waiter(struct endpoint *endpoint)
{
	struct waiter *waiter = TAILQ_FIRST(&endpoint->waiters);

	TAILQ_REMOVE(&endpoint->waiters, waiter, link);
	endpoint->waiter_count--;
	sd_bus_message_unref(waiter->call);
	free(waiter);
}

/* Sending fails only when the bus is gone, and the service then stops by itself. */
static void on_job_ended(void *context, uint64_t id, const struct job *job)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *signal = NULL;
	struct endpoint *endpoint = context;
	struct waiter *waiter;

	if (sd_bus_message_new_signal(endpoint->host->bus, &signal, endpoint->path,
	                              BUS_DISPLAY_INTERFACE, "JobFinished") >= 0 &&
	    sd_bus_message_append(signal, "t", id) >= 0)
		send_result(signal, job);
	while ((waiter = TAILQ_FIRST(&endpoint->waiters)) && waiter->job == id) {
		answer_wait(endpoint, waiter->call, job);
		drop_first_waiter(endpoint);
	}
}

static int add_waiter(struct endpoint *endpoint, sd_bus_message *call, uint64_t id)
{
	struct waiter *waiter = malloc(sizeof(*waiter));
	struct waiter *before = TAILQ_LAST(&endpoint->waiters, waiters);

	if (!waiter)
		return -ENOMEM;
	*waiter = (struct waiter){ .job = id, .call = sd_bus_message_ref(call) };
	while (before && before->job > id)
		before = TAILQ_PREV(before, waiters, link);
	if (before)
		TAILQ_INSERT_AFTER(&endpoint->waiters, before, waiter, link);
	else
		TAILQ_INSERT_HEAD(&endpoint->waiters, waiter, link);
	endpoint->waiter_count++;
	return 1;
}

int endpoint_wait(struct endpoint *endpoint, sd_bus_message *call, uint64_t id)
{
	const struct queue *queue = &endpoint->display->scheduler.queue;
	const struct job *job = queue_result(queue, id);

	if (job)
		return answer_wait(endpoint, call, job);
	if (!queue_is_pending(queue, id))
		return sd_bus_reply_method_errorf(call, BUS_ERROR_UNKNOWN_JOB,
		                                  "display \"%s\" knows no job %" PRIu64
		                                  "; it remembers its last %d since it started",
		                                  endpoint->display->config.name, id,
		                                  QUEUE_REMEMBERED_JOBS);
	if (endpoint->waiter_count == ENDPOINT_MAX_WAITERS)
		return sd_bus_reply_method_errorf(
			call, BUS_ERROR_QUEUE_FULL,
			"%d Wait calls are pending, which is the limit; listen for JobFinished instead",
			ENDPOINT_MAX_WAITERS);
	return add_waiter(endpoint, call, id);
}

static void on_changed(void *context)
{
	struct endpoint *endpoint = context;
	const struct endpoint_host *host = endpoint->host;
	struct property_changes changes =
		properties_update(&endpoint->properties, endpoint->display);

	if (changes.count > 0)
		sd_bus_emit_properties_changed_strv(host->bus, endpoint->path,
		                                    BUS_DISPLAY_INTERFACE, (char **)changes.names);
	if (changes.count > 0 && endpoint->first)
		sd_bus_emit_properties_changed_strv(host->bus,
		                                    BUS_DISPLAY_PREFIX "/" BUS_FIRST_DISPLAY,
		                                    BUS_DISPLAY_INTERFACE, (char **)changes.names);
	if (changes.health || display_has_stopped(endpoint->display))
		host->changed(host->context);
}

int endpoint_new(struct endpoint **endpoint, const struct endpoint_host *host,
                 const struct display_config *config)
{
	CLEANUP(endpoint_freep) struct endpoint *fresh = calloc(1, sizeof(*fresh));

	if (!fresh)
		return -ENOMEM;
	fresh->host = host;
	TAILQ_INIT(&fresh->waiters);

	const struct display_listener listener = { on_job_ended, on_changed, fresh };
	int r = sd_bus_path_encode(BUS_DISPLAY_PREFIX, config->name, &fresh->path);
	if (r >= 0)
		r = display_new(&fresh->display, sd_bus_get_event(host->bus), config,
		                host->state_folder, listener);
	if (r < 0)
		return r;
	properties_init(&fresh->properties, fresh->display);
	*endpoint = TAKE(fresh);
	return 0;
}

void endpoint_free(struct endpoint *endpoint)
{
	while (endpoint->waiter_count > 0)
		drop_first_waiter(endpoint);
	if (endpoint->display) {
		intake_forget(endpoint->host->intake, endpoint->display);
		display_free(endpoint->display);
	}
	free(endpoint->path);
	free(endpoint);
}
