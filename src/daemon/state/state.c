/* SPDX-License-Identifier: MIT */
/* Carries a display's state over a restart, a reboot and a change of config. */
#include "daemon/state/state.h"

#include <errno.h>
#include <string.h>

#include "daemon/timeline.h"

/* Jobs that change nothing are not saved. After a crash, numbers resume well past any of those. */
#define UNSAVED_JOBS 1000000

bool moment_wall_was_set(const struct moment *then, const struct moment *now)
{
	const uint64_t drift = (now->wall - then->wall) - (now->timeline - then->timeline);

	return drift > CLOCK_STEP && -drift > CLOCK_STEP;
}

int state_init(struct state *state, const struct display_config *config, uint64_t scene_id)
{
	const struct panel_model *model = config->model;

	*state = (struct state){
		.scene_id = scene_id,
		.glass = frame_new(model->width, model->height, INK_WHITE),
		.next_job = 1,
	};
	if (!state->glass)
		return -ENOMEM;
	return scene_init(&state->scene, view_area(&config->view, model), model->palette);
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

/* Moves a moment as far as it is from `from` to `to`. Both 0 and NEVER mean "none", and stay. */
static void shift(uint64_t *moment, uint64_t from, uint64_t to)
{
	if (*moment != 0 && *moment != NEVER)
		*moment = MAX_OF(1, timeline_since(from, *moment + to));
}

static void shift_restored_layers(struct scene *scene, uint64_t from, uint64_t to)
{
	for (size_t i = 0; i < scene->count; i++) {
		if (scene->layers[i].restored) {
			shift(&scene->layers[i].expires, from, to);
			shift(&scene->layers[i].appears, from, to);
			scene->layer_edits++;
		}
	}
}

static uint64_t downtime_by_wall(uint64_t began_wall, const struct moment *now)
{
	return timeline_since(began_wall + timeline_since(TIMELINE_BOOT, now->timeline), now->wall);
}

/*
 * A board with no clock battery knows only its uptime for certain, so the rest counts no downtime
 * yet. Layers and the daily refresh believe the wall clock, because for them early is the safe
 * side.
 */
static void carry_over_boot(struct state *state, const struct moment *then,
                            const struct moment *now)
{
	struct history *history = &state->history;
	const uint64_t downtime = downtime_by_wall(then->wall, now);

	state->downtime = (struct downtime){ then->wall, downtime };
	shift(&history->last_refresh, then->timeline, TIMELINE_BOOT);
	shift(&history->last_full, then->timeline + downtime, TIMELINE_BOOT);
	for (size_t i = 0; i < state->scene.count; i++)
		state->scene.layers[i].restored = true;
	shift_restored_layers(&state->scene, then->timeline + downtime, TIMELINE_BOOT);
	if (history->glass == GLASS_KNOWN)
		history->glass = GLASS_ASSUMED;
}

void state_correct_downtime(struct state *state, const struct moment *now)
{
	struct history *history = &state->history;
	const struct downtime old = state->downtime;
	const uint64_t actual = downtime_by_wall(old.began_wall, now);

	if (!old.began_wall)
		return;
	state->downtime = (struct downtime){ 0 };
	shift_restored_layers(&state->scene, actual, old.assumed);
	if (history->last_refresh <= TIMELINE_BOOT)
		shift(&history->last_refresh, actual, 0);
	if (history->last_full <= TIMELINE_BOOT) {
		shift(&history->last_full, actual, old.assumed);
		history->last_full = MIN_OF(history->last_full, TIMELINE_BOOT);
	}
}

/* Greys that have been switched off are still on the glass, but no frame can name them. */
static int forget_other_inks(struct state *state)
{
	struct frame *glass = state->glass;

	if (frame_find_stray_ink(glass, palette_mono.count, false) == frame_size(glass))
		return 0;
	state->history.glass = GLASS_UNKNOWN;
	state->glass = frame_new(glass->width, glass->height, INK_WHITE);
	frame_unref(glass);
	return state->glass ? 0 : -ENOMEM;
}

int state_resume(struct state *state, const struct display_config *config,
                 const struct moment *then, const struct moment *now, bool clean)
{
	const struct palette *palette = config->model->palette;
	const bool same_boot = memcmp(then->boot_id, now->boot_id, sizeof(now->boot_id)) == 0 &&
	                       then->timeline <= now->timeline;

	if (!same_boot)
		carry_over_boot(state, then, now);
	else if (moment_wall_was_set(then, now))
		state_correct_downtime(state, now);
	if (state->refreshing)
		history_record(&state->history, &config->rules, MODE_FULL, false,
		               same_boot ? now->timeline : TIMELINE_BOOT);
	state->refreshing = false;
	if (!clean) {
		state->history.glass = GLASS_UNKNOWN;
		state->next_job += UNSAVED_JOBS;
	}
	if (state->scene.palette != palette && forget_other_inks(state) < 0)
		return -ENOMEM;
	return scene_adapt(&state->scene, view_area(&config->view, config->model), palette);
}
