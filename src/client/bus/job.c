/* SPDX-License-Identifier: MIT */
/* The methods that start a job, and Wait with its progress line. */
#include "client/bus/job.h"

#include <inttypes.h>
#include <string.h>

#include "client/bus/display-info.h"
#include "client/terminal/terminal.h"
#include "common/clock.h"

#define PROGRESS_INTERVAL SECOND

/* Lets "--timeout 0" still hear about a job that has already ended. */
#define SHORTEST_WAIT (100 * MSEC)

static int call_new(const struct remote *remote, const char *method, sd_bus_message **call)
{
	return sd_bus_message_new_method_call(remote->bus, call, BUS_NAME, remote->path,
	                                      BUS_DISPLAY_INTERFACE, method);
}

static int append_options(sd_bus_message *call, const struct job_option *options)
{
	int r = sd_bus_message_open_container(call, 'a', "{sv}");

	for (; r >= 0 && options->key; options++)
		r = sd_bus_message_append(call, "{sv}", options->key, "s", options->value);
	return r < 0 ? r : sd_bus_message_close_container(call);
}

static int submit(const struct remote *remote, sd_bus_message *call, struct job *job,
                  struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	int r = remote_call(remote, call, REMOTE_USUAL_TIMEOUT, &reply, error);
	if (r < 0)
		return r;
	snprintf(job->daemon, sizeof(job->daemon), "%s", sd_bus_message_get_sender(reply));
	r = sd_bus_message_read(reply, "t", &job->id);
	return r < 0 ? remote_bad_reply(r, error) : 0;
}

int job_send_pixels(const struct remote *remote, const struct frame *frame,
                    const struct job_option *options, struct job *job, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	int r = call_new(remote, "ShowPixels", &call);

	if (r >= 0)
		r = sd_bus_message_append(call, "uu", frame->width, frame->height);
	if (r >= 0)
		r = sd_bus_message_append_array(call, 'y', frame->inks, frame_size(frame));
	if (r >= 0)
		r = append_options(call, options);
	return r < 0 ? remote_explain(remote, r, NULL, error) : submit(remote, call, job, error);
}

int job_send(const struct remote *remote, const char *method, const char *layer,
             const struct job_option *options, struct job *job, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	int r = call_new(remote, method, &call);

	if (r >= 0 && layer)
		r = sd_bus_message_append(call, "s", layer);
	if (r >= 0 && options)
		r = append_options(call, options);
	return r < 0 ? remote_explain(remote, r, NULL, error) : submit(remote, call, job, error);
}

static int on_reply(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct job_result *result = userdata;

	(void)unused;
	result->reply = sd_bus_message_ref(reply);
	return 1;
}

static void describe_wait(const struct display_info *info, char *line, size_t size)
{
	char buffer[96];

	if (*info->fault)
		snprintf(line, size, "%s: %s", display_info_activity(info, buffer), info->fault);
	else if (strcmp(info->state, "resting") == 0)
		snprintf(line, size, "the panel is %s", display_info_activity(info, buffer));
	else if (info->queue_length > 1)
		snprintf(line, size, "%s, %" PRIu32 " jobs in the queue", info->state,
		         info->queue_length);
	else
		snprintf(line, size, "%s", info->state);
}

/* A line of its own, as it does not fit beside the countdown in 80 columns. */
static void explain_rest(const struct display_info *info)
{
	char rules[96];

	terminal_rewrite_line(stderr, "");
	fprintf(stderr, "epdctl: resting, as set by %s; see epdd.conf(5).\n",
	        display_info_rest(info, rules));
}

static void show_progress(const struct remote *remote, uint64_t waited, bool *rest_explained)
{
	CLEANUP(display_info_finish) struct display_info info = { 0 };
	struct remote passive = *remote;
	struct error ignored; /* if the daemon is gone, Wait's own reply says so */
	char why[640], line[704], duration[32];

	passive.passive = true;
	if (display_info_get(&passive, &info, &ignored) < 0)
		return;
	if (!*rest_explained && info.burst && strcmp(info.state, "resting") == 0) {
		explain_rest(&info);
		*rest_explained = true;
	}
	describe_wait(&info, why, sizeof(why));
	snprintf(line, sizeof(line), "Waiting (%s): %s",
	         format_duration(duration, waited / SECOND * SECOND), why);
	terminal_rewrite_line(stderr, line);
}

/* The bus itself answers a pending call when its callee dies, so no watch on the name is needed. */
static int await_reply(const struct remote *remote, uint64_t timeout, struct job_result *result)
{
	uint64_t start = clock_us(CLOCK_MONOTONIC);
	uint64_t next_progress = terminal_is_interactive(STDERR_FILENO) ? PROGRESS_INTERVAL : NEVER;
	bool progress_shown = false, rest_explained = false;
	int r = 0;

	while (r >= 0 && !result->reply) {
		r = sd_bus_process(remote->bus, NULL);
		if (r != 0)
			continue;

		uint64_t waited = clock_us(CLOCK_MONOTONIC) - start;
		if (waited >= timeout) {
			r = -ERROR_STILL_WAITING;
		} else if (waited >= next_progress) {
			show_progress(remote, waited, &rest_explained);
			progress_shown = true;
			next_progress = (waited / PROGRESS_INTERVAL + 1) * PROGRESS_INTERVAL;
		} else {
			r = sd_bus_wait(remote->bus, MIN_OF(timeout, next_progress) - waited);
			r = r == -EINTR ? 0 : r;
		}
	}
	if (progress_shown)
		terminal_rewrite_line(stderr, "");
	return r;
}

static int read_result_entry(sd_bus_message *message, void *target)
{
	struct job_result *result = target;
	const char *key = NULL;
	int r = sd_bus_message_read(message, "s", &key);

	if (r < 0)
		return r;
	if (strcmp(key, "outcome") == 0)
		return sd_bus_message_read(message, "v", "s", &result->outcome);
	if (strcmp(key, "mode") == 0)
		return sd_bus_message_read(message, "v", "s", &result->mode);
	if (strcmp(key, "reason") == 0)
		return sd_bus_message_read(message, "v", "s", &result->reason);
	if (strcmp(key, "warning") == 0)
		return sd_bus_message_read(message, "v", "s", &result->warning);
	if (strcmp(key, "milliseconds") == 0)
		return sd_bus_message_read(message, "v", "t", &result->milliseconds);
	return sd_bus_message_skip(message, "v");
}

int job_wait(const struct remote *remote, const struct job *job, uint64_t timeout,
             struct job_result *result, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	CLEANUP(sd_bus_slot_unrefp) sd_bus_slot *pending = NULL;
	char duration[32];

	int r = sd_bus_message_new_method_call(remote->bus, &call, job->daemon, remote->path,
	                                       BUS_DISPLAY_INTERFACE, "Wait");
	if (r >= 0)
		r = sd_bus_message_append(call, "t", job->id);
	if (r >= 0)
		r = sd_bus_call_async(remote->bus, &pending, call, on_reply, result, NEVER);
	if (r >= 0)
		r = await_reply(remote, MAX_OF(timeout, SHORTEST_WAIT), result);
	if (r == -ERROR_STILL_WAITING)
		return error_set(error, ERROR_STILL_WAITING,
		                 "job %" PRIu64
		                 " has not ended after %s, and goes on; see \"epdctl "
		                 "status\", or \"epdctl wait %" PRIu64 "\"",
		                 job->id, format_duration(duration, timeout), job->id);
	if (r < 0)
		return remote_explain(remote, r, NULL, error);
	if (sd_bus_message_is_method_error(result->reply, NULL))
		return remote_explain(remote, -EIO, sd_bus_message_get_error(result->reply), error);

	result->outcome = result->mode = result->reason = result->warning = "";
	r = remote_read_dictionary(result->reply, "sv", read_result_entry, result);
	return r < 0 ? remote_bad_reply(r, error) : 0;
}

void job_result_finish(struct job_result *result)
{
	result->reply = sd_bus_message_unref(result->reply);
}
