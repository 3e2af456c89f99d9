/* SPDX-License-Identifier: MIT */
/* Changes keys in a config file, and keeps everything else that its owner wrote. */
#pragma once

#include "common/error.h"

#define CONFIG_CHANGES_MAX 8

struct config_changes {
	size_t count;
	struct config_change {
		const char *key;
		char value[72]; /* empty to remove the key */
	} list[CONFIG_CHANGES_MAX];
};

/* Replaces any earlier change of that key. A NULL value removes the key from the file. */
void config_changes_set(struct config_changes *changes, const char *key, const char *value);

/*
 * Lines that are replaced stay as comments. The file is left alone unless the result loads. One in
 * UTF-16 is written back as UTF-8.
 */
int config_edit(const char *path, const char *display, const struct config_changes *changes,
                struct error *error);
