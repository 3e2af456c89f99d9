/* SPDX-License-Identifier: MIT */
/*
 * A display's files in the state folder: NAME.state, and NAME.clean, which exists only while the
 * daemon is stopped and names the glass that shows what NAME.state records. It is a file of its own
 * because removing one works even on a full disk.
 */
#pragma once

#include "config/config.h"
#include "daemon/state.h"

/* Creates the folder if need be, and returns a descriptor that locks it. -EWOULDBLOCK if in use. */
int store_lock(const char *folder, struct error *error);

/*
 * The saved state, or a fresh one where `folder` is NULL or holds none. A file that cannot be used
 * is set aside with a warning. Fails only for lack of memory.
 */
int store_load(const char *folder, const struct display_config *config, struct state *state);

/* For when every display has loaded: one that is not among them may have lost its panel to another.
 */
void store_drop_clean_marks(const char *folder);

/* Blocks until the state is on the disk. `clean` is for the last save before a stop. */
int store_save(const char *folder, const struct display_config *config, const struct state *state,
               bool clean, struct error *error);
