/* SPDX-License-Identifier: MIT */
/*
 * Calls on their way to becoming jobs. A call is answered once it is rendered and every earlier
 * call of its sender has been, so one sender's jobs keep their order. Senders wait for each other
 * only for a free render child.
 */
#pragma once

#include <sys/queue.h>
#include <systemd/sd-bus.h>

#include "daemon/display.h"
#include "daemon/render-child.h"

/* One sender may have half of each, so that it cannot shut the others out. */
#define CALLS_MAX_CALLS 512
#define CALLS_MAX_BYTES (128 * MIB)

struct calls;

struct call {
	sd_bus_message *message;
	struct display *display;
	struct options options;
	struct request request;   /* owns its frame */
	struct render_job render; /* for a REQUEST_DRAW without a frame; points into `message` */

	struct calls *calls;
	TAILQ_ENTRY(call) link;
	bool has_turn; /* no earlier call of its sender is waiting */
	struct render_child *child;
	uint64_t deadline;
	bool cut_short; /* the wait has left the child less than its time */
};

struct calls {
	sd_event *event;
	TAILQ_HEAD(, call) list;
	struct render_limits limits;
	unsigned count, children;
	size_t bytes;
	struct timer timer;
};

struct call *call_new(sd_bus_message *message, struct display *display, enum request_kind kind);
void call_free(struct call *call);
DEFINE_CLEANUP(struct call *, call_free)

int calls_init(struct calls *calls, sd_event *event);
void calls_finish(struct calls *calls);

/* Takes the call over, and sees to its reply. */
void calls_add(struct calls *calls, struct call *call);

/* Turns away the calls for a display that is about to be freed. */
void calls_forget(struct calls *calls, const struct display *display);
