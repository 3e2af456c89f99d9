/* SPDX-License-Identifier: MIT */
/* The scheduler's way in: from a request to a changed scene and a queued job. */
#include <errno.h>
#include <string.h>

#include "daemon/scheduler.h"
#include "daemon/timeline.h"

static int draw(struct scene *scene, const struct request *request, uint64_t now,
                struct error *error)
{
	const struct options *options = request->options;

	if (!options->layer[0])
		return scene_paint_base(scene, request->frame, request->area.x, request->area.y,
		                        error);

	const struct layer *old = scene_find_layer(scene, options->layer);
	struct layer layer = {
		.z = options->z_given || !old ? options->z : old->z,
		.x = request->area.x,
		.y = request->area.y,
		.expires = options->expire ? timeline_after(now, options->expire) : NEVER,
		.frame = request->frame,
	};
	memcpy(layer.name, options->layer, sizeof(layer.name));
	return scene_put_layer(scene, layer, error);
}

static int apply(struct scene *scene, const struct request *request, uint64_t now,
                 struct error *error)
{
	switch (request->kind) {
	case REQUEST_DRAW:
		return draw(scene, request, now, error);
	case REQUEST_REMOVE:
		return scene_remove_layer(scene, request->options->layer);
	case REQUEST_CLEAR:
		return scene_clear(scene, error);
	default:
		return 0;
	}
}

static struct demand demand_of(const struct request *request)
{
	const bool cleanses = request->kind == REQUEST_CLEAR || request->kind == REQUEST_REFRESH;
	const enum mode mode = request->options->mode;

	return (struct demand){
		.modes = MODE_BIT(cleanses && mode == MODE_AUTO ? MODE_FULL : mode),
		.always = request->kind == REQUEST_REFRESH,
	};
}

/* A job that does not merge also shuts the batch before it, unless it is refused. */
static int apply_alone(struct scheduler *scheduler, const struct request *request, uint64_t now,
                       struct error *error)
{
	struct batch *before = queue_open_batch(&scheduler->queue);

	if (before)
		batch_seal(before, &scheduler->state.scene);

	int r = apply(&scheduler->state.scene, request, now, error);
	if (r < 0 && before)
		batch_unseal(before);
	return r;
}

int scheduler_submit(struct scheduler *scheduler, const struct request *request, uint64_t now,
                     uint64_t *job, struct error *error)
{
	struct state *state = &scheduler->state;
	const bool sleep = request->kind == REQUEST_SLEEP;
	const bool merge = request->options->merge && !sleep;

	if (scheduler->stopping)
		return error_set(error, ESHUTDOWN,
		                 "the display is stopping; try again when it is back");

	int r = queue_check_room(&scheduler->queue, merge, error);
	if (r == 0)
		r = merge ? apply(&state->scene, request, now, error)
		          : apply_alone(scheduler, request, now, error);
	if (r < 0)
		return r;

	const bool first = !state->drawn && !sleep && request->kind != REQUEST_REMOVE;
	if (r > 0 || first) {
		state->drawn = scheduler->stale = true;
		scheduler->revision++;
	}

	struct batch *batch =
		queue_add(&scheduler->queue, demand_of(request), scheduler->revision, now);
	batch->sleep = sleep;
	if (!merge)
		batch_seal(batch, &state->scene);
	state->next_job = scheduler->queue.next;
	*job = state->next_job - 1;
	return 0;
}
