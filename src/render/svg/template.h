/* SPDX-License-Identifier: MIT */
#pragma once

#include <glib.h>

#include "common/options.h"

/*
 * Parses an SVG file in whatever encoding it declares, fills each {{NAME}} in its text and
 * attributes from the "set" options, and writes it out again as UTF-8.
 */
int svg_template_fill(const uint8_t *content, size_t size, const struct options *options,
                      GBytes **filled, struct error *error);
