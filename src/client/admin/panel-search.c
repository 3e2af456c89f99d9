/* SPDX-License-Identifier: MIT */
/* Matches words against panels. Boxes spell sizes and variants in many ways, and add filler. */
#include "client/admin/panel-search.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "client/name-list.h"

#define WAVESHARE_PREFIX "epd"
#define WORD_SIZE 128

static bool is_one_of(const char *word, const char *const *words)
{
	for (; words && *words; words++)
		if (strcasecmp(word, *words) == 0)
			return true;
	return false;
}

/* Reads 7.5, 7,5 or Waveshare's 7in5 as 750, and moves *text past it. */
static unsigned read_diagonal(const char **text)
{
	const char *c = *text;
	unsigned hundredths = 0;

	while (isdigit((unsigned char)*c) && c - *text < 2)
		hundredths = hundredths * 10 + 100 * (unsigned)(*c++ - '0');

	const size_t point = *c == '.' || *c == ',' ? 1 : strncasecmp(c, "in", 2) == 0 ? 2 : 0;
	if (hundredths && point && isdigit((unsigned char)c[point])) {
		c += point;
		for (unsigned scale = 10; scale > 0 && isdigit((unsigned char)*c); scale /= 10)
			hundredths += scale * (unsigned)(*c++ - '0');
	}
	*text = c;
	return hundredths;
}

unsigned panel_greys(const struct panel_model *model)
{
	if (model->with_greys)
		model = model->with_greys;
	return model->palette->kind == PALETTE_GREY ? model->palette->count : 0;
}

bool panel_is_sold_as(const struct panel_model *model, const char *name)
{
	return is_one_of(name, model->shared_names) ||
	       (strncasecmp(name, WAVESHARE_PREFIX, 3) == 0 &&
	        is_one_of(name + 3, model->shared_names));
}

static unsigned count_colours(const struct panel_model *model)
{
	return panel_has_colour(model) ? model->palette->count : 0;
}

bool panel_is_revision_of(const struct panel_model *model, const struct panel_model *other)
{
	if (strcmp(model->name, other->name) == 0 || model->width != other->width ||
	    model->height != other->height || count_colours(model) != count_colours(other))
		return false;
	for (const char *const *name = other->shared_names; *name; name++)
		if (panel_is_sold_as(model, *name))
			return true;
	return false;
}

/* Waveshare's epd2in13bc is printed as (B) or (C) on the box. */
static void add_variant_letters(struct name_list *letters, const char *name)
{
	if (strncmp(name, WAVESHARE_PREFIX, 3) != 0)
		return;
	name += 3;
	read_diagonal(&name);
	for (; isalpha((unsigned char)*name); name++)
		name_list_add(letters, (char[]){ '(', *name, ')', '\0' });
}

static void gather_facts(const struct panel_model *model, char *facts, size_t size)
{
	const unsigned greys = panel_greys(model);
	struct name_list extra = { "" };

	add_variant_letters(&extra, model->name);
	for (const char *const *alias = model->aliases; alias && *alias; alias++)
		add_variant_letters(&extra, *alias);
	if (strncmp(model->name, "inky", 4) == 0)
		name_list_add(&extra, "Pimoroni");
	if (greys)
		name_list_add(&extra, "greys greyscale grays grayscale");
	if (model->palette->kind == PALETTE_COLOR)
		name_list_add(&extra, "colours colors");
	if (model->confirmed)
		name_list_add(&extra, "confirmed");
	snprintf(facts, size, "%s %s %s %s %s %ux%u %ux%u %s %s %s", model->name,
	         name_list_of(model->aliases).text, name_list_of(model->shared_names).text,
	         model->description, model->controller, model->width, model->height, model->height,
	         model->width, name_list_of_inks(model->palette).text,
	         name_list_of_modes(model->modes).text, extra.text);
}

static bool is_filler(const char *word)
{
	static const char *const fillers[] = {
		"e-paper",    "epaper",  "e-ink",   "eink",      "ink",   "paper", "hat",
		"hat+",       "module",  "display", "screen",    "panel", "raw",   "inch",
		"inches",     "for",     "with",    "raspberry", "pi",    "spi",   "pixels",
		"resolution", "edition", "epd",     "touch",     "x",     "-",     NULL,
	};

	/* Waveshare's Rev2.1 is the revision of the board, not the version of the glass. */
	return is_one_of(word, fillers) ||
	       (strncasecmp(word, "rev", 3) == 0 && isdigit((unsigned char)word[3]));
}

/* Reads "7-Color" or "three-colour" as that many inks, and any other word as 0. */
static unsigned read_ink_count(const char *word)
{
	static const char *const numbers[] = { "two", "three", "four", "five", "six", "seven" };
	const size_t length = strcspn(word, "-");

	if (strncasecmp(word + length, "-colo", 5) != 0)
		return 0;
	for (unsigned i = 0; i < ARRAY_SIZE(numbers); i++)
		if (strncasecmp(word, numbers[i], strlen(numbers[i])) == 0)
			return i + 2;
	return length == 1 && isdigit((unsigned char)word[0]) ? (unsigned)(word[0] - '0') : 0;
}

static bool word_matches(const struct panel_model *model, const char *facts, const char *word)
{
	static const char *const units[] = { "in", "inch",   "-inch",  "\"",
		                             "''", "\u201d", "\u2033", NULL };
	const char *rest = word;
	const unsigned diagonal = read_diagonal(&rest), inks = read_ink_count(word);

	if (is_filler(word))
		return true;
	if (inks)
		return inks == MAX_OF(count_colours(model), 2U);
	if (diagonal && (!*rest || is_one_of(rest, units)) && diagonal == model->diagonal)
		return true;
	if (diagonal && is_one_of(rest, units + 1))
		return false;
	if (isalpha((unsigned char)word[0]) && !word[1])
		return strcasestr(facts, (char[]){ '(', word[0], ')', '\0' });
	return strcasestr(facts, word);
}

/* Copies the next word, with 800×480 or 800*480 as 800x480, and without brackets or a comma. */
static const char *next_word(const char *text, char *word, size_t size)
{
	static const char separators[] = " \t/";
	size_t length = 0;

	for (text += strspn(text, separators); *text && !strchr(separators, *text); text++) {
		const bool cross = strncmp(text, "\u00d7", 2) == 0;

		if (*text == '(' && length > 0)
			break;
		if (length < size - 1)
			word[length++] = (char)(cross || *text == '*' ? 'x' : *text);
		text += cross;
	}
	length -= length > 0 && word[length - 1] == ',';
	length -= length > 0 && word[length - 1] == ')';
	if (length > 0 && word[0] == '(')
		memmove(word, word + 1, --length);
	word[length] = '\0';
	return text;
}

/* Leaves the first word that does not fit in `word`, and returns its place from 1; 0 if all fit. */
static size_t find_misfit(const struct panel_model *model, const char *const *phrases,
                          char word[WORD_SIZE])
{
	char facts[4096];
	size_t place = 1;

	gather_facts(model, facts, sizeof(facts));
	for (; *phrases; phrases++) {
		for (const char *text = *phrases; *text; place++) {
			text = next_word(text, word, WORD_SIZE);
			if (!word_matches(model, facts, word))
				return place;
		}
	}
	return 0;
}

bool panel_matches(const struct panel_model *model, const char *const *phrases)
{
	char word[WORD_SIZE] = "";

	return find_misfit(model, phrases, word) == 0;
}

void panel_search_last_misfit(const char *const *phrases, char *misfit, size_t size)
{
	size_t furthest = 0;

	misfit[0] = '\0';
	for (size_t i = 0; i < panel_count(); i++) {
		char word[WORD_SIZE] = "";
		const size_t place = find_misfit(panel_at(i), phrases, word);

		if (place > furthest) {
			furthest = place;
			snprintf(misfit, size, "%s", word);
		}
	}
}
