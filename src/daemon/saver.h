/* SPDX-License-Identifier: MIT */
/* Keeps a display's state file up to date, off the event loop, one write at a time. */
#pragma once

#include "daemon/scheduler.h"
#include "daemon/task.h"

/* Writes that nothing waits for are this far apart, so that a flood of jobs spares an SD card. */
#define SAVE_PACE (500 * MSEC)
#define SAVE_RETRY MINUTE
#define SAVE_TIME_LIMIT (2 * MINUTE)

struct saver {
	const char *folder; /* NULL: nothing is kept */
	const struct display_config *config;
	void (*progress)(void *context);
	void *context;

	uint64_t settled;     /* the last revision that was written, or that failed to be */
	struct error warning; /* empty unless the last write failed */
	uint64_t last_start;
	uint64_t wake_at; /* when to call saver_update() even if nothing happens */
	bool sealed;      /* the final write has begun */

	struct task task;
	struct state writing;
	uint64_t writing_revision;
	int status;
	struct error error;
};

int saver_init(struct saver *saver, sd_event *event, const char *folder,
               const struct display_config *config, void (*progress)(void *context), void *context);
void saver_finish(struct saver *saver);

/* Starts a write if one is due. Once the scheduler has wound down, that is the final one. */
void saver_update(struct saver *saver, const struct scheduler *scheduler, uint64_t now);
