/* SPDX-License-Identifier: MIT */
/* `epdctl panels`: lists and searches the supported panels. */
#include "client/admin/panels.h"

#include <string.h>

#include "client/admin/commands.h"
#include "client/arguments.h"
#include "client/json-output.h"
#include "client/name-list.h"
#include "client/terminal/terminal.h"

#define DESCRIPTION_INDENT 6

bool panel_matches(const struct panel_model *model, const char *const *words)
{
	struct name_list aliases = name_list_of(model->aliases),
			 inks = name_list_of_inks(model->palette);
	struct name_list modes = name_list_of_modes(model->modes);
	struct name_list shared = name_list_of(model->shared_names);
	char facts[3072];

	snprintf(facts, sizeof(facts), "%s %s %s %s %s %ux%u %ux%u %s %s", model->name,
	         aliases.text, shared.text, model->description, model->controller, model->width,
	         model->height, model->height, model->width, inks.text, modes.text);
	for (; *words; words++)
		if (!strcasestr(facts, *words))
			return false;
	return true;
}

static void print_indented(const char *label, const char *text)
{
	int column = printf("%*s%s", DESCRIPTION_INDENT, "", label);

	terminal_print_folded(text, column);
}

void panel_describe(const struct panel_model *model, const char *prefix)
{
	struct name_list aliases = name_list_of(model->aliases),
			 inks = name_list_of_inks(model->palette);
	struct name_list modes = name_list_of_modes(model->modes);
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
		struct name_list aliases = name_list_of(model->aliases),
				 inks = name_list_of_inks(model->palette);
		struct name_list modes = name_list_of_modes(model->modes);
		char size[24];

		snprintf(size, sizeof(size), "%ux%u", model->width, model->height);
		if (model->palette->count > 3)
			snprintf(inks.text, sizeof(inks.text), "%u colours", model->palette->count);
		printf("%-*s  %-7s  %-20s  %-19s  %s\n", name_width, model->name, size, inks.text,
		       modes.text, aliases.text[0] ? aliases.text : "-");
	}
}

static json_t *json_of_panel(const struct panel_model *model)
{
	json_t *aliases = json_array();

	for (const char *const *alias = model->aliases; alias && *alias; alias++)
		aliases = json_appended(aliases, json_string(*alias));

	const struct json_field fields[] = {
		{ "name", json_string(model->name) },
		{ "description", json_string(model->description) },
		{ "controller", json_string(model->controller) },
		{ "width", json_integer(model->width) },
		{ "height", json_integer(model->height) },
		{ "inks", json_of_inks(model->palette) },
		{ "modes", json_of_modes(model->modes) },
		{ "min_interval", json_integer((json_int_t)(model->min_interval / SECOND)) },
		{ "aliases", aliases },
		{ 0 },
	};

	return json_of_fields(fields);
}

static int print_json(const char *const *words, struct error *error)
{
	json_t *panels = json_array();

	for (size_t i = 0; i < panel_count(); i++)
		if (panel_matches(panel_at(i), words))
			panels = json_appended(panels, json_of_panel(panel_at(i)));
	return json_print(panels, error);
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
