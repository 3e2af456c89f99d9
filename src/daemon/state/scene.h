/* SPDX-License-Identifier: MIT */
/* What a display should show: a base and named layers. A shared frame never changes. */
#pragma once

#include "common/mode.h"
#include "common/palette.h"
#include "common/parse.h"

#define SCENE_MAX_LAYERS 256
#define SCENE_MAX_LAYER_BYTES (32 * MIB)

struct layer {
	char name[NAME_MAX_LENGTH + 1];
	int z;
	uint64_t serial; /* orders layers of equal z; a layer that is redrawn keeps it */
	unsigned x, y;
	uint64_t expires; /* on the timeline, or NEVER */
	struct frame *frame;
	uint64_t appears; /* on the timeline while it is pending, else 0 */
	enum mode mode;   /* the refresh that a pending layer asks for when it appears */
	bool awaited;     /* no refresh has had it yet */
	bool restored;    /* its times were set before this boot */
};

struct scene {
	/*
	 * The part of the turned panel that shows the scene, from its top left corner. A change of
	 * "rotate" or "margin" can leave the base and the layers reaching past it.
	 */
	struct rect area;
	/* The panel's, except that a scene keeps its greys while they are switched off. */
	const struct palette *palette;
	struct frame *base; /* at least the size of `area` */
	size_t count;
	struct layer *layers; /* lowest first */
	uint64_t last_serial;
	uint64_t layer_edits; /* grows whenever `layers` changes */
	/* A bit for each row of the turned panel. A row whose bit is clear is as on the glass. */
	uint8_t dirty[FRAME_MAX_SIDE / 8];
};

int scene_init(struct scene *scene, struct rect area, const struct palette *palette);
void scene_finish(struct scene *scene);

/* Cheap: the copy shares the frames. */
int scene_copy(struct scene *copy, const struct scene *scene);

/* Moves a saved scene to today's area and palette, and cuts nothing off. */
int scene_adapt(struct scene *scene, struct rect area, const struct palette *palette);

/*
 * These return 1 if the scene changed and 0 if not. On failure it is as it was. They may take a
 * reference to the frame.
 */
int scene_paint_base(struct scene *scene, struct frame *frame, unsigned x, unsigned y,
                     struct error *error);
/* Sets `serial` itself. */
int scene_put_layer(struct scene *scene, struct layer layer, struct error *error);
int scene_remove_layer(struct scene *scene, const char *name);
int scene_clear(struct scene *scene, struct error *error);
int scene_expire(struct scene *scene, uint64_t now);

void scene_drop_pending(struct scene *scene);

/* Lets the pending layers appear whose time has come. Returns their MODE_BIT()s, 0 for none. */
unsigned scene_reveal(struct scene *scene, uint64_t now);

/* Ends the wait of the layers that are visible in `shown`, which may be the scene itself. */
void scene_note_shown(struct scene *scene, const struct scene *shown);

/* A layer that expires by `now` and was never shown, or NULL. */
const struct layer *scene_find_missed(const struct scene *scene, uint64_t now);

/* When a layer next expires or appears after `now`, or NEVER. */
uint64_t scene_next_change(const struct scene *scene, uint64_t now);

struct layer *scene_find_layer(const struct scene *scene, const char *name);
const struct layer *scene_find_visible(const struct scene *scene, uint64_t serial);
size_t scene_layer_bytes(const struct scene *scene);
