/* SPDX-License-Identifier: MIT */
/* The text of --help. */
#pragma once

#include "client/command.h"

/* The command's usage and flags, or with NULL the list of commands. */
void help_print(const struct command *command);

/* As help_print(), for a name that the user typed, or NULL. */
int help_print_named(const char *name, struct error *error);
