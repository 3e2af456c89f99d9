/* SPDX-License-Identifier: MIT */
/* One run of epdd-render. Clients' files are decoded there, never in the process that owns the
 * panel. */
#pragma once

#include "common/content.h"
#include "daemon/timer.h"

struct render_child;

struct render_limits {
	unsigned children;    /* at once */
	uint64_t memory;      /* bytes for each */
	uint64_t render_time; /* for each */
	uint64_t answer_time; /* for a call: its wait for a child, and the rendering */
};

struct render_limits render_limits_of_board(void);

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
 * (-EINVAL, -EFBIG, -ETIMEDOUT, or -ECHILD if the child failed), `message` is the error. Otherwise
 * it is the warning, which may be empty, and the frame is lent.
 */
typedef void (*render_done)(void *context, int status, struct frame *frame,
                            const struct error *message);

/* SIGCHLD must be blocked. The child is killed at `deadline`. */
int render_child_start(struct render_child **child, sd_event *event, const struct render_job *job,
                       const struct render_limits *limits, uint64_t deadline, render_done done,
                       void *context, struct error *error);

/* Kills the child if it still runs. */
void render_child_free(struct render_child *child);
