/* SPDX-License-Identifier: MIT */
#include "render/module.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

#include "common/file.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* Fontconfig keeps offsets in place of pointers, so the leak checker takes its lists for lost. */
const char *__lsan_default_suppressions(void)
{
	return "leak:libfontconfig.so\n"
	       /* librsvg loses the source text of each entity that an SVG declares. */
	       "leak:xmlParseEntityValue\n";
}

const char *__lsan_default_options(void);
const char *__lsan_default_options(void)
{
	return "print_suppressions=0";
}
#endif

/* The font libraries choose fonts and glyph forms by the locale; the pixels must not follow it. */
static void fix_language(void)
{
	setenv("FC_LANG", "en", true);
	setenv("PANGO_LANGUAGE", "en", true);
}

int module_draw(const char *name, const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(freep) char *path = NULL;
	const struct module *module;
	char build_path[64];
	void *handle;

	snprintf(build_path, sizeof(build_path), "../render/render-%s.so", name);
	path = file_find_helper(build_path);
	if (!path)
		return error_no_memory(error);

	fix_language();
	/* Never closed: GObject types cannot be unloaded. */
	handle = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
	module = handle ? dlsym(handle, "epdd_module") : NULL;
	if (!module)
		return error_set(error, ELIBACC, "cannot load the %s renderer: %s; reinstall epdd",
		                 name, dlerror());
	if (strcmp(module->version, EPDD_VERSION) != 0 ||
	    module->options_size != sizeof(struct options))
		return error_set(error, ELIBBAD, "%s is from another version; reinstall epdd",
		                 path);

	return module->draw(canvas, content, size, picture, error);
}
