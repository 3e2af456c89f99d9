/* SPDX-License-Identifier: MIT */
/* Tells the user how a job ended, as --no-wait, --json and --verbose ask. */
#pragma once

#include "client/bus/job.h"

/* Waits for the job first, unless --no-wait was given. */
int report_job(const struct remote *remote, const struct invocation *invocation,
               const struct job *job, struct error *error);
