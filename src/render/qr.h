/* SPDX-License-Identifier: MIT */
/* Draws a QR code straight into a frame. */
#pragma once

#include "render/canvas.h"

/* Draws the dark modules on a frame that already holds the background. */
int qr_draw(const struct canvas *canvas, const char *text, struct frame *frame,
            struct error *error);
