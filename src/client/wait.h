/* SPDX-License-Identifier: MIT */
/* Waits for a job to end. On a terminal, a long wait shows why and for how long. */
#pragma once

#include "client/remote.h"

/* The strings point into `reply`. */
struct job_result {
	sd_bus_message *reply;
	const char *outcome, *mode, *reason;
	uint64_t milliseconds;
};

/* `daemon` is a name on the bus. Start with a zeroed `result`, and finish it in any case. */
int wait_for_job(const struct remote *remote, const char *daemon, uint64_t job, uint64_t timeout,
                 struct job_result *result, struct error *error);
void job_result_finish(struct job_result *result);
