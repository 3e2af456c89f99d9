/* SPDX-License-Identifier: MIT */
/* Finds the characters that no installed font has, and names the Debian package that has them. */
#include "render/text/glyphs.h"

#include <errno.h>
#include <pango/pangofc-fontmap.h>
#include <string.h>

/* U+FFFD, the replacement character. Pango's own box of hex digits is illegible at most sizes. */
#define MARK "\xef\xbf\xbd"
#define NAMED_MAX 3

enum remedy {
	REMEDY_CJK,
	REMEDY_EMOJI,
	REMEDY_ICONS,
	REMEDY_OTHER,
	REMEDY_COUNT
};

static const char *const advice[REMEDY_COUNT] = {
	[REMEDY_CJK] = "install the Debian package fonts-noto-cjk",
	[REMEDY_EMOJI] = "install or update the Debian package fonts-noto-color-emoji",
	[REMEDY_ICONS] = "install the icon font that the text was written for, such as the Debian "
			 "package fonts-font-awesome",
	[REMEDY_OTHER] = "install the Debian package fonts-noto-core, or else fonts-unifont",
};

/* The distinct characters that one remedy would bring: the first few, and whether there are more.
 */
struct missing {
	gunichar characters[NAMED_MAX + 1];
	unsigned count;
};

bool glyphs_are_latin(const char *text)
{
	for (; *text; text = g_utf8_next_char(text)) {
		const gunichar character = g_utf8_get_char(text);

		if (character >= 0x250 && (character < 0x2010 || character > 0x2027) &&
		    character != 0x20ac)
			return false;
	}
	return true;
}

int glyphs_check_any_font(PangoContext *context, struct error *error)
{
	PangoFcFontMap *map = PANGO_FC_FONT_MAP(pango_context_get_font_map(context));
	const FcFontSet *fonts = FcConfigGetFonts(pango_fc_font_map_get_config(map), FcSetSystem);

	if (fonts && fonts->nfont > 0)
		return 0;
	return error_set(error, EINVAL,
	                 "no font is installed; install the Debian package fonts-dejavu-core");
}

static enum remedy find_remedy(gunichar character)
{
	if ((character >= 0x1f000 && character <= 0x1faff) ||
	    (character >= 0x231a && character <= 0x27bf) ||
	    (character >= 0x2b00 && character <= 0x2b55))
		return REMEDY_EMOJI;
	if (g_unichar_type(character) == G_UNICODE_PRIVATE_USE)
		return REMEDY_ICONS;
	if (g_unichar_iswide(character) || (character >= 0xff00 && character <= 0xffef) ||
	    g_unichar_get_script(character) == G_UNICODE_SCRIPT_HANGUL)
		return REMEDY_CJK;
	return REMEDY_OTHER;
}

static void note_missing(struct missing *missing, gunichar character)
{
	for (unsigned i = 0; i < missing->count; i++)
		if (missing->characters[i] == character)
			return;
	if (missing->count <= NAMED_MAX)
		missing->characters[missing->count++] = character;
}

static void warn(const struct missing *missing, const char *remedy, struct error *warning)
{
	g_autoptr(GString) names = g_string_new(NULL);

	for (unsigned i = 0; i < MIN(missing->count, NAMED_MAX); i++) {
		g_string_append_printf(names, "%sU+%04X (", i ? ", " : "", missing->characters[i]);
		g_string_append_unichar(names, missing->characters[i]);
		g_string_append_c(names, ')');
	}
	warning_add(warning, "no installed font has a glyph for %s%s; %s", names->str,
	            missing->count > NAMED_MAX ? " and others" : "", remedy);
}

/* Sets the flag of each such character's first byte. */
static bool flag_missing(PangoLayout *layout, bool *flags)
{
	g_autoptr(PangoLayoutIter) iter = pango_layout_get_iter(layout);
	const char *text = pango_layout_get_text(layout);
	bool any = false;

	do {
		const PangoLayoutRun *run = pango_layout_iter_get_run_readonly(iter);

		for (int i = 0; run && i < run->glyphs->num_glyphs; i++) {
			const PangoGlyph glyph = run->glyphs->glyphs[i].glyph;
			const gunichar character = glyph & ~PANGO_GLYPH_UNKNOWN_FLAG;
			const char *cluster =
				text + run->item->offset + run->glyphs->log_clusters[i];
			const char *found;

			if (!(glyph & PANGO_GLYPH_UNKNOWN_FLAG) || g_unichar_isspace(character))
				continue;
			/* It may be an accent, on a letter that is there. */
			found = g_utf8_strchr(cluster,
			                      run->item->length - run->glyphs->log_clusters[i],
			                      character);
			flags[(found ? found : cluster) - text] = any = true;
		}
	} while (pango_layout_iter_next_run(iter));
	return any;
}

bool glyphs_mark_missing(PangoLayout *layout, struct error *warning)
{
	const char *text = pango_layout_get_text(layout);
	g_autofree bool *flags = g_new0(bool, strlen(text) + 1);
	PangoAttrList *attributes = pango_layout_get_attributes(layout);
	struct missing missing[REMEDY_COUNT] = { 0 };
	g_autoptr(GString) marked = g_string_new(NULL);

	if (!flag_missing(layout, flags))
		return false;

	for (const char *next = text; *next; next = g_utf8_next_char(next)) {
		const gunichar character = g_utf8_get_char(next);
		const int growth = (int)strlen(MARK) - (int)(g_utf8_next_char(next) - next);

		if (!flags[next - text]) {
			g_string_append_unichar(marked, character);
			continue;
		}
		note_missing(&missing[find_remedy(character)], character);
		/* After the first byte, so that attributes which start here still do. */
		if (attributes && growth != 0)
			pango_attr_list_update(attributes, (int)marked->len + 1, MAX(-growth, 0),
			                       MAX(growth, 0));
		g_string_append(marked, MARK);
	}
	pango_layout_set_text(layout, marked->str, -1);

	for (size_t i = 0; i < REMEDY_COUNT; i++)
		if (missing[i].count > 0)
			warn(&missing[i], advice[i], warning);
	return true;
}
