/* SPDX-License-Identifier: MIT */
/*
 * Jobs, from acceptance until their results are forgotten. They are numbered in order and end in
 * order, so the jobs that share a refresh, a batch, are just a range of numbers.
 */
#pragma once

#include "daemon/policy.h"
#include "daemon/scene.h"

#define QUEUE_MAX_JOBS 4096
#define QUEUE_REMEMBERED_JOBS (2 * QUEUE_MAX_JOBS)
#define QUEUE_MAX_BATCHES 256
#define QUEUE_MAX_PICTURE_BYTES (64 * MIB)

enum outcome {
	OUTCOME_SHOWN,
	OUTCOME_UNCHANGED,
	OUTCOME_FAILED,
};

struct job {
	uint64_t accepted, ended;
	uint64_t revision; /* of the saved state that must be on disk before the job is reported */
	enum outcome outcome;
	enum mode mode; /* MODE_AUTO for none */
	const char *reason;
	char *error;
};

struct batch {
	uint64_t end; /* the number after its last job */
	struct demand demand;
	bool sleep;
	bool retried;
	bool sealed;        /* nothing more may join */
	struct scene scene; /* as it was then; until then the batch stands for the current one */
};

struct queue {
	/* first_known <= first_unreported <= first_waiting <= next */
	uint64_t first_known, first_unreported, first_waiting, next;
	struct job *jobs;
	size_t batch_count;
	struct batch *batches;
};

/* Without memory for a copy the batch stays open, and its jobs merely merge with later ones. */
void batch_seal(struct batch *batch, const struct scene *scene);
void batch_unseal(struct batch *batch);

int queue_init(struct queue *queue, uint64_t first_job);
void queue_finish(struct queue *queue);

/* The batch that further jobs may join, or NULL. */
struct batch *queue_open_batch(struct queue *queue);
struct batch *queue_first_batch(struct queue *queue);

/* Jobs accepted and not yet reported. */
unsigned queue_length(const struct queue *queue);

/* -EBUSY if one more job would pass a limit. */
int queue_check_room(struct queue *queue, bool merge, struct error *error);

/* Adds a job to the open batch, or to a new one if there is none. */
struct batch *queue_add(struct queue *queue, struct demand demand, uint64_t revision, uint64_t now);

/* Gives every job of the first batch the result's outcome, mode and reason. Returns their revision.
 */
uint64_t queue_end_first_batch(struct queue *queue, struct job result, const char *error);

/* The number of the next ended job that is saved, each exactly once; else 0. */
uint64_t queue_report_next(struct queue *queue, uint64_t saved_revision);

bool queue_is_pending(const struct queue *queue, uint64_t id);

/* A reported job, or NULL if it is pending, forgotten or never was. */
const struct job *queue_result(const struct queue *queue, uint64_t id);
