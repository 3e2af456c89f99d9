/* SPDX-License-Identifier: MIT */
/*
 * A display's files in the state folder:
 *
 *   NAME.state           the state
 *   NAME.state.outdated  the same file, renamed because a drawing could not be added to it
 *   NAME.clean           exists only while the daemon is stopped, and names the glass that shows
 *                        what the state records
 *
 * The last two say what they say by a name, because renaming and removing work on a full disk.
 */
#pragma once

#include "daemon/state/format.h"

/* Past this many appended bytes the file is written afresh, which bounds the time to load it. */
#define STORE_MAX_APPENDED_BYTES MIB

struct store {
	const char *folder; /* NULL: nothing is kept */
	const struct display_config *config;
	struct state_file file; /* its state has no glass if there is no file */
};

struct moment moment_now(void);

/* Creates the folder if need be, and returns a descriptor that locks it. -EWOULDBLOCK if in use. */
int store_lock(const char *folder, struct error *error);

/*
 * Gives the saved state, or a fresh one where `folder` is NULL or holds none. A file that cannot be
 * used is set aside with a warning. Fails only for lack of memory. `folder` and `config` must
 * outlive the store.
 */
int store_open(struct store *store, const char *folder, const struct display_config *config,
               struct state *state);
void store_close(struct store *store);

/*
 * Takes `state` over and saves it. It blocks, and returns with every drawing on the disk. `clean`
 * is for the last save before a stop.
 */
int store_save(struct store *store, struct state *state, bool clean, struct error *error);

/* Call it once every display has loaded. Any other may since have lost its panel to one of them. */
void store_drop_clean_marks(const char *folder);
