/* SPDX-License-Identifier: MIT */
/* The pictures and other files that an SVG embeds or links. */
#pragma once

#include "render/canvas.h"
#include "render/svg/document.h"

/*
 * Leaves the document with no reference but data: addresses that librsvg can draw. Files are read
 * only from the canvas's link folder. What cannot be had gets a warning; a picture past a limit
 * fails the job.
 */
int svg_links_embed(xmlDoc *document, const struct canvas *canvas, struct error *error);
