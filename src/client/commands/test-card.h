/* SPDX-License-Identifier: MIT */
/* The picture of `epdctl test-card`. */
#pragma once

#include "common/error.h"
#include "common/frame.h"
#include "common/palette.h"

/* A card that shows which way is up, whether it is mirrored, each edge and each ink. */
int test_card_draw(const char *title, unsigned width, unsigned height,
                   const struct palette *palette, struct frame **frame, struct error *error);
