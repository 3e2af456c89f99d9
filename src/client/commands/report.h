/* SPDX-License-Identifier: MIT */
/* Tells the user how a job ended, as --no-wait, --json and --verbose ask. */
#pragma once

#include "client/bus/job.h"

/* What epdctl itself adds to the daemon's result. */
struct report {
	struct error warning;
	const char *file; /* the picture that `next` chose, in printable text, or NULL */
};

/* Prints a warning at once, since the wait may be long, and keeps it for --json. "" is none. */
void report_warning(struct report *report, const char *warning);

/* Waits for the job first, unless --no-wait was given. */
int report_job(const struct remote *remote, const struct invocation *invocation,
               const struct job *job, const struct report *report, struct error *error);
