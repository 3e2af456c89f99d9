/* SPDX-License-Identifier: MIT */
/*
 * Jobs, from acceptance until their results are forgotten. They are numbered in order, so the jobs
 * that share a refresh, a batch, are those still waiting in a range of numbers.
 */
#pragma once

#include "daemon/schedule/policy.h"
#include "daemon/state/compose.h"

#define QUEUE_MAX_JOBS 4096
#define QUEUE_REMEMBERED_JOBS (2 * QUEUE_MAX_JOBS)
#define QUEUE_MAX_BATCHES 256
/* The places in a batch that are measured again for cover, which bounds the time that takes. */
#define QUEUE_MAX_REMEASURED 64
#define QUEUE_MAX_PICTURE_BYTES (64 * MIB)

enum outcome {
	OUTCOME_SHOWN,
	OUTCOME_UNCHANGED,
	OUTCOME_FAILED,
	OUTCOME_SCHEDULED,
};

enum job_stage {
	JOB_WAITING,
	JOB_ENDED, /* its report waits for the disk */
	JOB_REPORTED,
};

struct result {
	enum outcome outcome;
	enum mode mode; /* MODE_AUTO for none */
	const char *reason;
};

struct job {
	enum job_stage stage;
	struct demand demand;
	uint64_t layer;   /* the serial of the layer that it drew, or 0 */
	struct rect area; /* where it drew; empty if it is no drawing */
	struct cover cover;
	bool edited;       /* it changed the scene */
	uint64_t revision; /* of the state that must be on the disk before the job is reported */
	uint64_t accepted, ended;
	uint64_t next_ended; /* the job that ended after it, until both are reported */
	struct result result;
	char *error, *warning; /* or NULL */
};

enum batch_stage {
	BATCH_OPEN,    /* more jobs may join, and it stands for the current scene */
	BATCH_CLOSED,  /* it has its own copy of the scene */
	BATCH_RUNNING, /* and the panel is at work on it */
};

struct batch {
	enum batch_stage stage;
	uint64_t first, end; /* the number of its first job, and the one after its last */
	struct demand demand;
	bool sleep;
	bool retried;
	uint64_t layer_edits; /* of the scene, after its first job */
	struct scene scene;
};

struct queue {
	uint64_t first_known, next;
	unsigned length;                  /* jobs accepted and not yet reported */
	uint64_t first_ended, last_ended; /* the list of those to report; 0 if it is empty */
	uint64_t revision_needed;         /* to report all of those */
	struct job *jobs;
	size_t batch_count;
	struct batch *batches;
};

int batch_close(struct batch *batch, const struct scene *scene);

int queue_init(struct queue *queue, uint64_t first_job);
void queue_finish(struct queue *queue);

/* The batch that further jobs may join, or NULL. */
struct batch *queue_open_batch(struct queue *queue);
struct batch *queue_first_batch(struct queue *queue);

/* -EBUSY if one more job would pass a limit. */
int queue_check_room(const struct queue *queue, bool merge, struct error *error);

/* Returns the job's number. The job must then join a batch or be ended. */
uint64_t queue_add(struct queue *queue, struct job job, const char *warning);

/* Puts the newest job into the open batch, or into a new one if there is none. */
struct batch *queue_join_batch(struct queue *queue, const struct scene *current);

/* Warns the job that its drawing is out of sight, if it is, in the scene that it ends with. */
void queue_warn_of_cover(struct queue *queue, uint64_t id, const struct scene *scene);
/* The same for the first batch, whose layers may have changed while it waited. */
void queue_warn_first_batch(struct queue *queue, const struct scene *current);

void queue_end_job(struct queue *queue, uint64_t id, struct result result, const char *error,
                   uint64_t now);
void queue_end_first_batch(struct queue *queue, struct result result, const char *error,
                           uint64_t now);

/*
 * Takes expired layers out of the closed batches, and fails the waiting jobs that drew them. Call
 * it before they leave `current`, the scene of the open batch.
 */
void queue_expire(struct queue *queue, const struct scene *current, uint64_t now);

/* When queue_expire() next has work in a closed batch, or NEVER. */
uint64_t queue_next_expiry(const struct queue *queue, uint64_t now);

/*
 * The number of the next ended job whose revision is settled, each exactly once; else 0. If it
 * drew or changed something, it gains `warning`, which may be empty.
 */
uint64_t queue_report_next(struct queue *queue, uint64_t settled_revision, const char *warning);

/* NULL if it is forgotten or never was. */
const struct job *queue_find(const struct queue *queue, uint64_t id);
