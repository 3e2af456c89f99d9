/* SPDX-License-Identifier: MIT */
/* Scales rows as a decoder delivers them, so that memory follows the frame and not the file. */
#pragma once

#include "render/picture.h"
#include "render/placement.h"

struct scaler;

/*
 * The source has `channels` bytes a pixel: 1 for grey, 3 for RGB, 4 for RGBA (not premultiplied).
 * NULL when out of memory.
 */
struct scaler *scaler_new(const struct placement *placement, unsigned width, unsigned height,
                          unsigned channels);
void scaler_free(struct scaler *scaler);
DEFINE_CLEANUP(struct scaler *, scaler_free)

/*
 * Rows add up and may come in any order. So an interlaced row may come in several parts, each with
 * zeros in place of the others' pixels.
 */
void scaler_add_row(struct scaler *scaler, unsigned y, const uint8_t *row);

int scaler_finish(struct scaler *scaler, struct rgb paper, struct picture **picture,
                  struct error *error);
