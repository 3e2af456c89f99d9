/* SPDX-License-Identifier: MIT */
/* A command's description, from which parsing, help and completion all work. */
#pragma once

#include "client/exit-status.h"
#include "client/flags.h"
#include "common/options.h"

#define ANY_NUMBER SIZE_MAX

struct invocation;

struct command {
	const char *name;
	const char *operands; /* for help; its first word also tells completion what to offer */
	size_t min_operands, max_operands;
	unsigned flags;         /* FLAG_BIT()s */
	unsigned option_groups; /* which of option_specs it takes */
	const char *summary;
	const char *details;
	const char *examples;
	int (*run)(const struct invocation *invocation, struct error *error);
};
