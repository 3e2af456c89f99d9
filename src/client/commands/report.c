/* SPDX-License-Identifier: MIT */
/* A job's result as text or JSON. */
#include "client/commands/report.h"

#include <inttypes.h>
#include <string.h>

#include "client/json-output.h"

static void print_warning(const char *warning)
{
	if (*warning)
		fprintf(stderr, "epdctl: warning: %s\n", warning);
}

void report_warning(struct report *report, const char *warning)
{
	print_warning(warning);
	warning_add(&report->warning, "%s", warning);
}

/* `result` is NULL with --no-wait. */
static json_t *json_of_job(uint64_t job, const struct job_result *result,
                           const struct report *report)
{
	const char *ours = report->warning.message, *daemons = result ? result->warning : "";
	struct json_field fields[8] = { { "job", json_integer((json_int_t)job) } };
	struct json_field *field = fields + 1;

	if (result) {
		*field++ = (struct json_field){ "outcome", json_string(result->outcome) };
		*field++ = (struct json_field){ "mode", json_string(result->mode) };
		*field++ = (struct json_field){ "reason", json_string(result->reason) };
		*field++ = (struct json_field){ "milliseconds",
			                        json_integer((json_int_t)result->milliseconds) };
	}
	if (result || *ours)
		*field++ =
			(struct json_field){ "warning",
			                     json_sprintf("%s%s%s", ours,
			                                  *ours && *daemons ? ". " : "", daemons) };
	if (report->file)
		*field = (struct json_field){ "file", json_string(report->file) };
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

int report_job(const struct remote *remote, const struct invocation *invocation,
               const struct job *job, const struct report *report, struct error *error)
{
	CLEANUP(job_result_finish) struct job_result result = { 0 };
	const bool waits = !invocation->flags[FLAG_NO_WAIT];

	if (waits) {
		int r = job_wait(remote, job, invocation->timeout, &result, error);
		if (r < 0)
			return r;
		print_warning(result.warning);
	}
	if (invocation->flags[FLAG_JSON])
		return json_print(json_of_job(job->id, waits ? &result : NULL, report), error);
	if (!waits) {
		printf("%" PRIu64 "\n", job->id);
		return 0;
	}
	if (report->file && invocation->flags[FLAG_VERBOSE])
		printf("%s: ", report->file);
	print_result(invocation, &result);
	return 0;
}
