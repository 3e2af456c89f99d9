/* SPDX-License-Identifier: MIT */
/* Works out what may come next on a half-typed command line. */
#include "client/complete.h"

#include <string.h>

#include "client/bus/display-info.h"
#include "client/command-table.h"
#include "panel/model.h"

/* A key press must not hang on a stuck daemon. */
#define BUS_TIMEOUT SECOND

struct context {
	struct invocation invocation; /* only the command, --user and --display */
	struct flag_spec open_flag;   /* the flag that waits for its value, if it has a name */
	const char *unfinished;       /* the word at the cursor */
	bool flags_ended;
};

static void offer_files(const struct context *context)
{
	(void)context;
	puts(":files");
}

static void offer_commands(const struct context *context)
{
	(void)context;
	for (size_t i = 0; command_at(i); i++)
		printf("%s\t%s\n", command_at(i)->name, command_at(i)->summary);
}

static void offer_panels(const struct context *context)
{
	if (strchr(context->unfinished, '/')) {
		offer_files(context);
		return;
	}
	for (size_t i = 0; i < panel_count(); i++) {
		const struct panel_model *model = panel_at(i);

		printf("%s\t%ux%u\n", model->name, model->width, model->height);
		for (const char *const *alias = model->aliases; alias && *alias; alias++)
			printf("%s\t%s\n", *alias, model->name);
	}
}

static void offer_colors(const struct context *context)
{
	/* Fourteen greys would bury the colours, so they come only once "grey" is typed. */
	const bool greys = strncasecmp(context->unfinished, "grey", 4) == 0;
	const struct palette *palette = greys ? &palette_grey16 : &palette_acep;

	for (unsigned ink = 0; ink < palette->count; ink++)
		puts(palette->inks[ink].name);
}

static struct display_list *list_displays(const struct invocation *invocation)
{
	CLEANUP(remote_freep) struct remote *remote = NULL;
	struct display_list *list = NULL;
	struct error ignored;

	if (remote_open(invocation, &remote, &ignored) < 0)
		return NULL;
	remote->passive = true;
	sd_bus_set_method_call_timeout(remote->bus, BUS_TIMEOUT);
	return display_list_get(remote, &list, &ignored) < 0 ? NULL : list;
}

static void offer_displays(const struct context *context)
{
	CLEANUP(display_list_freep) struct display_list *list = list_displays(&context->invocation);

	for (size_t i = 0; list && i < list->count; i++)
		printf("%s\t%s\n", list->displays[i].name, list->displays[i].panel);
}

static void print_names(const struct layer_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		puts(list->layers[i].name);
}

static void offer_layers(const struct context *context)
{
	CLEANUP(display_list_freep) struct display_list *list = list_displays(&context->invocation);

	for (size_t i = 0; list && i < list->count; i++) {
		print_names(&list->displays[i].shown);
		print_names(&list->displays[i].pending);
	}
}

/* Help that ends like "a, b or c" names every value, unless they are examples after "like". */
static void offer_choices(const char *help)
{
	const char *word = strchr(help, ',');

	if (!word || !strstr(word, " or ") || strstr(word, " like "))
		return;
	while (word > help && word[-1] != ' ')
		word--;
	while (*word) {
		int length = (int)strcspn(word, ", ");

		if (strncmp(word, "or ", 3) != 0)
			printf("%.*s\n", length, word);
		word += length;
		word += strspn(word, ", ");
	}
}

/* `argument` is a value's kind as help shows it. */
static void offer_kind(const struct context *context, const char *argument)
{
	static const struct {
		const char *kind;
		void (*offer)(const struct context *context);
	} kinds[] = {
		{ "FILE", offer_files },       { "DIR", offer_files },
		{ "COMMAND", offer_commands }, { "PANEL", offer_panels },
		{ "DISPLAY", offer_displays }, { "LAYER", offer_layers },
		{ "COLOR", offer_colors },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strstr(argument, kinds[i].kind))
			kinds[i].offer(context);
}

static void offer_flag_values(const struct context *context)
{
	const struct flag_spec *flag = &context->open_flag;

	offer_choices(flag->help);
	offer_kind(context, strcmp(flag->name, "layer") == 0 ? "LAYER" : flag->argument);
	if (strcmp(flag->name, "background") == 0)
		puts("transparent");
}

static void offer_flags(const struct command *command)
{
	for (const struct option_spec *spec = option_specs; command && spec->key; spec++)
		if (spec->groups & command->option_groups)
			printf("--%s\t%s\n", spec->key, spec->help);
	for (enum flag flag = 0; flag < FLAG_COUNT; flag++)
		if (command_takes_flag(command, flag))
			printf("--%s\t%s\n", flag_specs[flag].name, flag_specs[flag].help);
}

static void context_add(struct context *context, const char *word)
{
	struct invocation *invocation = &context->invocation;

	if (context->open_flag.name) {
		if (context->open_flag.name == flag_specs[FLAG_DISPLAY].name)
			invocation->flags[FLAG_DISPLAY] = word;
		context->open_flag.name = NULL;
	} else if (word[0] == '-' && word[1] && !context->flags_ended) {
		context->flags_ended = strcmp(word, "--") == 0;
		context->open_flag = invocation_open_flag(word);
		if (strcmp(word, "--user") == 0)
			invocation->flags[FLAG_USER] = word;
	} else if (!invocation->command) {
		invocation->command = command_find(word);
	}
}

void complete(char *const *words)
{
	struct context context = { 0 };

	for (; words[0] && words[1]; words++)
		context_add(&context, *words);
	context.unfinished = *words ? *words : "";

	const struct command *command = context.invocation.command;

	if (context.open_flag.name)
		offer_flag_values(&context);
	else if (*context.unfinished == '-' && !context.flags_ended)
		offer_flags(command);
	else if (!command)
		offer_commands(&context);
	else if (command->operands)
		offer_kind(&context, command->operands);
}
