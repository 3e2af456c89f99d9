/* SPDX-License-Identifier: MIT */
/*
 * Calls on their way to becoming jobs. A call is answered once it is rendered and every earlier
 * call of its sender has been, so one sender's jobs keep their order and no sender holds up
 * another.
 */
#pragma once

#include <sys/queue.h>
#include <systemd/sd-bus.h>

#include "daemon/display.h"
#include "daemon/render-child.h"

#define INTAKE_MAX_CHILDREN 4
/* One sender may have half of each, so that it cannot shut the others out. */
#define INTAKE_MAX_CALLS 512
#define INTAKE_MAX_BYTES (128 * MIB)
#define INTAKE_RENDER_TIME (15 * SECOND)
/* Stock clients give up after 25 s. */
#define INTAKE_ANSWER_TIME (20 * SECOND)

struct intake;

struct call {
	sd_bus_message *message;
	struct display *display;
	struct options options;
	struct request request;   /* owns its frame */
	struct render_job render; /* for a REQUEST_DRAW without a frame; points into `message` */

	struct intake *intake;
	TAILQ_ENTRY(call) link;
	bool has_turn; /* no earlier call of its sender is waiting */
	struct render_child *child;
	uint64_t deadline;
};

struct intake {
	sd_event *event;
	TAILQ_HEAD(, call) calls;
	unsigned count, children;
	size_t bytes;
	struct timer timer;
};

struct call *call_new(sd_bus_message *message, struct display *display, enum request_kind kind);
void call_free(struct call *call);
DEFINE_CLEANUP(struct call *, call_free)

int intake_init(struct intake *intake, sd_event *event);
void intake_finish(struct intake *intake);

/* Takes the call over, and sees to its reply. */
void intake_add(struct intake *intake, struct call *call);

/* Turns away the calls for a display that is about to be freed. */
void intake_forget(struct intake *intake, const struct display *display);
