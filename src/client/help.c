/* SPDX-License-Identifier: MIT */
/* Prints --help from the tables of commands, flags and options. */
#include "client/help.h"

#include <string.h>

#include "client/command-table.h"
#include "client/terminal/terminal.h"

#define FLAG_HELP_COLUMN 25

static void print_flag(char letter, const char *name, const char *argument, const char *help)
{
	int used = letter ? printf("  -%c, --%s", letter, name) : printf("  --%s", name);

	if (argument)
		used += printf(" %s", argument);
	if (used + 2 > FLAG_HELP_COLUMN) {
		putchar('\n');
		used = 0;
	}
	printf("%*s", FLAG_HELP_COLUMN - used, "");
	terminal_print_folded(help, FLAG_HELP_COLUMN);
}

static void print_options(const char *heading, unsigned groups)
{
	for (const struct option_spec *spec = option_specs; spec->key; spec++) {
		if (!(spec->groups & groups))
			continue;
		if (heading)
			printf("\n%s:\n", TAKE(heading));
		print_flag(0, spec->key, spec->argument ? spec->argument : "[yes|no]", spec->help);
	}
}

static void print_examples(const char *examples)
{
	puts("\nExamples:");
	while (*examples) {
		size_t length = strcspn(examples, "\n");

		printf("  %.*s\n", (int)length, examples);
		examples += length + (examples[length] ? 1 : 0);
	}
}

static void print_command(const struct command *command)
{
	printf("Usage: epdctl %s [OPTION...]%s%s\n\n%s.\n", command->name,
	       command->operands ? " " : "", command->operands ? command->operands : "",
	       command->summary);
	if (command->details)
		terminal_print_folded(command->details, 0);

	print_options("Appearance",
	              command->option_groups & ~(unsigned)(OPTIONS_JOB | OPTIONS_PLACE));
	print_options("Placing", command->option_groups & OPTIONS_PLACE);
	print_options("Refresh", command->option_groups & OPTIONS_JOB);
	puts("\nGeneral:");
	for (enum flag flag = 0; flag < FLAG_COUNT; flag++) {
		const struct flag_spec *spec = &flag_specs[flag];

		if (command_takes_flag(command, flag))
			print_flag(spec->letter, spec->name, spec->argument, spec->help);
	}
	if (command->examples)
		print_examples(command->examples);
}

static void print_overview(void)
{
	puts("Usage: epdctl COMMAND [OPTION...] [ARGUMENT...]\n\n"
	     "Draw on an e-paper panel through epdd.\n\n"
	     "Commands:");
	for (size_t i = 0; command_at(i); i++)
		printf("  %-12s%s\n", command_at(i)->name, command_at(i)->summary);
	print_examples("sudo epdctl setup\n"
	               "epdctl text \"Back at 2 pm\"\n"
	               "epdctl image photo.jpg --fit cover\n"
	               "epdctl text Hello --panel GDEQ0213B74    (a preview, with no daemon)");
	puts("\nExit status: 0 done, 1 other failure, 2 bad input, 3 no daemon, 4 no permission,\n"
	     "5 panel fault or expired, 6 queue full, 7 --timeout ran out.\n\n"
	     "\"epdctl COMMAND --help\" shows a command's flags; \"man epdctl\" has the rest.");
}

void help_print(const struct command *command)
{
	if (command)
		print_command(command);
	else
		print_overview();
}

int help_print_named(const char *name, struct error *error)
{
	if (name && !command_find(name))
		return error_set(error, EINVAL,
		                 "unknown command \"%s\"; \"epdctl --help\" lists them", name);
	help_print(name ? command_find(name) : NULL);
	return 0;
}
