/* SPDX-License-Identifier: MIT */
/* What each kind of request does to the scene, and which refresh it asks for. */
#include "daemon/schedule/request.h"

#include <string.h>

#include "daemon/timeline.h"

static int draw(const struct request *request, struct scene *scene, uint64_t now,
                struct error *error)
{
	const struct options *options = request->options;

	if (!options->layer[0])
		return scene_paint_base(scene, request->frame, request->area.x, request->area.y,
		                        error);

	const struct layer *old = scene_find_layer(scene, options->layer);
	const uint64_t appears = timeline_after(now, options->delay);
	struct layer layer = {
		.z = options->z_given || !old ? options->z : old->z,
		.x = request->area.x,
		.y = request->area.y,
		.expires = options->expire ? timeline_after(appears, options->expire) : NEVER,
		.frame = request->frame,
		.appears = options->delay ? appears : 0,
		.mode = options->mode,
		.awaited = true,
	};
	memcpy(layer.name, options->layer, sizeof(layer.name));
	return scene_put_layer(scene, layer, error);
}

int request_apply(const struct request *request, struct scene *scene, uint64_t now,
                  struct error *error)
{
	switch (request->kind) {
	case REQUEST_DRAW:
		return draw(request, scene, now, error);
	case REQUEST_REMOVE:
		return scene_remove_layer(scene, request->options->layer);
	case REQUEST_CLEAR:
		return scene_clear(scene, error);
	default:
		return 0;
	}
}

struct demand request_demand(const struct request *request)
{
	const bool full_by_default =
		request->kind == REQUEST_CLEAR || request->kind == REQUEST_REFRESH;
	const enum mode mode = request->options->mode;

	return (struct demand){
		.modes = MODE_BIT(full_by_default && mode == MODE_AUTO ? MODE_FULL : mode),
		.always = request->kind == REQUEST_REFRESH,
	};
}

const struct layer *request_layer(const struct request *request, const struct scene *scene)
{
	return request->kind == REQUEST_DRAW ? scene_find_layer(scene, request->options->layer)
	                                     : NULL;
}
