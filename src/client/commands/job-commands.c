/* SPDX-License-Identifier: MIT */
/* The commands that send a job with no picture, and `epdctl wait`. */
#include <string.h>

#include "client/commands/commands.h"
#include "client/commands/report.h"

static int run_method(const struct invocation *invocation, const char *method, const char *layer,
                      struct error *error)
{
	const struct job_option *options =
		invocation->command->option_groups ? invocation->job_options : NULL;
	CLEANUP(remote_freep) struct remote *remote = NULL;
	struct job job;

	int r = remote_open(invocation, &remote, error);
	if (r >= 0)
		r = job_send(remote, method, layer, options, &job, error);
	return r < 0 ? r : report_job(remote, invocation, &job, &(struct report){ 0 }, error);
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
	const struct job job = { strtoull(typed, NULL, 10), BUS_NAME };
	if (errno || !*typed || typed[strspn(typed, "0123456789")])
		return error_set(error, EINVAL,
		                 "\"%s\" is not a job; give the number that --no-wait printed",
		                 typed);

	int r = remote_open(invocation, &remote, error);
	return r < 0 ? r : report_job(remote, invocation, &job, &(struct report){ 0 }, error);
}
