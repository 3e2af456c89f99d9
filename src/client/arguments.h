/* SPDX-License-Identifier: MIT */
/* A command line, parsed and checked. Its strings point into argv. */
#pragma once

#include "client/command.h"

/* A job or placing option as it was typed, which is how it goes to the daemon. */
struct job_option {
	const char *key, *value;
};

struct invocation {
	const struct command *command; /* NULL only with --help or --version */
	const char **operands;         /* ends with NULL */
	size_t operand_count;
	const char *flags[FLAG_COUNT]; /* NULL if absent, "" for one that takes no value */
	uint64_t timeout;
	struct options options;
	struct job_option *job_options; /* ends with a NULL key */
};

/* `words` is argv without the program's name. */
int invocation_parse(char *const *words, struct invocation **invocation, struct error *error);
void invocation_free(struct invocation *invocation);
DEFINE_CLEANUP(struct invocation *, invocation_free)

/* The flag or option in `word` if it wants the next word as its value; else its name is NULL. */
struct flag_spec invocation_open_flag(const char *word);
