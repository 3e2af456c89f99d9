/* SPDX-License-Identifier: MIT */
/* `epdctl panels`: lists and searches the supported panels. */
#include "client/admin/panels.h"

#include <string.h>

#include "client/admin/commands.h"
#include "client/admin/panel-search.h"
#include "client/arguments.h"
#include "client/json-output.h"
#include "client/name-list.h"
#include "client/terminal/terminal.h"

#define DESCRIPTION_INDENT 6

static void print_indented(const char *label, const char *text)
{
	int column = printf("%*s%s", DESCRIPTION_INDENT, "", label);

	terminal_print_folded(text, column);
}

/* A grey palette has too many names to list. */
static struct name_list name_inks(const struct palette *palette, unsigned most)
{
	struct name_list inks = name_list_of_inks(palette);

	if (palette->kind == PALETTE_GREY || palette->count > most)
		snprintf(inks.text, sizeof(inks.text), "%u %s", palette->count,
		         palette->kind == PALETTE_GREY ? "greys" : "colours");
	return inks;
}

static bool has_optional_greys(const struct panel_model *model)
{
	return panel_greys(model) > 0 && model->palette->kind != PALETTE_GREY;
}

void panel_describe(const struct panel_model *model, const char *prefix)
{
	const struct name_list aliases = name_list_of(model->aliases);
	char rest[32];

	printf("%s%s: %ux%u, %s\n", prefix, model->name, model->width, model->height,
	       model->controller);
	print_indented("", model->description);
	printf("%*sInks: %s. Modes: %s.\n", DESCRIPTION_INDENT, "",
	       name_inks(model->palette, PALETTE_MAX_INKS).text,
	       name_list_of_modes(model->modes).text);
	if (has_optional_greys(model))
		print_indented("", "Shows four greys with \"greys = 4\".");
	if (model->min_interval)
		printf("%*sRests %s between refreshes%s, unless min-interval says otherwise.\n",
		       DESCRIPTION_INDENT, "", format_duration(rest, model->min_interval),
		       model->rest_required ? "" : " on average");
	print_indented("",
	               model->confirmed ? "Confirmed on glass." : "Not yet confirmed on glass.");
	if (aliases.text[0])
		print_indented("Also: ", aliases.text);
}

const struct panel_model **panels_matching(const char *const *phrases)
{
	const struct panel_model **models =
		calloc(panel_count() + 1, sizeof(const struct panel_model *));
	size_t count = 0;

	if (!models)
		return NULL;
	for (size_t i = 0; i < panel_count(); i++)
		if (panel_matches(panel_at(i), phrases))
			models[count++] = panel_at(i);
	return models;
}

static struct name_list name_marks(const struct panel_model *model)
{
	struct name_list marks;

	snprintf(marks.text, sizeof(marks.text), "%s%s",
	         has_optional_greys(model) ? " [4 greys]" : "",
	         model->confirmed ? " [confirmed on glass]" : "");
	return marks;
}

static int longest_name(const struct panel_model *const *models)
{
	size_t width = 0;

	for (; *models; models++)
		width = MAX_OF(width, strlen((*models)->name));
	return (int)width;
}

/* For a program: one line a panel. */
static void print_table(const struct panel_model *const *models)
{
	const int name_width = longest_name(models);

	printf("%-*s  %-9s  %-20s  %-19s  %s\n", name_width, "PANEL", "SIZE", "INKS", "MODES",
	       "ALIASES");
	for (; *models; models++) {
		const struct panel_model *model = *models;
		const struct name_list aliases = name_list_of(model->aliases);
		char size[24];

		snprintf(size, sizeof(size), "%ux%u", model->width, model->height);
		printf("%-*s  %-9s  %-20s  %-19s  %s%s\n", name_width, model->name, size,
		       name_inks(model->palette, 3).text, name_list_of_modes(model->modes).text,
		       aliases.text[0] ? aliases.text : "-", name_marks(model).text);
	}
}

/* For a person who has the box in hand: by size, and with the name that it is sold under. */
static void print_by_size(const struct panel_model *const *models)
{
	const int name_width = longest_name(models);
	size_t count = 0, confirmed = 0;

	for (; models[count]; count++) {
		const struct panel_model *model = models[count];
		const unsigned diagonal = model->diagonal;
		char text[1024];

		if (count == 0 || diagonal != models[count - 1]->diagonal)
			printf(diagonal ? "%g-inch\n" : "Size unknown\n", diagonal / 100.0);
		snprintf(text, sizeof(text), "%s%s", model->description, name_marks(model).text);
		terminal_print_folded(text, printf("  %-*s  ", name_width, model->name));
		confirmed += model->confirmed;
	}
	printf("\n%zu panels, %zu confirmed on glass. For details, add what is on the box:\n  epdctl panels '7.5inch e-Paper HAT (B) V2'\n",
	       count, confirmed);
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
		{ "greys", json_integer(panel_greys(model)) },
		{ "confirmed", json_boolean(model->confirmed) },
		{ 0 },
	};

	return json_of_fields(fields);
}

static int print_json(const struct panel_model *const *models, struct error *error)
{
	json_t *panels = json_array();

	for (; *models; models++)
		panels = json_appended(panels, json_of_panel(*models));
	return json_print(panels, error);
}

int run_panels(const struct invocation *invocation, struct error *error)
{
	CLEANUP(freep) const struct panel_model **models = panels_matching(invocation->operands);

	if (!models)
		return error_no_memory(error);
	if (invocation->flags[FLAG_JSON])
		return print_json(models, error);
	if (!models[0]) {
		char misfit[128];

		panel_search_last_misfit(invocation->operands, misfit, sizeof(misfit));
		return error_set(
			error, EINVAL,
			"no panel matches once \"%s\" is added; try fewer words, or none for the whole list",
			misfit);
	}
	if (invocation->operand_count > 0)
		for (size_t i = 0; models[i]; i++)
			panel_describe(models[i], i > 0 ? "\n" : "");
	else if (isatty(STDOUT_FILENO))
		print_by_size(models);
	else
		print_table(models);
	return 0;
}
