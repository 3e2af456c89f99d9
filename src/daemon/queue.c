/* SPDX-License-Identifier: MIT */
#include "daemon/queue.h"

#include <errno.h>
#include <string.h>

void batch_seal(struct batch *batch, struct frame *picture, uint64_t expires)
{
	frame_unref(batch->picture);
	batch->picture = picture;
	batch->picture_expires = picture ? expires : 0;
}

int queue_init(struct queue *queue, uint64_t first_job, size_t picture_bytes)
{
	*queue = (struct queue){
		.first_known = first_job,
		.first_unreported = first_job,
		.first_waiting = first_job,
		.next = first_job,
		.jobs = calloc(QUEUE_REMEMBERED_JOBS, sizeof(*queue->jobs)),
		.batch_limit = MIN_OF(QUEUE_MAX_BATCHES, QUEUE_MAX_PICTURE_BYTES / picture_bytes),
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
		frame_unref(queue->batches[i].picture);
	free(queue->jobs);
	free(queue->batches);
	*queue = (struct queue){ 0 };
}

struct batch *queue_open_batch(struct queue *queue)
{
	struct batch *last = queue->batch_count ? &queue->batches[queue->batch_count - 1] : NULL;

	return last && !last->picture ? last : NULL;
}

struct batch *queue_first_batch(struct queue *queue)
{
	return queue->batch_count ? &queue->batches[0] : NULL;
}

struct frame *queue_valid_picture(const struct queue *queue, uint64_t now)
{
	for (size_t i = 0; i < queue->batch_count; i++)
		if (now < queue->batches[i].picture_expires)
			return queue->batches[i].picture;
	return NULL;
}

unsigned queue_length(const struct queue *queue)
{
	return (unsigned)(queue->next - queue->first_unreported);
}

int queue_check_room(struct queue *queue, bool merge, struct error *error)
{
	/* The last place is kept for jobs that merge, so that unmerged ones cannot shut them out.
	 */
	if (!merge && queue->batch_count + 1 >= queue->batch_limit)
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
	frame_unref(queue->batches[0].picture);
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
