/* SPDX-License-Identifier: MIT */
/* Sends a job, then waits for it and reports as the command line asks. */
#pragma once

#include "client/remote.h"

int job_show_pixels(const struct remote *remote, const struct invocation *invocation,
                    const struct frame *frame, struct error *error);
