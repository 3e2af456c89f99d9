/* SPDX-License-Identifier: MIT */
/* A job's result as text or JSON. */
#include "client/commands/report.h"

#include <inttypes.h>
#include <string.h>

#include "client/json-output.h"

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

static int print_id(const struct invocation *invocation, uint64_t job, struct error *error)
{
	if (invocation->flags[FLAG_JSON])
		return json_print(json_pack("{sI}", "job", (json_int_t)job), error);
	printf("%" PRIu64 "\n", job);
	return 0;
}

int report_job(const struct remote *remote, const struct invocation *invocation,
               const struct job *job, struct error *error)
{
	CLEANUP(job_result_finish) struct job_result result = { 0 };

	if (invocation->flags[FLAG_NO_WAIT])
		return print_id(invocation, job->id, error);

	int r = job_wait(remote, job, invocation->timeout, &result, error);
	if (r < 0)
		return r;
	if (invocation->flags[FLAG_JSON])
		return json_print(json_of_result(job->id, &result), error);
	print_result(invocation, &result);
	return 0;
}
