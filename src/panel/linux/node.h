/* SPDX-License-Identifier: MIT */
/* What SPI and GPIO device nodes have in common: how they are found, and how they fail. */
#pragma once

#include <dirent.h>

#include "common/error.h"

/* The entries of /dev that start with a prefix, in numeric order. */
struct node_list {
	struct dirent **entries;
	size_t count;
};

/* Empty if /dev cannot be read. */
struct node_list node_list_new(const char *prefix);
void node_list_free(struct node_list *list);

/* Adds an item to a list for a message, with a comma if it is not the first. */
void node_mention(struct error *list, const char *item);

/* Explains the negative errno `code` from opening `path`. `usual_group` is Raspberry Pi OS's. */
int node_open_error(const char *path, int code, const char *usual_group, struct error *error);

/* Explains the negative errno `code` from an open device. `action` follows "cannot". */
int node_io_error(const char *path, int code, const char *action, struct error *error);
