/* SPDX-License-Identifier: MIT */
/* Finds and loads a module, or says what to install. */
#include "render/module.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

#include "common/file.h"

/* A build may leave these out, and a package need not depend on their libraries. */
static const struct optional_module {
	const char *name, *reads, *package;
} optional_modules[] = {
	{ "heif", "HEIC and AVIF", "libheif1" }, { "icc", "colour profiles", "liblcms2-2" },
	{ "pdf", "PDF", "libpoppler-glib8" },    { "pnm", "PBM, PGM and PPM", "libnetpbm11" },
	{ "tiff", "TIFF", "libtiff6" },          { "webp", "WebP", "libwebpdemux2" },
};

static int explain_failure(const char *name, const char *path, struct error *error)
{
	const char *cause = dlerror();

	/* The loader has no error code for a library that it had no room to map. */
	if (strstr(cause, "failed to map") || strstr(cause, "cannot map") ||
	    strstr(cause, strerror(ENOMEM)))
		return error_no_memory(error);

	for (size_t i = 0; i < ARRAY_SIZE(optional_modules); i++) {
		const struct optional_module *module = &optional_modules[i];

		if (strcmp(name, module->name) != 0)
			continue;
		if (access(path, F_OK) < 0)
			return error_set(
				error, EINVAL,
				"this epdd was built without support for %s; convert the picture to PNG",
				module->reads);
		return error_set(error, ELIBACC,
		                 "cannot read %s (%s); install the Debian package %s",
		                 module->reads, cause, module->package);
	}
	return error_set(error, ELIBACC, "cannot load the %s renderer: %s; reinstall epdd", name,
	                 cause);
}

/* The font libraries choose fonts and glyph forms by the locale; the pixels must not follow it. */
static void fix_language(void)
{
	setenv("FC_LANG", "en", true);
	setenv("PANGO_LANGUAGE", "en", true);
}

int module_load(const char *name, const struct module **module, struct error *error)
{
	CLEANUP(freep) char *path = NULL;
	char build_path[64];
	void *handle;

	snprintf(build_path, sizeof(build_path), "../render/render-%s.so", name);
	path = file_find_helper(build_path);
	if (!path)
		return error_no_memory(error);

	fix_language();
	/* Never closed: GObject types cannot be unloaded. */
	handle = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
	*module = handle ? dlsym(handle, "epdd_module") : NULL;
	if (!*module)
		return explain_failure(name, path, error);
	if (strcmp((*module)->version, EPDD_VERSION) != 0 ||
	    (*module)->options_size != sizeof(struct options))
		return error_set(error, ELIBBAD, "%s is from another version; reinstall epdd",
		                 path);
	return 0;
}

int module_draw(const char *name, const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	const struct module *module = NULL;
	const int r = module_load(name, &module, error);

	return r < 0 || !module ? r : module->draw(canvas, content, size, picture, error);
}
