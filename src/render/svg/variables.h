/* SPDX-License-Identifier: MIT */
/* CSS variables, which librsvg does not know: it would paint black where one names the colour. */
#pragma once

#include "render/svg/document.h"

/*
 * Writes each variable's value where it is used. There is no cascade: a variable has its first
 * value throughout, and one that has several, or none, gets a warning.
 */
void svg_variables_resolve(xmlDoc *document, struct error *warning);
