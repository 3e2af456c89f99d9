/* SPDX-License-Identifier: MIT */
/* All of epdctl's commands, in the order in which help lists them. */
#pragma once

#include "client/command.h"

/* NULL past the last. */
const struct command *command_at(size_t index);

/* NULL if there is none of that name. */
const struct command *command_find(const char *name);

/* `command` may be NULL, which takes only --help and --version. */
bool command_takes_flag(const struct command *command, enum flag flag);
