/* SPDX-License-Identifier: MIT */
/*
 * Modules. Pango, librsvg, poppler and their like take longer to load than most pictures take to
 * render, so each sits in a shared object that is loaded only for a job that needs it.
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
	/* The "icc" module has this in place of draw(). */
	const struct icc_operations *icc;
};

#define MODULE_DEFINE(...)                                                                         \
	__attribute__((visibility("default"))) const struct module epdd_module = {                 \
		.version = EPDD_VERSION, .options_size = sizeof(struct options), __VA_ARGS__       \
	}

/* Loads render-NAME.so, for good. */
int module_load(const char *name, const struct module **module, struct error *error);

/* Loads it and calls its draw(). */
int module_draw(const char *name, const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error);
