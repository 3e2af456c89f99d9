/* SPDX-License-Identifier: MIT */
/* The flags and config keys in epdd-mqtt(8): one table for both. */
#pragma once

#include "common/parse.h"

#define MAX_GROUPS 32

struct settings {
	char *broker; /* as it was given */
	char *host;
	unsigned port;
	bool tls;

	char id[NAME_MAX_LENGTH + 1];
	char groups[MAX_GROUPS][NAME_MAX_LENGTH + 1];
	unsigned group_count;

	char *username, *password_file, *password;
	char *ca_file, *cert_file, *key_file;

	bool discovery;
	char discovery_prefix[NAME_MAX_LENGTH + 1];

	char *state_dir; /* this id's own folder */
	bool user_bus;
};

/*
 * Returns 1 if the bridge should run, and 0 if the arguments asked only for some output.
 * `settings` starts zeroed and needs settings_finish() even after a failure.
 */
int settings_load(struct settings *settings, int argc, char **argv, struct error *error);
void settings_finish(struct settings *settings);

bool settings_has_group(const struct settings *settings, const char *name);

/* For arguments.c, which reads the flags and the file. */
struct setting {
	const char *key, *argument, *help;
	int (*parse)(struct settings *settings, const char *value, struct error *error);
	size_t field; /* without `parse`: the offset of the string to fill */
};

#define SETTING_COUNT 12
extern const struct setting setting_table[SETTING_COUNT];

int settings_set(struct settings *settings, const char *key, const char *value,
                 struct error *error);

/* Fills in the defaults, reads the password and checks the whole. */
int settings_complete(struct settings *settings, struct error *error);
