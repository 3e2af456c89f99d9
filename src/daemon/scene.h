/* SPDX-License-Identifier: MIT */
/* What a display should show: a base and named layers. A shared frame never changes. */
#pragma once

#include "common/parse.h"

#define SCENE_MAX_LAYERS 256
#define SCENE_MAX_LAYER_BYTES (32 * MIB)

struct layer {
	char name[NAME_MAX_LENGTH + 1];
	int z;
	uint64_t birth; /* orders layers of equal z; redrawing a layer does not make it younger */
	unsigned x, y;
	uint64_t expires; /* on the timeline, or NEVER */
	struct frame *frame;
};

struct scene {
	struct frame *base;
	size_t count;
	struct layer *layers; /* lowest first */
	uint64_t layer_edits; /* grows whenever `layers` changes */
};

int scene_init(struct scene *scene, unsigned width, unsigned height);
void scene_finish(struct scene *scene);

/* Cheap: the copy shares the frames. */
int scene_copy(struct scene *copy, const struct scene *scene);

/* These return 1 if the scene changed and 0 if not. On failure it is as it was. */
int scene_paint_base(struct scene *scene, const struct frame *frame, unsigned x, unsigned y,
                     struct error *error);
/* Takes a reference of its own to the frame, and sets `birth` itself. */
int scene_put_layer(struct scene *scene, struct layer layer, struct error *error);
int scene_remove_layer(struct scene *scene, const char *name);
int scene_clear(struct scene *scene, struct error *error);
int scene_expire(struct scene *scene, uint64_t now);

const struct layer *scene_find_layer(const struct scene *scene, const char *name);
size_t scene_layer_bytes(const struct scene *scene);
uint64_t scene_next_expiry(const struct scene *scene);

/* NULL when out of memory. */
struct frame *scene_compose(const struct scene *scene);
