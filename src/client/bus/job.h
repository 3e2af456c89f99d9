/* SPDX-License-Identifier: MIT */
/* Sends jobs to the daemon, and waits for them to end. */
#pragma once

#include "client/bus/remote.h"

struct job {
	uint64_t id;
	char daemon[64]; /* its name on the bus; an id is valid only in the process that gave it */
};

/* The strings point into `reply`. */
struct job_result {
	sd_bus_message *reply;
	const char *outcome, *mode, *reason, *warning;
	uint64_t milliseconds;
};

/* `options` ends with a NULL key. */
int job_send_pixels(const struct remote *remote, const struct frame *frame,
                    const struct job_option *options, struct job *job, struct error *error);

/* Calls Remove, Clear, Refresh or Sleep. `layer` and `options` are NULL where it takes none. */
int job_send(const struct remote *remote, const char *method, const char *layer,
             const struct job_option *options, struct job *job, struct error *error);

/*
 * On a terminal, a long wait shows why and for how long. Start with a zeroed `result`, and finish
 * it whether or not this succeeds.
 */
int job_wait(const struct remote *remote, const struct job *job, uint64_t timeout,
             struct job_result *result, struct error *error);
void job_result_finish(struct job_result *result);
