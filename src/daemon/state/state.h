/* SPDX-License-Identifier: MIT */
/* All that a display remembers across a restart. */
#pragma once

#include "config/config.h"
#include "daemon/state/history.h"
#include "daemon/state/scene.h"

/* The wall clock has been set if it moves by more than this against the timeline. */
#define CLOCK_STEP (2 * SECOND)

/* The time from the last save before this boot to the boot, while it may still be corrected. */
struct downtime {
	uint64_t began_wall; /* 0 if there is nothing to correct */
	uint64_t assumed;
};

/* Unless the scene is drawn, the glass is left alone. The numbers are those of the state file. */
enum scene_standing {
	SCENE_UNUSED = 0,
	SCENE_DRAWN = 1,
	SCENE_OUTDATED = 2, /* the glass may show later drawings, which the disk did not take */
};

struct state {
	struct scene scene;
	uint64_t scene_id;   /* changes only when drawings were lost */
	uint64_t drawings;   /* grows whenever a job changes the scene; not saved */
	struct frame *glass; /* as the panel sees it; history.glass says how sure that is */
	struct history history;
	struct downtime downtime;
	enum scene_standing standing;
	bool refreshing; /* so that a crash in mid-refresh still earns the panel its rest */
	uint64_t last_refresh_wall;
	uint64_t refreshes[MODE_COUNT], failures;
	uint64_t next_job;
};

/* A reading of every clock, which places saved moments on a later boot's timeline. */
struct moment {
	uint8_t boot_id[16];
	uint64_t timeline, wall;
};

bool moment_wall_was_set(const struct moment *then, const struct moment *now);

/* Nothing drawn yet. */
int state_init(struct state *state, const struct display_config *config, uint64_t scene_id);
void state_finish(struct state *state);
int state_copy(struct state *copy, const struct state *state);

/*
 * Brings a state saved at `then` to `now`, and to today's config. Unless the stop was `clean`, the
 * glass is unknown.
 */
int state_resume(struct state *state, const struct display_config *config,
                 const struct moment *then, const struct moment *now, bool clean);

/* The wall clock has been set. The first time after a boot, that tells the true downtime. */
void state_correct_downtime(struct state *state, const struct moment *now);
