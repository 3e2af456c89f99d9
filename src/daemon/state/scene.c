/* SPDX-License-Identifier: MIT */
/* The edits to a scene. Each marks the rows that it may have changed. */
#include "daemon/state/scene.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

static void mark_rows(struct scene *scene, unsigned y, unsigned height)
{
	for (const unsigned end = MIN_OF(y + height, scene->area.height); y < end; y++)
		scene->dirty[(scene->area.y + y) / 8] |= (uint8_t)(1 << (scene->area.y + y) % 8);
}

static void mark_layer(struct scene *scene, const struct layer *layer)
{
	scene->layer_edits++;
	mark_rows(scene, layer->y, layer->frame->height);
}

int scene_init(struct scene *scene, struct rect area, const struct palette *palette)
{
	*scene = (struct scene){ .palette = palette, .base = frame_new(1, 1, INK_WHITE) };
	return scene->base ? scene_adapt(scene, area, palette) : -ENOMEM;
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
	struct layer *layers = calloc(scene->count + 1, sizeof(*layers));

	*copy = layers ? *scene : (struct scene){ 0 };
	if (!layers)
		return -ENOMEM;
	copy->layers = layers;
	frame_ref(copy->base);
	for (size_t i = 0; i < scene->count; i++) {
		layers[i] = scene->layers[i];
		frame_ref(layers[i].frame);
	}
	return 0;
}

static uint8_t nearest_ink(const struct palette *palette, struct rgb color)
{
	int least = INT_MAX;
	uint8_t nearest = 0;

	for (unsigned i = 0; i < palette->count; i++) {
		const struct rgb pure = palette->inks[i].pure;
		const int r = pure.r - color.r, g = pure.g - color.g, b = pure.b - color.b;

		if (r * r + g * g + b * b < least) {
			least = r * r + g * g + b * b;
			nearest = (uint8_t)i;
		}
	}
	return nearest;
}

static int change_palette(struct scene *scene, const struct palette *palette)
{
	uint8_t inks[PALETTE_MAX_INKS];

	for (unsigned i = 0; i < scene->palette->count; i++)
		inks[i] = nearest_ink(palette, scene->palette->inks[i].pure);
	for (size_t i = 0; i <= scene->count; i++) {
		struct frame **frame = i < scene->count ? &scene->layers[i].frame : &scene->base;

		if (frame_unshare(frame) < 0)
			return -ENOMEM;
		for (uint8_t *ink = (*frame)->inks; ink < (*frame)->inks + frame_size(*frame);
		     ink++)
			*ink = *ink == INK_TRANSPARENT ? *ink : inks[*ink];
	}
	scene->palette = palette;
	return 0;
}

int scene_adapt(struct scene *scene, struct rect area, const struct palette *palette)
{
	struct frame *old = scene->base;

	scene->area = area;
	memset(scene->dirty, 0xff, sizeof(scene->dirty));
	if (old->width < area.width || old->height < area.height) {
		struct frame *base = frame_new(MAX_OF(old->width, area.width),
		                               MAX_OF(old->height, area.height), INK_WHITE);

		if (!base)
			return -ENOMEM;
		frame_paint(base, old, 0, 0);
		frame_unref(old);
		scene->base = base;
	}
	/* Every palette starts with black and white, so those can be drawn into any scene. */
	if (palette == scene->palette || palette->kind == PALETTE_MONO)
		return 0;
	return change_palette(scene, palette);
}

static bool would_change(const struct frame *base, const struct frame *frame, unsigned x,
                         unsigned y)
{
	for (size_t row = 0; row < frame->height; row++) {
		const uint8_t *old = &base->inks[(y + row) * base->width + x];
		const uint8_t *new = &frame->inks[row * frame->width];

		if (memcmp(old, new, frame->width) == 0)
			continue;
		for (size_t i = 0; i < frame->width; i++)
			if (new[i] != old[i] && new[i] != INK_TRANSPARENT)
				return true;
	}
	return false;
}

static int replace_base(struct scene *scene, struct frame *frame)
{
	if (frame_equal(scene->base, frame))
		return 0;
	frame_unref(scene->base);
	scene->base = frame_ref(frame);
	mark_rows(scene, 0, frame->height);
	return 1;
}

int scene_paint_base(struct scene *scene, struct frame *frame, unsigned x, unsigned y,
                     struct error *error)
{
	if (frame->width == scene->area.width && frame->height == scene->area.height &&
	    !memchr(frame->inks, INK_TRANSPARENT, frame_size(frame)))
		return replace_base(scene, frame);
	if (!would_change(scene->base, frame, x, y))
		return 0;
	if (frame_unshare(&scene->base) < 0)
		return error_no_memory(error);
	frame_paint(scene->base, frame, x, y);
	mark_rows(scene, y, frame->height);
	return 1;
}

struct layer *scene_find_layer(const struct scene *scene, const char *name)
{
	for (size_t i = 0; i < scene->count; i++)
		if (strcmp(scene->layers[i].name, name) == 0)
			return &scene->layers[i];
	return NULL;
}

const struct layer *scene_find_visible(const struct scene *scene, uint64_t serial)
{
	for (size_t i = 0; i < scene->count; i++)
		if (scene->layers[i].serial == serial && !scene->layers[i].appears)
			return &scene->layers[i];
	return NULL;
}

static void drop_layer(struct scene *scene, size_t index)
{
	struct layer *layer = &scene->layers[index];

	mark_layer(scene, layer);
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

static bool layer_equal(const struct layer *a, const struct layer *b)
{
	return a->z == b->z && a->x == b->x && a->y == b->y && a->expires == b->expires &&
	       a->appears == b->appears && frame_equal(a->frame, b->frame);
}

static bool layer_above(const struct layer *a, const struct layer *b)
{
	return a->z != b->z ? a->z > b->z : a->serial > b->serial;
}

int scene_put_layer(struct scene *scene, struct layer layer, struct error *error)
{
	const struct layer *old = scene_find_layer(scene, layer.name);

	if (old && layer_equal(old, &layer))
		return 0;

	int r = check_room(scene, old, layer.frame, error);
	if (r < 0)
		return r;
	layer.serial = old ? old->serial : ++scene->last_serial;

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
	mark_layer(scene, &layer);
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
	CLEANUP(frame_unrefp)
	struct frame *white = frame_new(scene->area.width, scene->area.height, INK_WHITE);
	const bool had_layers = scene->count > 0;

	if (!white)
		return error_no_memory(error);
	while (scene->count > 0)
		drop_layer(scene, scene->count - 1);
	return replace_base(scene, white) || had_layers;
}

int scene_expire(struct scene *scene, uint64_t now)
{
	const size_t before = scene->count;

	for (size_t i = before; i-- > 0;)
		if (scene->layers[i].expires <= now)
			drop_layer(scene, i);
	return scene->count != before;
}

void scene_drop_pending(struct scene *scene)
{
	for (size_t i = scene->count; i-- > 0;)
		if (scene->layers[i].appears)
			drop_layer(scene, i);
}

unsigned scene_reveal(struct scene *scene, uint64_t now)
{
	unsigned modes = 0;

	for (size_t i = 0; i < scene->count; i++) {
		struct layer *layer = &scene->layers[i];

		if (layer->appears && layer->appears <= now) {
			layer->appears = 0;
			layer->awaited = true;
			modes |= MODE_BIT(layer->mode);
			mark_layer(scene, layer);
		}
	}
	return modes;
}

void scene_note_shown(struct scene *scene, const struct scene *shown)
{
	for (size_t i = 0; i < scene->count; i++)
		if (scene->layers[i].awaited && scene_find_visible(shown, scene->layers[i].serial))
			scene->layers[i].awaited = false;
}

const struct layer *scene_find_missed(const struct scene *scene, uint64_t now)
{
	for (size_t i = 0; i < scene->count; i++) {
		const struct layer *layer = &scene->layers[i];

		if (layer->expires <= now && (layer->appears || layer->awaited))
			return layer;
	}
	return NULL;
}

uint64_t scene_next_change(const struct scene *scene, uint64_t now)
{
	uint64_t next = NEVER;

	for (size_t i = 0; i < scene->count; i++) {
		const struct layer *layer = &scene->layers[i];
		const uint64_t change = layer->appears > now ? layer->appears : layer->expires;

		if (change > now)
			next = MIN_OF(next, change);
	}
	return next;
}
