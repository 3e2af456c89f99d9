/* SPDX-License-Identifier: MIT */
/* One run of epdd-render. Clients' files are decoded there, never in the process that owns the
 * panel. */
#pragma once

#include "common/content.h"
#include "daemon/timer.h"

struct render_child;

struct render_job {
	enum content_kind kind;
	unsigned width, height;
	const struct palette *palette;
	const struct options *options;
	const void *content;
	size_t content_size;
};

/*
 * Called once, after the child has been reaped; it may free the child. With a negative `status`
 * (-EINVAL, -EFBIG, or -ECHILD if the child failed) there is an error; otherwise a frame, lent.
 */
typedef void (*render_done)(void *context, int status, struct frame *frame,
                            const struct error *error);

/* SIGCHLD must be blocked. The child is killed at `deadline`. */
int render_child_start(struct render_child **child, sd_event *event, const struct render_job *job,
                       uint64_t deadline, render_done done, void *context, struct error *error);

/* Kills the child if it still runs. */
void render_child_free(struct render_child *child);
