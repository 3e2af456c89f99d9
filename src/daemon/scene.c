/* SPDX-License-Identifier: MIT */
#include "daemon/scene.h"

#include <errno.h>
#include <string.h>

#include "common/palette.h"

int scene_init(struct scene *scene, unsigned width, unsigned height)
{
	*scene = (struct scene){ .base = frame_new(width, height, INK_WHITE) };
	return scene->base ? 0 : -ENOMEM;
}

void scene_finish(struct scene *scene)
{
	for (size_t i = 0; i < scene->count; i++)
		frame_unref(scene->layers[i].frame);
	free(scene->layers);
	frame_unref(scene->base);
	*scene = (struct scene){ 0 };
}

int scene_copy(struct scene *copy, const struct scene *scene)
{
	*copy = (struct scene){ .layers = calloc(scene->count + 1, sizeof(*copy->layers)) };
	if (!copy->layers)
		return -ENOMEM;
	copy->base = frame_ref(scene->base);
	for (; copy->count < scene->count; copy->count++) {
		copy->layers[copy->count] = scene->layers[copy->count];
		frame_ref(copy->layers[copy->count].frame);
	}
	return 0;
}

/* In place where nobody shares the base, so that a small job costs no copy of the display. */
int scene_paint_base(struct scene *scene, const struct frame *frame, unsigned x, unsigned y,
                     struct error *error)
{
	const struct rect area = { x, y, frame->width, frame->height };
	CLEANUP(frame_unrefp) struct frame *before = frame_crop(scene->base, area);
	CLEANUP(frame_unrefp) struct frame *after = before ? frame_copy(before) : NULL;

	if (!after)
		return error_no_memory(error);
	frame_paint(after, frame, 0, 0);
	if (frame_equal(before, after))
		return 0;
	if (frame_unshare(&scene->base) < 0)
		return error_no_memory(error);
	frame_paint(scene->base, after, x, y);
	return 1;
}

const struct layer *scene_find_layer(const struct scene *scene, const char *name)
{
	for (size_t i = 0; i < scene->count; i++)
		if (strcmp(scene->layers[i].name, name) == 0)
			return &scene->layers[i];
	return NULL;
}

static void drop_layer(struct scene *scene, size_t index)
{
	struct layer *layer = &scene->layers[index];

	scene->layer_edits++;
	frame_unref(layer->frame);
	memmove(layer, layer + 1, (--scene->count - index) * sizeof(*layer));
}

size_t scene_layer_bytes(const struct scene *scene)
{
	size_t bytes = 0;

	for (size_t i = 0; i < scene->count; i++)
		bytes += frame_size(scene->layers[i].frame);
	return bytes;
}

static int check_room(const struct scene *scene, const struct layer *old, const struct frame *frame,
                      struct error *error)
{
	const size_t bytes =
		scene_layer_bytes(scene) - (old ? frame_size(old->frame) : 0) + frame_size(frame);

	if (!old && scene->count == SCENE_MAX_LAYERS)
		return error_set(error, EFBIG,
		                 "the display has its limit of %d layers; remove one first",
		                 SCENE_MAX_LAYERS);
	if (bytes > SCENE_MAX_LAYER_BYTES)
		return error_set(
			error, EFBIG,
			"the layers would pass their limit of %zu MiB; remove one, or use a smaller region",
			SCENE_MAX_LAYER_BYTES / MIB);
	return 0;
}

static uint64_t next_birth(const struct scene *scene)
{
	uint64_t youngest = 0;

	for (size_t i = 0; i < scene->count; i++)
		youngest = MAX_OF(youngest, scene->layers[i].birth);
	return youngest + 1;
}

static bool layer_equal(const struct layer *a, const struct layer *b)
{
	return a->z == b->z && a->x == b->x && a->y == b->y && a->expires == b->expires &&
	       frame_equal(a->frame, b->frame);
}

static bool layer_above(const struct layer *a, const struct layer *b)
{
	return a->z != b->z ? a->z > b->z : a->birth > b->birth;
}

int scene_put_layer(struct scene *scene, struct layer layer, struct error *error)
{
	const struct layer *old = scene_find_layer(scene, layer.name);

	if (old && layer_equal(old, &layer))
		return 0;

	int r = check_room(scene, old, layer.frame, error);
	if (r < 0)
		return r;
	layer.birth = old ? old->birth : next_birth(scene);

	struct layer *layers = reallocarray(scene->layers, scene->count + 1, sizeof(*layers));
	if (!layers)
		return error_no_memory(error);
	scene->layers = layers;
	frame_ref(layer.frame);
	scene_remove_layer(scene, layer.name);

	size_t place = scene->count++;
	for (; place > 0 && layer_above(&layers[place - 1], &layer); place--)
		layers[place] = layers[place - 1];
	layers[place] = layer;
	scene->layer_edits++;
	return 1;
}

int scene_remove_layer(struct scene *scene, const char *name)
{
	const struct layer *layer = scene_find_layer(scene, name);

	if (!layer)
		return 0;
	drop_layer(scene, (size_t)(layer - scene->layers));
	return 1;
}

int scene_clear(struct scene *scene, struct error *error)
{
	struct frame *white = frame_new(scene->base->width, scene->base->height, INK_WHITE);

	if (!white)
		return error_no_memory(error);

	const bool changed = scene->count > 0 || !frame_equal(scene->base, white);
	while (scene->count > 0)
		drop_layer(scene, scene->count - 1);
	frame_unref(scene->base);
	scene->base = white;
	return changed;
}

int scene_expire(struct scene *scene, uint64_t now)
{
	const size_t before = scene->count;

	for (size_t i = before; i-- > 0;)
		if (scene->layers[i].expires <= now)
			drop_layer(scene, i);
	return scene->count != before;
}

uint64_t scene_next_expiry(const struct scene *scene)
{
	uint64_t next = NEVER;

	for (size_t i = 0; i < scene->count; i++)
		next = MIN_OF(next, scene->layers[i].expires);
	return next;
}

struct frame *scene_compose(const struct scene *scene)
{
	struct frame *picture = scene->count ? frame_copy(scene->base) : frame_ref(scene->base);

	for (size_t i = 0; picture && i < scene->count; i++)
		frame_paint(picture, scene->layers[i].frame, scene->layers[i].x,
		            scene->layers[i].y);
	return picture;
}
