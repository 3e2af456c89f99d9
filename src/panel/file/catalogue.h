/* SPDX-License-Identifier: MIT */
/* The panel files on this machine, by name. */
#pragma once

#include "panel/file/file.h"

#define CATALOGUE_MAX_FILES 1024

struct catalogue_entry {
	char *path;
	char *name;
	struct panel_file *header; /* after catalogue_skim(); NULL if unreadable */
};

struct catalogue {
	struct catalogue_entry *entries; /* the owner's first, then the installed ones */
	size_t count;
};

/* Reads the folders, but no file. */
int catalogue_open(struct catalogue *catalogue, struct error *error);
void catalogue_close(struct catalogue *catalogue);

/* Reads the names in each file. */
void catalogue_skim(struct catalogue *catalogue);

/* The entry whose file has this name in any case, or NULL. */
const struct catalogue_entry *catalogue_entry(const struct catalogue *catalogue, const char *name);

/* By any of its names. NULL, with the likely ones, for an unknown or ambiguous name. */
const struct catalogue_entry *catalogue_resolve(struct catalogue *catalogue, const char *name,
                                                struct error *error);
