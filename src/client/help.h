/* SPDX-License-Identifier: MIT */
#pragma once

#include "client/command.h"

/* The command's usage and flags, or with NULL the list of commands. */
void help_print(const struct command *command);

/* Prints words from `column` on, folding them to 80 columns under an indent of that column. */
void help_print_folded(const char *text, int column);
