/* SPDX-License-Identifier: MIT */
/* Locks the state folder and writes files in it. */
#include "mqtt/state/store.h"

#include <errno.h>
#include <limits.h>

#include "common/file.h"
#include "common/log.h"

int store_open(struct store *store, const char *folder, struct error *error)
{
	sd_id128_t boot;

	*store = (struct store){ .folder = folder, .lock = file_lock_folder(folder) };
	if (sd_id128_get_boot(&boot) < 0)
		sd_id128_randomize(&boot);
	sd_id128_to_string(boot, store->boot);
	if (store->lock == -EWOULDBLOCK)
		return error_set(error, EBUSY,
		                 "another epdd-mqtt with this id is using %s; stop it first",
		                 folder);
	return 0;
}

void store_close(struct store *store)
{
	if (store->folder)
		closep(&store->lock);
}

void store_write(struct store *store, const char *name, const void *data, size_t size)
{
	char path[PATH_MAX];
	struct error error;
	bool failed;

	snprintf(path, sizeof(path), "%s/%s", store->folder, name);
	failed = file_write(path, data, size, true, &error) < 0;
	if (failed && !store->write_failed)
		log_warning("%s; going on, but a restart may repeat or lose messages",
		            error.message);
	store->write_failed = failed;
}

void store_set_aside(const char *path)
{
	char aside[PATH_MAX + 16];

	snprintf(aside, sizeof(aside), "%s.damaged", path);
	log_warning("%s is damaged or from a later version; setting it aside as %s", path, aside);
	rename(path, aside);
}
