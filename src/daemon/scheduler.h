/* SPDX-License-Identifier: MIT */
/*
 * One display's scene, queue and policy as a state machine with no I/O and no clock. Its owner
 * feeds it requests and results, and after each asks scheduler_next() what the panel should do.
 */
#pragma once

#include "common/options.h"
#include "config/config.h"
#include "daemon/operation.h"
#include "daemon/queue.h"
#include "daemon/state.h"

#define RETRY_FIRST SECOND
#define RETRY_LONGEST MINUTE
/* A panel that passes the probe and fails in mid-waveform is worn by every try. */
#define RETRY_LONGEST_IF_DRIVEN (15 * MINUTE)

enum request_kind {
	REQUEST_DRAW,
	REQUEST_REMOVE,
	REQUEST_CLEAR,
	REQUEST_REFRESH,
	REQUEST_SLEEP,
};

struct request {
	enum request_kind kind;
	const struct options
		*options; /* checked by options_place(); `layer` names what to remove */
	struct frame *frame;
	struct rect area; /* where the frame goes */
};

struct scheduler {
	const struct display_config *config;
	struct state state;
	struct queue queue;
	uint64_t revision;        /* grows whenever `state` needs saving */
	uint64_t urgent_revision; /* a refresh or a job's report hangs on this one */

	enum operation running;
	struct refresh refresh; /* what OPERATION_REFRESH is to do */
	const char *reason;
	bool for_batch; /* the running operation serves the queue's first batch */

	bool probed, awake, resting, stopping, clear_wanted;
	bool stale; /* the scene may differ from the glass, though no job waits */
	bool measured;
	int celsius;
	uint64_t last_work;

	struct error fault; /* empty while all is well */
	bool must_probe;    /* before the next refresh that no job asks for */
	uint64_t retry_at, retry_delay;
	uint64_t wake_at; /* when to call scheduler_next() even if nothing happens */
};

/* Takes `state` over, even on failure. `config` must outlive the scheduler. */
int scheduler_init(struct scheduler *scheduler, const struct display_config *config,
                   struct state *state);
void scheduler_finish(struct scheduler *scheduler);

/* Applies the request to the scene and queues its job, or changes nothing. */
int scheduler_submit(struct scheduler *scheduler, const struct request *request, uint64_t now,
                     uint64_t *job, struct error *error);

/* The operation to start now, if any. Its end is told to scheduler_done(). */
enum operation scheduler_next(struct scheduler *scheduler, uint64_t now);
void scheduler_done(struct scheduler *scheduler, const struct operation_result *result,
                    uint64_t now);

/* Lets the running operation end, fails what waits, whitens the glass if `clear`, and sleeps. */
void scheduler_stop(struct scheduler *scheduler, bool clear);

/* When a rest or a fault's back-off ends, if work is waiting for that; else NEVER. */
uint64_t scheduler_blocked_until(const struct scheduler *scheduler);
