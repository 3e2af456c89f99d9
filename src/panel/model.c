/* SPDX-License-Identifier: MIT */
#include "panel/model.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "common/suggest.h"
#include "panel/table.h"

#define WAVESHARE_PREFIX "epd"
#define DIGITS "0123456789"
#define PUNCTUATION "_- "
#define MAX_LISTED 12

const struct panel_table *const panel_tables[] = {
	&table_core, &table_solomon, &table_ultrachip, &table_colour, &table_inky, NULL,
};

size_t panel_count(void)
{
	size_t count = 0;

	for (const struct panel_table *const *table = panel_tables; *table; table++)
		count += (*table)->count;
	return count;
}

const struct panel_model *panel_at(size_t index)
{
	for (const struct panel_table *const *table = panel_tables; *table; table++) {
		if (index < (*table)->count)
			return &(*table)->rows[index];
		index -= (*table)->count;
	}
	return NULL;
}

const char *panel_script(const struct panel_model *model, enum mode mode)
{
	switch (mode) {
	case MODE_FULL:
		return model->full;
	case MODE_FAST:
		return model->fast;
	case MODE_PARTIAL:
		return model->partial;
	default:
		return NULL;
	}
}

const struct panel_model *panel_with_greys(const struct panel_model *model, unsigned greys,
                                           struct error *error)
{
	if (greys == 2)
		return model;
	error_set(error, EINVAL, "a %s cannot show %u greys", model->name, greys);
	return NULL;
}

unsigned panel_modes_for(const struct panel_model *model, const struct frame *shown,
                         const struct frame *next)
{
	(void)next;
	return shown ? model->modes : MODE_BIT(MODE_FULL);
}

const struct panel_model *panel_for_inky_id(unsigned id)
{
	const struct panel_model *model;

	for (size_t i = 0; id != 0 && (model = panel_at(i)); i++)
		if (model->inky_ids[0] == id || model->inky_ids[1] == id)
			return model;
	return NULL;
}

static bool listed(const char *const *names, const char *name)
{
	for (; names && *names; names++)
		if (strcasecmp(*names, name) == 0)
			return true;
	return false;
}

static const char *without_prefix(const char *name)
{
	size_t length = strlen(WAVESHARE_PREFIX);

	return strncasecmp(name, WAVESHARE_PREFIX, length) == 0 ? name + length : name;
}

static bool same(const char *known, const char *name)
{
	return strcasecmp(known, name) == 0 || strcasecmp(without_prefix(known), name) == 0;
}

static bool same_but_for_punctuation(const char *known, const char *name)
{
	for (known = without_prefix(known), name = without_prefix(name);; known++, name++) {
		known += strspn(known, PUNCTUATION);
		name += strspn(name, PUNCTUATION);
		if (!*known || strncasecmp(known, name, 1) != 0)
			return !*known && !*name;
	}
}

static bool contains(const char *known, const char *name)
{
	return strcasestr(known, name) != NULL;
}

/* The first of a row's name and aliases that matches, or NULL. */
static const char *match(const struct panel_model *model, const char *name,
                         bool (*matches)(const char *known, const char *name))
{
	if (matches(model->name, name))
		return model->name;
	for (const char *const *alias = model->aliases; *alias; alias++)
		if (matches(*alias, name))
			return *alias;
	return NULL;
}

static bool explain_ambiguity(const char *name, struct error *error)
{
	const struct panel_model *model;
	unsigned count = 0;

	for (size_t i = 0; (model = panel_at(i)); i++) {
		if (!listed(model->shared_names, name))
			continue;
		if (count++ == 0)
			error_set(error, EINVAL, "\"%s\" is ambiguous; choose %s (%s)", name,
			          model->name, model->tell);
		else
			error_set(error, EINVAL, "%s or %s (%s)", error->message, model->name,
			          model->tell);
	}
	return count > 0;
}

/* Adds the names that match `part` to the message. Returns whether there are any. */
static bool list_matching(const char *part, bool (*matches)(const char *known, const char *name),
                          const char *lead, struct error *error)
{
	const struct panel_model *model;
	unsigned count = 0;

	for (size_t i = 0; strlen(part) >= 3 && count < MAX_LISTED && (model = panel_at(i)); i++) {
		const char *found = match(model, part, matches);

		if (found)
			error_set(error, EINVAL, "%s%s%s", error->message, count++ ? " or " : lead,
			          found);
	}
	return count > 0;
}

static const char *nearest(const char *name)
{
	struct suggestion suggestion = { .typed = name };
	const struct panel_model *model;

	for (size_t i = 0; (model = panel_at(i)); i++) {
		suggestion_offer(&suggestion, model->name);
		for (const char *const *alias = model->aliases; *alias; alias++)
			suggestion_offer(&suggestion, *alias);
	}
	return suggestion_likely(&suggestion);
}

/* How much of a Waveshare name such as "2in13b_V3" is its size, or 0 for other names. */
static int size_length(const char *name)
{
	size_t inches = strspn(name, DIGITS);

	if (inches == 0 || strncasecmp(name + inches, "in", 2) != 0)
		return 0;
	return (int)(inches + 2 + strspn(name + inches + 2, DIGITS));
}

static void explain_unknown(const char *name, struct error *error)
{
	const char *bare = without_prefix(name), *likely = nearest(name), *stop = ".";
	const bool sized = size_length(bare) > 0;
	char size[16];

	error_set(error, EINVAL, "unknown panel \"%.64s\"", name);
	if (list_matching(name, sized ? same_but_for_punctuation : contains, "; did you mean ",
	                  error)) {
		stop = "?";
	} else if (sized) {
		/* Here one letter makes another module, so the nearest name is bad advice. */
		error_set(
			error, EINVAL,
			"%s: no Waveshare module of that name is supported, and those with similar names are driven differently",
			error->message);
		snprintf(size, sizeof(size), "%.*s", size_length(bare), bare);
		list_matching(size, contains, ". See if its label or sticker matches ", error);
	} else if (likely) {
		error_set(error, EINVAL, "%s; did you mean %s", error->message, likely);
		stop = "?";
	}
	error_set(error, EINVAL, "%s%s \"epdctl panels\" lists them all", error->message, stop);
}

const struct panel_model *panel_find(const char *name, struct error *error)
{
	const struct panel_model *model;

	if (explain_ambiguity(name, error))
		return NULL;
	for (size_t i = 0; (model = panel_at(i)); i++)
		if (match(model, name, same))
			return model;
	explain_unknown(name, error);
	return NULL;
}
