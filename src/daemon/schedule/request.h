/* SPDX-License-Identifier: MIT */
/* What a client asks of a display, once its arguments are checked and its content is rendered. */
#pragma once

#include "common/options.h"
#include "daemon/schedule/policy.h"
#include "daemon/state/scene.h"

enum request_kind {
	REQUEST_DRAW,
	REQUEST_REMOVE,
	REQUEST_CLEAR,
	REQUEST_REFRESH,
	REQUEST_SLEEP,
};

struct request {
	enum request_kind kind;
	const struct options *options; /* for REQUEST_REMOVE, `layer` names what to remove */
	/* For REQUEST_DRAW: */
	struct frame *frame;
	struct rect area; /* from options_place(); the frame's size */
	struct error warning;
};

/* Returns 1 if the scene changed and 0 if not. On failure it is as it was. */
int request_apply(const struct request *request, struct scene *scene, uint64_t now,
                  struct error *error);

struct demand request_demand(const struct request *request);

/* For a request that has been applied: the layer that it drew, or NULL. */
const struct layer *request_layer(const struct request *request, const struct scene *scene);
