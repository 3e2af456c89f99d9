/* SPDX-License-Identifier: MIT */
/*
 * Pango, librsvg and gdk-pixbuf take longer to load than most pictures take to render. So each
 * sits in a shared object that is loaded only for a job that needs it.
 */
#pragma once

#include "render/picture.h"

struct module {
	/* Catch a package upgraded under a running program. */
	const char *version;
	size_t options_size;

	/* `content` ends with a NUL that `size` does not count. The caller frees *picture. */
	int (*draw)(const struct canvas *canvas, const uint8_t *content, size_t size,
	            struct picture **picture, struct error *error);
};

#define MODULE_DEFINE(function)                                                                    \
	__attribute__((visibility("default")))                                                     \
	const struct module epdd_module = { EPDD_VERSION, sizeof(struct options), function }

/* Loads "text", "svg" or "bmp" and calls its draw(). */
int module_draw(const char *name, const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error);
