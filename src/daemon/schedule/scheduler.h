/* SPDX-License-Identifier: MIT */
/*
 * One display's scene, queue and policy as a state machine with no I/O and no clock. Its owner
 * feeds it requests and results, and after each asks scheduler_next() what the panel should do.
 *
 * The phase is where the display is in its life:
 *
 *   STARTING --probed--> SERVING --stop--> [CLEARING] --> STOPPING --panel asleep--> STOPPED
 *
 * The health limits the work that no job asks for. A job is tried whatever it is.
 *
 *   GOOD --an operation fails--> BROKEN --a probe passes--> RECOVERING --glass is right--> GOOD
 *                                   ^------an operation fails-----'
 *
 * A temperature out of range leads straight to RECOVERING, as the panel still answers.
 */
#pragma once

#include "daemon/operation.h"
#include "daemon/schedule/queue.h"
#include "daemon/schedule/request.h"
#include "daemon/state/state.h"

#define RETRY_FIRST SECOND
#define RETRY_LONGEST MINUTE
/* A panel that passes the probe and fails in mid-waveform is worn by every try. */
#define RETRY_LONGEST_IF_DRIVEN (15 * MINUTE)

enum phase {
	PHASE_STARTING,
	PHASE_SERVING,
	PHASE_CLEARING, /* for "on-stop = clear" */
	PHASE_STOPPING,
	PHASE_STOPPED,
};

/* The State property. */
enum activity {
	ACTIVITY_ASLEEP,
	ACTIVITY_IDLE,
	ACTIVITY_RESTING,
	ACTIVITY_REFRESHING,
	ACTIVITY_FAULT,
};

struct scheduler_status {
	enum phase phase;
	enum activity activity;
	const char *fault;      /* empty while all is well; valid until the next call */
	uint64_t blocked_until; /* the end of a rest or a back-off that work waits for, or NEVER */
	uint64_t last_busy;
	uint64_t revision;        /* grows whenever the state needs saving */
	uint64_t urgent_revision; /* the last that a refresh or a job's report needs saved */
};

struct plan {
	enum operation operation; /* to start now; its end is told to scheduler_done() */
	struct refresh refresh;   /* for OPERATION_REFRESH; the frames stay valid until then */
	const char *reason;       /* for its mode */
	uint64_t wake_at;         /* when to ask again even if nothing happens */
	const char *missed_layer; /* one that has just expired unshown, or NULL */
};

struct scheduler;

/* Takes `state` over on success. `config` must outlive the scheduler; its rules may change. */
int scheduler_new(struct scheduler **scheduler, const struct display_config *config,
                  struct state *state);
void scheduler_free(struct scheduler *scheduler);

/* Applies the request to the scene and queues its job, or changes nothing. */
int scheduler_submit(struct scheduler *scheduler, const struct request *request, uint64_t now,
                     uint64_t *job, struct error *error);

struct plan scheduler_next(struct scheduler *scheduler, uint64_t now);
void scheduler_done(struct scheduler *scheduler, const struct operation_result *result,
                    const struct moment *now);

void scheduler_wall_clock_set(struct scheduler *scheduler, const struct moment *now);

/* Lets the running operation end, fails what waits, whitens the glass if `clear`, and sleeps. */
void scheduler_stop(struct scheduler *scheduler, bool clear);

/* See queue_report_next(). */
uint64_t scheduler_report_next(struct scheduler *scheduler, uint64_t settled_revision,
                               const char *warning);

struct scheduler_status scheduler_status(const struct scheduler *scheduler);
const struct state *scheduler_state(const struct scheduler *scheduler);
const struct queue *scheduler_queue(const struct scheduler *scheduler);
