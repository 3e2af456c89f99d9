/* SPDX-License-Identifier: MIT */
/* Joins the folders' tables of commands into one list. */
#include "client/command-table.h"

#include <string.h>

#include "client/admin/commands.h"
#include "client/commands/commands.h"

/* It has no function, as main() prints help. */
static const struct command help_command[] = {
	{
		.name = "help",
		.operands = "[COMMAND]",
		.max_operands = 1,
		.summary = "Show a command's flags",
	},
	{ 0 },
};

const struct command *command_at(size_t index)
{
	const struct command *const tables[] = { display_commands, admin_commands, help_command };

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		for (const struct command *command = tables[i]; command->name; command++)
			if (index-- == 0)
				return command;
	return NULL;
}

const struct command *command_find(const char *name)
{
	for (size_t i = 0; command_at(i); i++)
		if (strcmp(command_at(i)->name, name) == 0)
			return command_at(i);
	return NULL;
}

bool command_takes_flag(const struct command *command, enum flag flag)
{
	return ((command ? command->flags : 0) | FLAGS_EVERYWHERE) & FLAG_BIT(flag);
}
