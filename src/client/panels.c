/* SPDX-License-Identifier: MIT */
#include "client/panels.h"

#include <string.h>

#include "client/help.h"
#include "client/invocation.h"
#include "client/json.h"
#include "client/words.h"

#define DESCRIPTION_INDENT 6

static struct words words_of_aliases(const struct panel_model *model)
{
	struct words words = { "" };

	for (const char *const *alias = model->aliases; alias && *alias; alias++)
		words_add(&words, *alias);
	return words;
}

bool panel_matches(const struct panel_model *model, const char *const *words)
{
	struct words aliases = words_of_aliases(model), inks = words_of_inks(model->palette);
	struct words modes = words_of_modes(model->modes);
	char facts[2560];

	snprintf(facts, sizeof(facts), "%s %s %s %s %ux%u %ux%u %s %s", model->name, aliases.text,
	         model->description, model->controller, model->width, model->height, model->height,
	         model->width, inks.text, modes.text);
	for (; *words; words++)
		if (!strcasestr(facts, *words))
			return false;
	return true;
}

static void print_indented(const char *label, const char *text)
{
	int column = printf("%*s%s", DESCRIPTION_INDENT, "", label);

	help_print_folded(text, column);
}

void panel_describe(const struct panel_model *model, const char *prefix)
{
	struct words aliases = words_of_aliases(model), inks = words_of_inks(model->palette);
	struct words modes = words_of_modes(model->modes);
	char rest[32];

	printf("%s%s: %ux%u, %s\n", prefix, model->name, model->width, model->height,
	       model->controller);
	print_indented("", model->description);
	printf("%*sInks: %s. Modes: %s.\n", DESCRIPTION_INDENT, "", inks.text, modes.text);
	if (model->min_interval)
		printf("%*sRests %s between refreshes, unless min-interval says otherwise.\n",
		       DESCRIPTION_INDENT, "", format_duration(rest, model->min_interval));
	if (aliases.text[0])
		print_indented("Also: ", aliases.text);
}

static void print_table(void)
{
	int name_width = 0;

	for (size_t i = 0; i < panel_count(); i++)
		name_width = MAX_OF(name_width, (int)strlen(panel_at(i)->name));
	printf("%-*s  %-7s  %-20s  %-19s  %s\n", name_width, "PANEL", "SIZE", "INKS", "MODES",
	       "ALIASES");
	for (size_t i = 0; i < panel_count(); i++) {
		const struct panel_model *model = panel_at(i);
		struct words aliases = words_of_aliases(model),
			     inks = words_of_inks(model->palette);
		struct words modes = words_of_modes(model->modes);
		char size[24];

		snprintf(size, sizeof(size), "%ux%u", model->width, model->height);
		if (model->palette->count > 3)
			snprintf(inks.text, sizeof(inks.text), "%u colours", model->palette->count);
		printf("%-*s  %-7s  %-20s  %-19s  %s\n", name_width, model->name, size, inks.text,
		       modes.text, aliases.text[0] ? aliases.text : "-");
	}
}

static cJSON *panel_to_json(const struct panel_model *model)
{
	cJSON *object = cJSON_CreateObject();
	bool whole = cJSON_AddStringToObject(object, "name", model->name) &&
	             cJSON_AddStringToObject(object, "description", model->description) &&
	             cJSON_AddStringToObject(object, "controller", model->controller) &&
	             json_add_integer(object, "width", model->width) &&
	             json_add_integer(object, "height", model->height) &&
	             json_add_abilities(object, model->palette, model->modes) &&
	             json_add_integer(object, "min_interval", model->min_interval / SECOND);
	cJSON *aliases = cJSON_AddArrayToObject(object, "aliases");

	whole = whole && aliases;
	for (const char *const *alias = model->aliases; whole && alias && *alias; alias++)
		whole = cJSON_AddItemToArray(aliases, cJSON_CreateString(*alias));
	return json_checked(object, whole);
}

static int print_json(const char *const *words, struct error *error)
{
	cJSON *array = cJSON_CreateArray();
	bool whole = array;

	for (size_t i = 0; whole && i < panel_count(); i++)
		if (panel_matches(panel_at(i), words))
			whole = cJSON_AddItemToArray(array, panel_to_json(panel_at(i)));
	return json_print(json_checked(array, whole), error);
}

static int print_matches(const char *const *words, struct error *error)
{
	size_t found = 0;

	for (size_t i = 0; i < panel_count(); i++)
		if (panel_matches(panel_at(i), words))
			panel_describe(panel_at(i), found++ ? "\n" : "");
	if (found == 0)
		return error_set(error, EINVAL,
		                 "no panel matches; try fewer words, or none for the whole list");
	return 0;
}

int run_panels(const struct invocation *invocation, struct error *error)
{
	if (invocation->flags[FLAG_JSON])
		return print_json(invocation->operands, error);
	if (invocation->operand_count > 0)
		return print_matches(invocation->operands, error);
	print_table();
	return 0;
}
