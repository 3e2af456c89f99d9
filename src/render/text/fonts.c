/* SPDX-License-Identifier: MIT */
/* Sets up Pango with the fonts and the hinting that a job needs. */
#include "render/text/fonts.h"

#include <errno.h>
#include <pango/pangocairo.h>
#include <pango/pangofc-fontmap.h>

#include "common/suggest.h"
#include "render/glib-cleanup.h"
#include "render/text/glyphs.h"

#define DEFAULT_FOLDER "/usr/share/fonts/truetype/dejavu"
#define DEFAULT_FILE DEFAULT_FOLDER "/DejaVuSans.ttf"
#define DEFAULT_ONLY_CONFIG                                                                        \
	"<fontconfig><dir>" DEFAULT_FOLDER "</dir><cachedir>/var/cache/fontconfig</cachedir>"      \
	"<cachedir prefix='xdg'>fontconfig</cachedir></fontconfig>"

DEFINE_CLEANUP(FcConfig *, FcConfigDestroy)

/* NULL if the default family is not where Debian and its kin keep it. */
static FcConfig *default_only_config_new(void)
{
	CLEANUP(FcConfigDestroyp) FcConfig *config = FcConfigCreate();

	if (!config || access(DEFAULT_FILE, R_OK) < 0 ||
	    !FcConfigParseAndLoadFromMemory(config, (const FcChar8 *)DEFAULT_ONLY_CONFIG,
	                                    FcFalse) ||
	    !FcConfigBuildFonts(config))
		return NULL;
	return TAKE(config);
}

/*
 * Reading the system's font rules, and ranking all its fonts at each size tried, costs more than
 * all the rest of a sign. Plain text in the default family needs neither.
 */
static PangoFontMap *font_map_new(bool plain)
{
	CLEANUP(FcConfigDestroyp) FcConfig *config = plain ? default_only_config_new() : NULL;
	PangoFontMap *map;

	if (!config)
		return pango_cairo_font_map_new();

	/* A new map has a thread load the system's rules, unless some are current. */
	FcConfigSetCurrent(config);
	map = pango_cairo_font_map_new();
	pango_fc_font_map_set_config(PANGO_FC_FONT_MAP(map), config);
	/* This waits for that thread. Later jobs in this process then get all the fonts again. */
	pango_fc_font_map_get_config(PANGO_FC_FONT_MAP(map));
	FcConfigSetCurrent(NULL);
	return map;
}

PangoContext *fonts_context_new(const struct canvas *canvas, const char *text)
{
	const struct options *options = canvas->options;
	const bool smooth = fonts_are_smoothed(canvas);
	const bool plain = !options->font[0] && !options->markup && glyphs_are_latin(text);
	CLEANUP(g_object_unrefp) PangoFontMap *map = font_map_new(plain);
	PangoContext *context = pango_font_map_create_context(map);
	cairo_font_options_t *hinting = cairo_font_options_create();

	/* Without antialiasing FreeType hints for one bit, and no grey pixel appears. */
	cairo_font_options_set_antialias(hinting,
	                                 smooth ? CAIRO_ANTIALIAS_GRAY : CAIRO_ANTIALIAS_NONE);
	cairo_font_options_set_hint_style(hinting,
	                                  smooth ? CAIRO_HINT_STYLE_SLIGHT : CAIRO_HINT_STYLE_FULL);
	cairo_font_options_set_hint_metrics(hinting, CAIRO_HINT_METRICS_ON);
	pango_cairo_context_set_font_options(context, hinting);
	cairo_font_options_destroy(hinting);

	/* A point in markup is then a pixel. */
	pango_cairo_context_set_resolution(context, 72);
	pango_context_set_language(context, pango_language_from_string("en"));
	return context;
}

static bool family_exists(PangoContext *context, const char *name, struct suggestion *suggestion)
{
	static const char *const generic[] = { "sans", "sans-serif", "serif",
		                               "mono", "monospace",  "emoji" };
	g_autofree PangoFontFamily **families = NULL;
	int count;

	for (size_t i = 0; i < ARRAY_SIZE(generic); i++)
		if (g_ascii_strcasecmp(name, generic[i]) == 0)
			return true;

	pango_context_list_families(context, &families, &count);
	for (int i = 0; i < count; i++) {
		if (g_ascii_strcasecmp(name, pango_font_family_get_name(families[i])) == 0)
			return true;
		suggestion_offer(suggestion, pango_font_family_get_name(families[i]));
	}
	return false;
}

int fonts_check_families(PangoContext *context, const char *list, struct error *error)
{
	g_auto(GStrv) names = g_strsplit(list, ",", -1);
	struct suggestion suggestion = { .typed = list };

	for (char **name = names; *name; name++)
		if (family_exists(context, g_strstrip(*name), &suggestion))
			return 0;

	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL,
		                 "font: \"%s\" is not installed; did you mean \"%s\"?", list,
		                 suggestion.best);
	return error_set(
		error, EINVAL,
		"font: \"%s\" is not installed; use Sans, Serif, Monospace or a family from fc-list",
		list);
}
