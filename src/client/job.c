/* SPDX-License-Identifier: MIT */
#include "client/job.h"

#include <inttypes.h>
#include <string.h>

#include "client/json-output.h"
#include "client/wait.h"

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

static json_t *json_of_result(uint64_t job, const struct job_result *result)
{
	const struct json_field fields[] = {
		{ "job", json_integer((json_int_t)job) },
		{ "outcome", json_string(result->outcome) },
		{ "mode", json_string(result->mode) },
		{ "reason", json_string(result->reason) },
		{ "milliseconds", json_integer((json_int_t)result->milliseconds) },
		{ 0 },
	};

	return json_of_fields(fields);
}

static void print_result(const struct invocation *invocation, const struct job_result *result)
{
	enum mode asked = invocation->options.mode;
	bool shown = strcmp(result->outcome, "shown") == 0;
	char took[32];

	format_duration(took, result->milliseconds * MSEC);
	if (invocation->flags[FLAG_VERBOSE] && shown)
		printf("shown after %s by a %s refresh: %s\n", took, result->mode, result->reason);
	else if (invocation->flags[FLAG_VERBOSE])
		printf("%s: %s\n", result->outcome, result->reason);
	else if (shown && asked != MODE_AUTO && strcmp(result->mode, mode_names[asked]) != 0)
		fprintf(stderr, "epdctl: used a %s refresh, not %s: %s\n", result->mode,
		        mode_names[asked], result->reason);
}

static int wait_and_report(const struct remote *remote, const struct invocation *invocation,
                           const char *daemon, uint64_t job, struct error *error)
{
	CLEANUP(job_result_finish) struct job_result result = { 0 };
	int r = wait_for_job(remote, daemon, job, invocation->timeout, &result, error);

	if (r < 0)
		return r;
	if (invocation->flags[FLAG_JSON])
		return json_print(json_of_result(job, &result), error);
	print_result(invocation, &result);
	return 0;
}

static int submit(const struct remote *remote, const struct invocation *invocation,
                  sd_bus_message *call, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	uint64_t job = 0;

	int r = remote_call(remote, call, REMOTE_USUAL_TIMEOUT, &reply, error);
	if (r < 0)
		return r;
	r = sd_bus_message_read(reply, "t", &job);
	if (r < 0)
		return remote_bad_reply(r, error);

	/* The id means something only to the very process that gave it out, so ask that one. */
	if (!invocation->flags[FLAG_NO_WAIT])
		return wait_and_report(remote, invocation, sd_bus_message_get_sender(reply), job,
		                       error);
	if (invocation->flags[FLAG_JSON])
		return json_print(json_pack("{sI}", "job", (json_int_t)job), error);
	printf("%" PRIu64 "\n", job);
	return 0;
}

int job_show_pixels(const struct remote *remote, const struct invocation *invocation,
                    const struct frame *frame, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	int r = call_new(remote, "ShowPixels", &call);

	if (r >= 0)
		r = sd_bus_message_append(call, "uu", frame->width, frame->height);
	if (r >= 0)
		r = sd_bus_message_append_array(call, 'y', frame->inks, frame_size(frame));
	if (r >= 0)
		r = append_options(call, invocation->job_options);
	if (r < 0)
		return remote_explain(remote, r, NULL, error);
	return submit(remote, invocation, call, error);
}

/* A method whose arguments are at most a layer's name and the options. */
static int run_method(const struct invocation *invocation, const char *method, const char *layer,
                      struct error *error)
{
	CLEANUP(remote_freep) struct remote *remote = NULL;
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

	int r = remote_open(invocation, &remote, error);
	if (r < 0)
		return r;
	r = call_new(remote, method, &call);
	if (r >= 0 && layer)
		r = sd_bus_message_append(call, "s", layer);
	if (r >= 0 && invocation->command->option_groups)
		r = append_options(call, invocation->job_options);
	if (r < 0)
		return remote_explain(remote, r, NULL, error);
	return submit(remote, invocation, call, error);
}

int run_remove(const struct invocation *invocation, struct error *error)
{
	char layer[NAME_MAX_LENGTH + 1];

	if (parse_name(invocation->operands[0], layer, error) < 0)
		return error_set(error, EINVAL, "layer: %s", error->message);
	return run_method(invocation, "Remove", layer, error);
}

int run_clear(const struct invocation *invocation, struct error *error)
{
	return run_method(invocation, "Clear", NULL, error);
}

int run_refresh(const struct invocation *invocation, struct error *error)
{
	return run_method(invocation, "Refresh", NULL, error);
}

int run_sleep(const struct invocation *invocation, struct error *error)
{
	return run_method(invocation, "Sleep", NULL, error);
}

int run_wait(const struct invocation *invocation, struct error *error)
{
	CLEANUP(remote_freep) struct remote *remote = NULL;
	const char *typed = invocation->operands[0];

	errno = 0;
	uint64_t job = strtoull(typed, NULL, 10);
	if (errno || !*typed || typed[strspn(typed, "0123456789")])
		return error_set(error, EINVAL,
		                 "\"%s\" is not a job; give the number that --no-wait printed",
		                 typed);

	int r = remote_open(invocation, &remote, error);
	return r < 0 ? r : wait_and_report(remote, invocation, BUS_NAME, job, error);
}
