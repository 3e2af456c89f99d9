/* SPDX-License-Identifier: MIT */
/* A ring of jobs, and the batches that the waiting ones form. */
#include "daemon/schedule/queue.h"

#include <errno.h>
#include <string.h>

int batch_close(struct batch *batch, const struct scene *scene)
{
	int r = scene_copy(&batch->scene, scene);

	if (r == 0)
		batch->stage = BATCH_CLOSED;
	return r;
}

int queue_init(struct queue *queue, uint64_t first_job)
{
	*queue = (struct queue){
		.first_known = first_job,
		.next = first_job,
		.jobs = calloc(QUEUE_REMEMBERED_JOBS, sizeof(*queue->jobs)),
		.batches = calloc(QUEUE_MAX_BATCHES, sizeof(*queue->batches)),
	};
	return queue->jobs && queue->batches ? 0 : -ENOMEM;
}

static struct job *job_at(const struct queue *queue, uint64_t id)
{
	return &queue->jobs[id % QUEUE_REMEMBERED_JOBS];
}

static void forget_oldest(struct queue *queue)
{
	const struct job *job = job_at(queue, queue->first_known++);

	free(job->error);
	free(job->warning);
}

static void drop_batch(struct queue *queue, size_t index)
{
	struct batch *batch = &queue->batches[index];

	scene_finish(&batch->scene);
	memmove(batch, batch + 1, (--queue->batch_count - index) * sizeof(*batch));
}

void queue_finish(struct queue *queue)
{
	while (queue->first_known < queue->next)
		forget_oldest(queue);
	while (queue->batch_count > 0)
		drop_batch(queue, queue->batch_count - 1);
	free(queue->jobs);
	free(queue->batches);
	*queue = (struct queue){ 0 };
}

struct batch *queue_open_batch(struct queue *queue)
{
	struct batch *last = queue->batch_count ? &queue->batches[queue->batch_count - 1] : NULL;

	return last && last->stage == BATCH_OPEN ? last : NULL;
}

struct batch *queue_first_batch(struct queue *queue)
{
	return queue->batch_count ? &queue->batches[0] : NULL;
}

/* Frames that batches share count for each. */
static uint64_t picture_bytes(const struct queue *queue)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < queue->batch_count; i++)
		if (queue->batches[i].stage != BATCH_OPEN)
			bytes += frame_size(queue->batches[i].scene.base) +
			         scene_layer_bytes(&queue->batches[i].scene);
	return bytes;
}

static bool ring_is_full(const struct queue *queue)
{
	return queue->next - queue->first_known == QUEUE_REMEMBERED_JOBS;
}

int queue_check_room(const struct queue *queue, bool merge, struct error *error)
{
	/* The last place is kept for jobs that merge, so that the others cannot shut them out. */
	if (!merge && (queue->batch_count + 1 >= QUEUE_MAX_BATCHES ||
	               picture_bytes(queue) >= QUEUE_MAX_PICTURE_BYTES))
		return error_set(
			error, EBUSY,
			"%zu refreshes are waiting, which is the limit; wait for one, or let jobs merge",
			queue->batch_count);
	if (queue->length >= QUEUE_MAX_JOBS)
		return error_set(
			error, EBUSY,
			"%d jobs are waiting, which is the limit; wait for one before sending more",
			QUEUE_MAX_JOBS);
	if (ring_is_full(queue) && job_at(queue, queue->first_known)->stage != JOB_REPORTED)
		return error_set(
			error, EBUSY,
			"%d jobs have come since the oldest that waits, which is the limit; wait for that one",
			QUEUE_REMEMBERED_JOBS);
	return 0;
}

uint64_t queue_add(struct queue *queue, struct job job, const char *warning)
{
	if (ring_is_full(queue))
		forget_oldest(queue);
	job.warning = warning[0] ? strdup(warning) : NULL;
	*job_at(queue, queue->next) = job;
	queue->length++;
	return queue->next++;
}

static void add_demand(struct batch *batch, const struct job *job)
{
	batch->demand.modes |= job->demand.modes;
	batch->demand.always |= job->demand.always;
}

struct batch *queue_join_batch(struct queue *queue, const struct scene *current)
{
	struct batch *batch = queue_open_batch(queue);

	if (!batch) {
		batch = &queue->batches[queue->batch_count++];
		*batch = (struct batch){ .first = queue->next - 1,
			                 .layer_edits = current->layer_edits };
	}
	batch->end = queue->next;
	add_demand(batch, job_at(queue, queue->next - 1));
	return batch;
}

void queue_end_job(struct queue *queue, uint64_t id, struct result result, const char *error,
                   uint64_t now)
{
	struct job *job = job_at(queue, id);

	job->stage = JOB_ENDED;
	job->ended = now;
	job->result = result;
	job->error = error ? strdup(error) : NULL;
	if (queue->first_ended)
		job_at(queue, queue->last_ended)->next_ended = id;
	else
		queue->first_ended = id;
	queue->last_ended = id;
	queue->revision_needed = MAX_OF(queue->revision_needed, job->revision);
}

/* Jobs that ended ahead of their batch may have been forgotten since. */
static struct job *waiting_job(const struct queue *queue, uint64_t id)
{
	struct job *job = job_at(queue, id);

	return id >= queue->first_known && job->stage == JOB_WAITING ? job : NULL;
}

void queue_end_first_batch(struct queue *queue, struct result result, const char *error,
                           uint64_t now)
{
	for (uint64_t id = queue->batches[0].first; id < queue->batches[0].end; id++)
		if (waiting_job(queue, id))
			queue_end_job(queue, id, result, error, now);
	drop_batch(queue, 0);
}

/* What the failed jobs asked for goes with them. Without any job, the batch asks for no mode. */
static void fail_jobs_of_layer(struct queue *queue, struct batch *batch, const struct layer *layer,
                               uint64_t now)
{
	const struct result result = { OUTCOME_FAILED, MODE_AUTO, "the layer expired" };
	struct error error;

	error_set(
		&error, ETIME,
		"layer \"%s\" expired while it waited for the panel, and this drawing was never shown; give it a longer \"expire\"",
		layer->name);
	batch->demand = (struct demand){ 0 };
	for (uint64_t id = MAX_OF(batch->first, queue->first_known); id < batch->end; id++) {
		const struct job *job = waiting_job(queue, id);

		if (job && job->layer == layer->serial)
			queue_end_job(queue, id, result, error.message, now);
		else if (job)
			add_demand(batch, job);
	}
}

void queue_expire(struct queue *queue, const struct scene *current, uint64_t now)
{
	for (size_t index = 0; index < queue->batch_count;) {
		struct batch *batch = &queue->batches[index];
		const struct scene *scene = batch->stage == BATCH_OPEN ? current : &batch->scene;

		for (size_t i = 0; batch->stage != BATCH_RUNNING && i < scene->count; i++)
			if (scene->layers[i].expires <= now)
				fail_jobs_of_layer(queue, batch, &scene->layers[i], now);
		if (batch->stage == BATCH_CLOSED)
			scene_expire(&batch->scene, now);
		if (batch->demand.modes)
			index++;
		else
			drop_batch(queue, index);
	}
}

uint64_t queue_next_expiry(const struct queue *queue, uint64_t now)
{
	uint64_t next = NEVER;

	for (size_t i = 0; i < queue->batch_count; i++) {
		const uint64_t change = scene_next_change(&queue->batches[i].scene, now);

		next = MIN_OF(next, change);
	}
	return next;
}

static void add_warning(struct job *job, const char *warning)
{
	struct error joined = { "" };

	warning_add(&joined, "%s", job->warning ? job->warning : "");
	warning_add(&joined, "%s", warning);
	free(job->warning);
	job->warning = strdup(joined.message);
}

void queue_warn_of_cover(struct queue *queue, uint64_t id, const struct scene *scene)
{
	struct job *job = job_at(queue, id);
	const struct layer *cover = scene_find_visible(scene, job->cover.layer);
	struct error warning = { "" };

	if (!cover)
		return;
	warning_add(
		&warning,
		"layer \"%s\" hides %sthis drawing; remove that layer, or draw in one with a higher z",
		cover->name, job->cover.whole ? "" : "most of ");
	add_warning(job, warning.message);
}

/* Jobs that drew in the same place share one measurement. */
struct measurements {
	size_t count;
	const struct job *jobs[QUEUE_MAX_REMEASURED];
};

static void measure_again(struct job *job, const struct scene *scene, struct measurements *done)
{
	const struct layer *layer = scene_find_visible(scene, job->layer);

	if (job->layer && !layer) {
		job->cover = (struct cover){ 0 };
		add_warning(job, "its layer was removed or delayed before this drawing's turn");
		return;
	}
	/* That was measured on the drawing itself, which tells more than the scene's pixels do. */
	if (scene_find_visible(scene, job->cover.layer))
		return;
	for (size_t i = 0; i < done->count; i++) {
		const struct job *other = done->jobs[i];

		if (other->layer == job->layer &&
		    (layer || memcmp(&other->area, &job->area, sizeof(job->area)) == 0)) {
			job->cover = other->cover;
			return;
		}
	}
	if (done->count < QUEUE_MAX_REMEASURED) {
		job->cover = compose_find_cover(scene, layer, job->area, NULL);
		done->jobs[done->count++] = job;
	}
}

void queue_warn_first_batch(struct queue *queue, const struct scene *current)
{
	const struct batch *batch = &queue->batches[0];
	const struct scene *scene = batch->stage == BATCH_OPEN ? current : &batch->scene;
	struct measurements done = { 0 };

	for (uint64_t id = batch->end; id-- > batch->first;) {
		struct job *job = waiting_job(queue, id);

		if (!job || !job->area.width)
			continue;
		if (scene->layer_edits != batch->layer_edits)
			measure_again(job, scene, &done);
		queue_warn_of_cover(queue, id, scene);
	}
}

uint64_t queue_report_next(struct queue *queue, uint64_t settled_revision, const char *warning)
{
	const uint64_t id = queue->first_ended;
	struct job *job = job_at(queue, id);

	if (!id || job->revision > settled_revision)
		return 0;
	if (warning[0] && job->result.outcome != OUTCOME_FAILED &&
	    (job->edited || job->result.outcome != OUTCOME_UNCHANGED))
		add_warning(job, warning);
	job->stage = JOB_REPORTED;
	queue->first_ended = job->next_ended;
	queue->length--;
	return id;
}

const struct job *queue_find(const struct queue *queue, uint64_t id)
{
	return id >= queue->first_known && id < queue->next ? job_at(queue, id) : NULL;
}
