/* SPDX-License-Identifier: MIT */
#include "daemon/state.h"

#include <errno.h>
#include <string.h>

#include "daemon/timeline.h"

/* Jobs that change nothing are not saved. After a crash, numbers resume well past any of those. */
#define UNSAVED_JOBS 1000000

int state_init(struct state *state, const struct panel_model *model, struct rect area)
{
	*state = (struct state){
		.glass = frame_new(model->width, model->height, INK_WHITE),
		.next_job = 1,
	};
	return state->glass ? scene_init(&state->scene, area.width, area.height) : -ENOMEM;
}

void state_finish(struct state *state)
{
	scene_finish(&state->scene);
	frame_unref(TAKE(state->glass));
}

int state_copy(struct state *copy, const struct state *state)
{
	*copy = *state;
	frame_ref(copy->glass);
	return scene_copy(&copy->scene, &state->scene);
}

static uint64_t difference(uint64_t later, uint64_t earlier)
{
	return later > earlier ? later - earlier : 0;
}

/* `moment` on today's timeline, given how much time has `passed` since the save. */
static uint64_t carry_over(uint64_t moment, const struct moment *then, const struct moment *now,
                           uint64_t passed)
{
	if (moment == 0 || moment == NEVER)
		return moment;
	return difference(now->timeline + moment, timeline_after(then->timeline, passed));
}

/*
 * Across a reboot only the uptime has certainly passed, and the rest between refreshes counts
 * nothing else. The wall clock may say that it was longer. Layers and the daily refresh believe
 * it, because for them early is the safe side.
 */
void state_resume(struct state *state, const struct moment *then, const struct moment *now,
                  bool clean)
{
	struct history *history = &state->history;
	const bool same_boot = memcmp(then->boot_id, now->boot_id, sizeof(now->boot_id)) == 0;
	const uint64_t certain =
		difference(now->timeline, same_boot ? then->timeline : TIMELINE_BOOT);
	const uint64_t likely =
		same_boot ? certain : MAX_OF(certain, difference(now->wall, then->wall));

	history->last_refresh = carry_over(history->last_refresh, then, now, certain);
	history->last_full = carry_over(history->last_full, then, now, likely);
	for (size_t i = 0; i < state->scene.count; i++)
		state->scene.layers[i].expires =
			carry_over(state->scene.layers[i].expires, then, now, likely);
	if (state->refreshing)
		history->last_refresh = same_boot ? now->timeline : TIMELINE_BOOT;
	history->glass_known &= clean && !state->refreshing;
	state->refreshing = false;
	if (!clean)
		state->next_job += UNSAVED_JOBS;
}
