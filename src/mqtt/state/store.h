/* SPDX-License-Identifier: MIT */
/*
 * The bridge's state folder, which holds the ledger and the spool. If it cannot be written, the
 * bridge logs that once and goes on, but a restart may then repeat or lose messages.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-id128.h>

#include "common/error.h"

/* The format of the ledger and of spool files. A key may be added without changing it. */
#define STORE_VERSION 1

struct store {
	const char *folder;
	int lock;
	char boot[SD_ID128_STRING_MAX]; /* saved times on CLOCK_BOOTTIME hold only for this boot */
	bool write_failed;
};

/* Locks the folder. `folder` must outlive the store. Call store_close() even after a failure. */
int store_open(struct store *store, const char *folder, struct error *error);
void store_close(struct store *store);

void store_write(struct store *store, const char *name, const void *data, size_t size);

/* Renames a file that cannot be read to PATH.damaged. */
void store_set_aside(const char *path);
