/* SPDX-License-Identifier: MIT */
/* Reads a terminal's escape codes, as ECMA-48 lays them out. Only colours of letters are kept. */
#include "render/text/terminal.h"

#include <string.h>

#include "render/ink.h"

#define ESCAPE '\033'
#define PARAMETERS_MAX 32
/* In luma, by the inks' looks. Yellow on white has less, and is hard to read. */
#define CONTRAST_MIN 48

#define SGR_RESET 0
#define SGR_FIRST_COLOR 30
#define SGR_FOREGROUND 38
#define SGR_DEFAULT_COLOR 39
#define SGR_BACKGROUND 48
#define SGR_UNDERLINE_COLOR 58
#define SGR_FIRST_BRIGHT_COLOR 90
#define SGR_INDEXED 5

struct screen {
	const struct canvas *canvas;
	GString *text;
	GString *inks; /* one for each byte of `text` */
	uint8_t ink;
};

/* A terminal's greys say nothing on paper, so only a hue that will be legible is kept. */
static uint8_t choose_ink(const struct canvas *canvas, struct rgb color)
{
	const struct palette *palette = canvas->palette;
	const uint8_t ink = ink_nearest(palette, color);
	const uint8_t paper = ink_nearest(palette, canvas_paper(canvas));

	if (palette->kind != PALETTE_COLOR || ink == INK_BLACK || ink == INK_WHITE || ink == paper)
		return canvas->color;
	/* Red and blue are as dark as black to a light meter, but stand out from it by their hue.
	 */
	if (paper != INK_BLACK && abs(rgb_luma(palette->inks[ink].look) -
	                              rgb_luma(palette->inks[paper].look)) < CONTRAST_MIN)
		return canvas->color;
	return ink;
}

/* xterm's table: two rows of 8 colours, a cube of 6 a side, then greys. */
static struct rgb indexed_color(unsigned index)
{
	const unsigned cube = index - 16;

	if (index < 16)
		return (struct rgb){ index & 1 ? 255 : 0, index & 2 ? 255 : 0,
			             index & 4 ? 255 : 0 };
	if (cube >= 216)
		return (struct rgb){ 0 };
	return (struct rgb){ (uint8_t)(cube / 36 * 51), (uint8_t)(cube / 6 % 6 * 51),
		             (uint8_t)(cube % 6 * 51) };
}

/* Obeys the first of "select graphic rendition"'s parameters. Returns how many it took. */
static size_t select_one(struct screen *screen, const unsigned *codes)
{
	const unsigned code = codes[0], tens = code - code % 10;

	if (code == SGR_RESET || code == SGR_DEFAULT_COLOR)
		screen->ink = screen->canvas->color;
	else if (code == SGR_FOREGROUND && codes[1] == SGR_INDEXED)
		screen->ink = choose_ink(screen->canvas, indexed_color(codes[2]));
	else if (code == SGR_FOREGROUND)
		screen->ink = choose_ink(
			screen->canvas,
			(struct rgb){ (uint8_t)codes[2], (uint8_t)codes[3], (uint8_t)codes[4] });
	else if (tens == SGR_FIRST_COLOR || tens == SGR_FIRST_BRIGHT_COLOR)
		screen->ink = choose_ink(screen->canvas, indexed_color(code % 10));

	if (code != SGR_FOREGROUND && code != SGR_BACKGROUND && code != SGR_UNDERLINE_COLOR)
		return 1;
	return codes[1] == SGR_INDEXED ? 3 : 5;
}

static void select_rendition(struct screen *screen, const char *parameters)
{
	unsigned codes[PARAMETERS_MAX + 4] = { 0 };
	size_t count = 1;

	for (const char *byte = parameters; *byte != 'm' && count < PARAMETERS_MAX; byte++) {
		if (g_ascii_isdigit(*byte))
			codes[count - 1] = codes[count - 1] * 10 + (unsigned)(*byte - '0');
		/* The form 38:2::R:G:B has an empty field for a colour space. */
		else if (*byte == ';' || (*byte == ':' && byte[-1] != ':'))
			count++;
	}
	for (size_t i = 0; i < count;)
		i += select_one(screen, codes + i);
}

static const char *skip_range(const char *text, char first, char last)
{
	while (*text >= first && *text <= last)
		text++;
	return text;
}

/* `text` follows an escape character. Returns what follows the whole code. */
static const char *read_escape(struct screen *screen, const char *text)
{
	const char *end;

	/* A title or a link's address, up to a bell or the next escape. */
	if (*text && strchr("]P^_", *text)) {
		end = text + strcspn(text, "\a\033\n");
		return end + (*end == '\a');
	}
	end = *text == '[' ? skip_range(text + 1, ' ', '?') : skip_range(text, ' ', '/');
	if (*text == '[' && *end == 'm')
		select_rendition(screen, text + 1);
	return end + (*end >= '0' && *end <= '~');
}

static void trim(struct screen *screen, const char *unwanted)
{
	size_t length = screen->text->len;

	while (length > 0 && strchr(unwanted, screen->text->str[length - 1]))
		length--;
	g_string_truncate(screen->text, length);
}

/* Manual pages make bold by a letter, a backspace and the letter again. */
static void erase_character(struct screen *screen)
{
	const char *start = screen->text->str;
	const char *last = g_utf8_find_prev_char(start, start + screen->text->len);

	if (last && *last != '\n')
		g_string_truncate(screen->text, (size_t)(last - start));
}

static void put_character(struct screen *screen, gunichar character)
{
	if (character == '\b') {
		erase_character(screen);
		return;
	}
	if (character == '\f' || character == '\v')
		character = '\n';
	if (character == '\n')
		trim(screen, " \t");
	else if (character != '\t' && g_unichar_iscntrl(character)) {
		warning_add(screen->canvas->warning, "the control character U+%04X is left out",
		            character);
		return;
	}

	g_string_truncate(screen->inks, screen->text->len);
	g_string_append_unichar(screen->text, character);
	while (screen->inks->len < screen->text->len)
		g_string_append_c(screen->inks, (char)screen->ink);
}

static void add_colors(const struct screen *screen, PangoAttrList *attributes)
{
	const uint8_t *inks = (const uint8_t *)screen->inks->str;

	for (guint start = 0, end = 0; start < screen->text->len; start = end) {
		const struct rgb color = screen->canvas->palette->inks[inks[start]].pure;
		PangoAttribute *attribute;

		while (end < screen->text->len && inks[end] == inks[start])
			end++;
		if (inks[start] == screen->canvas->color)
			continue;
		attribute = pango_attr_foreground_new((guint16)(color.r * 0x101),
		                                      (guint16)(color.g * 0x101),
		                                      (guint16)(color.b * 0x101));
		attribute->start_index = start;
		attribute->end_index = end;
		pango_attr_list_insert(attributes, attribute);
	}
}

char *terminal_text_clean(const char *text, const struct canvas *canvas, PangoAttrList *attributes)
{
	g_autoptr(GString) inks = g_string_new(NULL);
	struct screen screen = { canvas, g_string_new(NULL), inks, canvas->color };

	while (*text) {
		if (*text == ESCAPE) {
			text = read_escape(&screen, text + 1);
		} else {
			put_character(&screen, g_utf8_get_char(text));
			text = g_utf8_next_char(text);
		}
	}
	trim(&screen, " \t\n");
	if (attributes)
		add_colors(&screen, attributes);
	return g_string_free(screen.text, FALSE);
}
