/* SPDX-License-Identifier: MIT */
#include "daemon/queue.h"

#include <errno.h>
#include <string.h>

void batch_seal(struct batch *batch, const struct scene *scene)
{
	batch->sealed = scene_copy(&batch->scene, scene) == 0;
}

void batch_unseal(struct batch *batch)
{
	scene_finish(&batch->scene);
	batch->sealed = false;
}

int queue_init(struct queue *queue, uint64_t first_job)
{
	*queue = (struct queue){
		.first_known = first_job,
		.first_unreported = first_job,
		.first_waiting = first_job,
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

void queue_finish(struct queue *queue)
{
	for (uint64_t id = queue->first_known; id < queue->next; id++)
		free(job_at(queue, id)->error);
	for (size_t i = 0; i < queue->batch_count; i++)
		batch_unseal(&queue->batches[i]);
	free(queue->jobs);
	free(queue->batches);
	*queue = (struct queue){ 0 };
}

struct batch *queue_open_batch(struct queue *queue)
{
	struct batch *last = queue->batch_count ? &queue->batches[queue->batch_count - 1] : NULL;

	return last && !last->sealed ? last : NULL;
}

struct batch *queue_first_batch(struct queue *queue)
{
	return queue->batch_count ? &queue->batches[0] : NULL;
}

unsigned queue_length(const struct queue *queue)
{
	return (unsigned)(queue->next - queue->first_unreported);
}

/* Frames that batches share count for each. */
static uint64_t sealed_bytes(const struct queue *queue)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < queue->batch_count; i++)
		if (queue->batches[i].sealed)
			bytes += frame_size(queue->batches[i].scene.base) +
			         scene_layer_bytes(&queue->batches[i].scene);
	return bytes;
}

int queue_check_room(struct queue *queue, bool merge, struct error *error)
{
	/* The last place is kept for jobs that merge, so that unmerged ones cannot shut them out.
	 */
	if (!merge && (queue->batch_count + 1 >= QUEUE_MAX_BATCHES ||
	               sealed_bytes(queue) >= QUEUE_MAX_PICTURE_BYTES))
		return error_set(
			error, EBUSY,
			"%zu refreshes are waiting, which is the limit; wait for one, or let jobs merge",
			queue->batch_count);
	if (queue_length(queue) >= QUEUE_MAX_JOBS)
		return error_set(
			error, EBUSY,
			"%d jobs are waiting, which is the limit; wait for one before sending more",
			QUEUE_MAX_JOBS);
	return 0;
}

struct batch *queue_add(struct queue *queue, struct demand demand, uint64_t revision, uint64_t now)
{
	struct batch *batch = queue_open_batch(queue);

	if (!batch) {
		batch = &queue->batches[queue->batch_count++];
		*batch = (struct batch){ 0 };
	}
	if (queue->next - queue->first_known == QUEUE_REMEMBERED_JOBS)
		free(job_at(queue, queue->first_known++)->error);
	*job_at(queue, queue->next) = (struct job){ .accepted = now, .revision = revision };
	batch->end = ++queue->next;
	batch->demand.modes |= demand.modes;
	batch->demand.always |= demand.always;
	return batch;
}

uint64_t queue_end_first_batch(struct queue *queue, struct job result, const char *error)
{
	for (; queue->first_waiting < queue->batches[0].end; queue->first_waiting++) {
		struct job *job = job_at(queue, queue->first_waiting);

		result.accepted = job->accepted;
		result.revision = job->revision;
		result.error = error ? strdup(error) : NULL;
		*job = result;
	}
	batch_unseal(&queue->batches[0]);
	memmove(queue->batches, queue->batches + 1, --queue->batch_count * sizeof(*queue->batches));
	return result.revision;
}

uint64_t queue_report_next(struct queue *queue, uint64_t saved_revision)
{
	if (queue->first_unreported == queue->first_waiting ||
	    job_at(queue, queue->first_unreported)->revision > saved_revision)
		return 0;
	return queue->first_unreported++;
}

bool queue_is_pending(const struct queue *queue, uint64_t id)
{
	return id >= queue->first_unreported && id < queue->next;
}

const struct job *queue_result(const struct queue *queue, uint64_t id)
{
	return id >= queue->first_known && id < queue->first_unreported ? job_at(queue, id) : NULL;
}
