/* SPDX-License-Identifier: MIT */
/*
 * From a scene to the picture on the glass. Only the scene's dirty rows are looked at, so the cost
 * follows the size of a change and not of the display. `glass` is as the panel sees it.
 */
#pragma once

#include "config/config.h"
#include "daemon/state/scene.h"

/* Stops at the first row that differs. Those before it are dirty no more. */
bool compose_differs(struct scene *scene, const struct display_config *config,
                     const struct frame *glass);

/* The panel's next picture, and how many pixels that changes. NULL when out of memory. */
struct frame *compose_picture(const struct scene *scene, const struct display_config *config,
                              const struct frame *glass, size_t *changes);

/* The way back: writes the part of `glass` that shows `area`, as the viewer sees it. */
void compose_snapshot(const struct frame *glass, const struct view *view, struct rect area,
                      uint8_t *inks);

/* The layer that does most to hide a drawing. */
struct cover {
	uint64_t layer; /* its serial, or 0 if the drawing is in sight */
	bool whole;
};

/*
 * For the drawing in `area` of `layer`, or with NULL of the base. Without the `drawing` itself, the
 * scene's pixels there stand for it.
 */
struct cover compose_find_cover(const struct scene *scene, const struct layer *layer,
                                struct rect area, const struct frame *drawing);
