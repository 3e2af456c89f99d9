/* SPDX-License-Identifier: MIT */
/* Keeps a display's state file up to date, off the event loop, one write at a time. */
#pragma once

#include "daemon/config.h"
#include "daemon/state.h"
#include "daemon/task.h"

#define SAVE_RETRY MINUTE
#define SAVE_TIME_LIMIT (2 * MINUTE)

struct saver {
	const char *folder; /* NULL: nothing is kept */
	const struct display_config *config;
	void (*progress)(void *context);
	void *context;

	uint64_t settled;     /* the last revision that was written, or that failed to be */
	struct error warning; /* empty unless the last write failed */
	uint64_t retry_at;
	bool sealed; /* the final write has begun */

	struct task task;
	struct state writing;
	uint64_t writing_revision;
	int status;
	struct error error;
};

int saver_init(struct saver *saver, sd_event *event, const char *folder,
               const struct display_config *config, void (*progress)(void *context), void *context);
void saver_finish(struct saver *saver);

/* Starts a write if one is needed and none is running. `final` marks the stop as clean. */
void saver_update(struct saver *saver, const struct state *state, uint64_t revision, bool final,
                  uint64_t now);
