/* SPDX-License-Identifier: MIT */
#include "daemon/saver.h"

#include <errno.h>

#include "common/log.h"
#include "daemon/store.h"
#include "daemon/timeline.h"

static void write_state(void *context)
{
	struct saver *saver = context;

	if (saver->status == 0)
		saver->status = store_save(saver->folder, saver->config, &saver->writing,
		                           saver->sealed, &saver->error);
}

static void on_written(void *context)
{
	struct saver *saver = context;
	const bool was_failing = saver->warning.message[0];

	state_finish(&saver->writing);
	saver->settled = saver->writing_revision;
	saver->warning.message[0] = '\0';
	if (saver->status < 0) {
		error_set(
			&saver->warning, -saver->status,
			"%s; drawing goes on, but a restart would lose the picture until the disk can be written",
			saver->error.message);
		if (!was_failing)
			log_warning("%s: %s", saver->config->name, saver->warning.message);
	} else if (was_failing) {
		log_info("%s: the state is being saved again", saver->config->name);
	}
	saver->progress(saver->context);
}

int saver_init(struct saver *saver, sd_event *event, const char *folder,
               const struct display_config *config, void (*progress)(void *context), void *context)
{
	*saver = (struct saver){ .folder = folder,
		                 .config = config,
		                 .progress = progress,
		                 .context = context,
		                 .wake_at = NEVER };
	return task_init(&saver->task, event, write_state, on_written, saver);
}

void saver_finish(struct saver *saver)
{
	task_finish(&saver->task);
	state_finish(&saver->writing);
}

static uint64_t next_write(const struct saver *saver, const struct scheduler *scheduler)
{
	if (scheduler->urgent_revision > saver->settled)
		return 0;
	if (scheduler->revision > saver->settled)
		return saver->last_start + SAVE_PACE;
	return saver->warning.message[0] ? saver->last_start + SAVE_RETRY : NEVER;
}

void saver_update(struct saver *saver, const struct scheduler *scheduler, uint64_t now)
{
	const struct state *state = &scheduler->state;

	saver->wake_at = NEVER;
	if (saver->task.running || saver->sealed)
		return;
	saver->sealed = scheduler->stopping && !scheduler->running;
	if (!saver->folder || (!state->drawn && state->history.last_refresh == 0)) {
		saver->settled = scheduler->revision;
		return;
	}
	if (!saver->sealed && now < next_write(saver, scheduler)) {
		saver->wake_at = next_write(saver, scheduler);
		return;
	}
	saver->last_start = now;
	saver->writing_revision = scheduler->revision;
	saver->status = state_copy(&saver->writing, state) < 0 ? error_no_memory(&saver->error) : 0;
	task_start(&saver->task, SAVE_TIME_LIMIT);
}
