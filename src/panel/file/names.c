/* SPDX-License-Identifier: MIT */
/* Works out which panel a name means, and helps with one that is unknown or ambiguous. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "common/suggest.h"
#include "panel/file/catalogue.h"

#define WAVESHARE_PREFIX "epd"
#define DIGITS "0123456789"
#define PUNCTUATION "_- "
#define MAX_LISTED 12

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

/* The first of a panel's name and aliases that matches, or NULL. */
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

/* The names in each file, then NULL. A hidden file's still count, and lead to what hides it. */
static const struct panel_model *named(const struct catalogue *catalogue, size_t index)
{
	static const char *const none[] = { NULL };
	static const struct panel_model nameless = { .name = "", .aliases = none };

	if (index == catalogue->count)
		return NULL;
	return catalogue->entries[index].header ? &catalogue->entries[index].header->model
	                                        : &nameless;
}

static const char *tell(const struct panel_model *model)
{
	return model->tell ? model->tell : "see \"epdctl panels\"";
}

/* An owner's copy of a file has the same shared names as the one that it hides. */
static bool is_offered_twice(const struct catalogue *catalogue, size_t index, const char *name)
{
	const struct catalogue_entry *entry = &catalogue->entries[index];
	const struct catalogue_entry *used = catalogue_entry(catalogue, entry->name);

	return used != entry && used->header && listed(used->header->shared_names, name);
}

static bool explain_ambiguity(const struct catalogue *catalogue, const char *name,
                              struct error *error)
{
	const struct panel_model *model;
	unsigned count = 0;

	for (size_t i = 0; (model = named(catalogue, i)); i++) {
		if (!listed(model->shared_names, name) || is_offered_twice(catalogue, i, name))
			continue;
		if (count++ == 0)
			error_set(error, EINVAL, "\"%s\" is ambiguous; choose %s (%s)", name,
			          model->name, tell(model));
		else
			error_set(error, EINVAL, "%s or %s (%s)", error->message, model->name,
			          tell(model));
	}
	return count > 0;
}

/* Adds the names that match `part` to the message. Returns whether there are any. */
static bool list_matching(const struct catalogue *catalogue, const char *part,
                          bool (*matches)(const char *known, const char *name), const char *lead,
                          struct error *error)
{
	const struct panel_model *model;
	unsigned count = 0;

	for (size_t i = 0; strlen(part) >= 3 && count < MAX_LISTED && (model = named(catalogue, i));
	     i++) {
		const char *found = match(model, part, matches);

		if (found)
			error_set(error, EINVAL, "%s%s%s", error->message, count++ ? " or " : lead,
			          found);
	}
	return count > 0;
}

static const char *nearest(const struct catalogue *catalogue, const char *name)
{
	struct suggestion suggestion = { .typed = name };
	const struct panel_model *model;

	for (size_t i = 0; (model = named(catalogue, i)); i++) {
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

static void explain_unknown(const struct catalogue *catalogue, const char *name,
                            struct error *error)
{
	const char *bare = without_prefix(name), *likely = nearest(catalogue, name), *stop = ".";
	const bool sized = size_length(bare) > 0;
	char size[16];

	error_set(error, EINVAL, "unknown panel \"%.64s\"", name);
	if (list_matching(catalogue, name, sized ? same_but_for_punctuation : contains,
	                  "; did you mean ", error)) {
		stop = "?";
	} else if (sized) {
		/* Here one letter makes another module, so the nearest name is bad advice. */
		error_set(
			error, EINVAL,
			"%s: no Waveshare module of that name is supported, and those with similar names are driven differently",
			error->message);
		snprintf(size, sizeof(size), "%.*s", size_length(bare), bare);
		list_matching(catalogue, size, contains, ". See if its label or sticker matches ",
		              error);
	} else if (likely) {
		error_set(error, EINVAL, "%s; did you mean %s", error->message, likely);
		stop = "?";
	}
	error_set(error, EINVAL, "%s%s \"epdctl panels\" lists them all", error->message, stop);
}

const struct catalogue_entry *catalogue_resolve(struct catalogue *catalogue, const char *name,
                                                struct error *error)
{
	const struct catalogue_entry *entry = catalogue_entry(catalogue, name);
	const struct panel_model *model;

	if (entry)
		return entry;
	catalogue_skim(catalogue);
	if (explain_ambiguity(catalogue, name, error))
		return NULL;
	for (size_t i = 0; name[0] && (model = named(catalogue, i)); i++)
		if (match(model, name, same))
			return catalogue_entry(catalogue, model->name);
	explain_unknown(catalogue, name, error);
	return NULL;
}
