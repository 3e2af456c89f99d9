/* SPDX-License-Identifier: MIT */
/* An SVG's {{NAME}} placeholders. */
#pragma once

#include "common/options.h"
#include "render/svg/document.h"

/*
 * Fills each one in the text and attributes from the "set" options. *texts maps each <text> element
 * that took a value to that value's name. The caller releases it, on failure too.
 */
int svg_template_fill(xmlDoc *document, const struct options *options, GHashTable **texts,
                      struct error *error);
