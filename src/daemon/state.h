/* SPDX-License-Identifier: MIT */
/* All that a display remembers across a restart. */
#pragma once

#include "daemon/policy.h"
#include "daemon/scene.h"

struct state {
	struct scene scene;
	struct frame *glass; /* as the panel sees it; only a guess unless history.glass_known */
	struct history history;
	bool drawn;      /* until someone draws, the glass is left alone */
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

/* Nothing drawn yet, on a scene of the size of `area`. */
int state_init(struct state *state, const struct panel_model *model, struct rect area);
void state_finish(struct state *state);
int state_copy(struct state *copy, const struct state *state);

/* Brings a state saved at `then` to `now`. Unless the stop was `clean`, the glass is unknown. */
void state_resume(struct state *state, const struct moment *then, const struct moment *now,
                  bool clean);
