/* SPDX-License-Identifier: MIT */
/* The state file's format, and how a saved state is carried over a reboot or a new config. */
#include <errno.h>

#include "fixture.h"

#include "common/file.h"
#include "daemon/state/compose.h"
#include "daemon/state/format.h"
#include "daemon/timeline.h"

#define SAVED (TIMELINE_BOOT + 5 * HOUR)
#define WALL (20000 * DAY)
#define RECORDS 3

static const struct moment saved_at = { { 1, 2, 3 }, SAVED, WALL };
static struct config *sample_config;
static const struct display_config *display;

static int set_up(void **unused)
{
	(void)unused;
	sample_config = config_from(
		"[display main]\npanel = GDEW0583Z21\nrotate = 90\nmargin = 4\nburst = 1");
	display = &sample_config->displays[0];
	return 0;
}

static int tear_down(void **unused)
{
	(void)unused;
	free(sample_config);
	return 0;
}

static void put(struct state *state, const char *name, struct layer layer)
{
	struct error error;

	snprintf(layer.name, sizeof(layer.name), "%s", name);
	assert_int_equal(scene_put_layer(&state->scene, layer, &error), 1);
}

/* What state-v1.bin holds. */
static void make_sample(struct state *state)
{
	CLEANUP(frame_unrefp) struct frame *patch = frame_new(3, 2, 2);
	struct error error;

	assert_int_equal(state_init(state, display, 1), 0);
	patch->inks[1] = INK_TRANSPARENT;
	scene_paint_base(&state->scene, patch, 437, 590, &error);
	put(state, "alert",
	    (struct layer){ .z = 4, .x = 5, .y = 6, .expires = SAVED + HOUR, .frame = patch });
	put(state, "under",
	    (struct layer){ .z = -4, .x = 7, .y = 8, .expires = NEVER, .frame = patch });
	state->glass->inks[77] = INK_BLACK;
	state->history = (struct history){ GLASS_KNOWN, 3, SAVED - MINUTE, SAVED - 2 * HOUR,
		                           HISTORY_ONE_REST };
	state->standing = SCENE_DRAWN;
	state->last_refresh_wall = WALL - MINUTE;
	state->refreshes[MODE_FULL] = 11;
	state->refreshes[MODE_FAST] = 12;
	state->refreshes[MODE_PARTIAL] = 13;
	state->failures = 14;
	state->next_job = 15;
}

/* What state-v2.bin holds after each of its records. Each step builds on the one before. */
static void make_step(struct state *state, unsigned step)
{
	CLEANUP(frame_unrefp)
	struct frame *patch = frame_new(3, 2, 2), *dot = frame_new(1, 1, INK_BLACK);
	struct error error;

	make_sample(state);
	if (step >= 1) {
		scene_paint_base(&state->scene, dot, 9, 300, &error);
		patch->inks[1] = INK_TRANSPARENT;
		patch->inks[5] = INK_WHITE;
		put(state, "alert",
		    (struct layer){ .z = 4,
		                    .expires = SAVED + 3 * HOUR,
		                    .frame = patch,
		                    .appears = SAVED + 2 * HOUR,
		                    .mode = MODE_FAST,
		                    .restored = true });
		state->scene_id = UINT64_C(0xfedcba9876543210);
		state->downtime = (struct downtime){ WALL - DAY, HOUR };
	}
	if (step >= 2) {
		state->glass->inks[100000] = 2;
		state->history.glass = GLASS_ASSUMED;
		state->history.owed = 2500000;
		scene_remove_layer(&state->scene, "under");
		put(state, "new", (struct layer){ .expires = NEVER, .frame = dot });
	}
}

static void expect_same_layer(const struct layer *a, const struct layer *b)
{
	assert_string_equal(a->name, b->name);
	assert_true(a->z == b->z && a->serial == b->serial && a->x == b->x && a->y == b->y);
	assert_true(a->expires == b->expires && frame_equal(a->frame, b->frame));
	assert_true(a->appears == b->appears && a->mode == b->mode && a->restored == b->restored);
}

/* Returns the size that may be appended to. */
static size_t expect_step(const uint8_t *data, size_t size, unsigned step)
{
	CLEANUP(state_finish) struct state sample;
	struct state_file file;
	struct error error;

	make_step(&sample, step);
	assert_int_equal(state_decode(data, size, display->model, &file, &error), 0);

	CLEANUP(state_finish) struct state read = file.state;
	assert_memory_equal(&file.saved_at, &saved_at, sizeof(saved_at));
	assert_true(read.standing == SCENE_DRAWN && !read.refreshing &&
	            read.scene_id == sample.scene_id);
	assert_memory_equal(&read.history, &sample.history, sizeof(read.history));
	assert_memory_equal(&read.downtime, &sample.downtime, sizeof(read.downtime));
	assert_true(read.last_refresh_wall == WALL - MINUTE && read.failures == 14 &&
	            read.next_job == 15);
	assert_memory_equal(read.refreshes, sample.refreshes, sizeof(read.refreshes));
	assert_true(frame_equal(read.glass, sample.glass) &&
	            frame_equal(read.scene.base, sample.scene.base));
	assert_int_equal(read.scene.count, 2);
	for (size_t i = 0; i < 2; i++)
		expect_same_layer(&read.scene.layers[i], &sample.scene.layers[i]);
	return file.size;
}

struct written {
	uint8_t data[16 * KIB];
	size_t ends[RECORDS], size;
};

/* The first `synced` records were synced before the next was written. */
static void write_steps(struct written *written, unsigned synced)
{
	struct state_file file = { 0 };

	written->size = 0;
	for (unsigned step = 0; step < RECORDS; step++) {
		CLEANUP(freep) uint8_t *data = NULL;
		struct state state;
		size_t size = 0;

		make_step(&state, step);
		assert_int_equal(state_encode(&state, display->model, &saved_at,
		                              step ? &file : NULL, &data, &size),
		                 0);
		assert_true(written->size + size <= sizeof(written->data));
		memcpy(written->data + written->size, data, size);
		written->ends[step] = written->size += size;
		state_finish(&file.state);
		file.state = state;
		file.synced_size = step < synced ? written->size : file.synced_size;
	}
	state_finish(&file.state);
}

static void expect_refusal(const uint8_t *data, size_t size, const char *words)
{
	struct state_file file;
	struct error error;

	assert_int_equal(state_decode(data, size, display->model, &file, &error), -EINVAL);
	assert_non_null(strstr(error.message, words));
}

static void each_record_comes_back_whole(void **unused)
{
	struct written written;

	(void)unused;
	write_steps(&written, RECORDS);
	for (unsigned step = 0; step < RECORDS; step++)
		assert_int_equal(expect_step(written.data, written.ends[step], step),
		                 written.ends[step]);
	assert_true(written.size - written.ends[0] < 600);
}

static void stored_files_of_both_versions_stay_readable(void **unused)
{
	CLEANUP(freep) uint8_t *first = NULL, *second = NULL;
	struct error error;
	size_t size = 0;

	(void)unused;
	assert_int_equal(file_read(STORED_FILES "/state-v1.bin", MIB, &first, &size, &error), 0);
	assert_int_equal(expect_step(first, size, 0), 0);
	first[size / 2] ^= 0x10;
	expect_refusal(first, size, "damaged");
	assert_int_equal(file_read(STORED_FILES "/state-v2.bin", MIB, &second, &size, &error), 0);
	assert_int_equal(expect_step(second, size, RECORDS - 1), size);
}

static void a_cut_loses_only_the_record_that_it_tears(void **unused)
{
	struct written written;

	(void)unused;
	write_steps(&written, RECORDS);
	for (size_t size = 0; size < written.ends[0]; size++)
		expect_refusal(written.data, size, "damaged");
	for (size_t size = written.ends[0] + 1; size < written.size; size += 7)
		if (size != written.ends[1])
			assert_int_equal(expect_step(written.data, size, size > written.ends[1]),
			                 0);
}

static void a_bad_record_is_damage_if_it_had_been_synced(void **unused)
{
	struct written written;

	(void)unused;
	write_steps(&written, RECORDS);
	for (size_t i = 0; i < written.ends[1]; i++) {
		written.data[i] ^= 0x10;
		expect_refusal(written.data, written.size,
		               i == strlen(STATE_MAGIC) ? "later release" : "damaged");
		written.data[i] ^= 0x10;
	}
	write_steps(&written, 1);
	memset(written.data + written.ends[0], 0, written.ends[1] - written.ends[0]);
	assert_int_equal(expect_step(written.data, written.size, 0), 0);
}

static void a_file_follows_its_panel_to_a_new_name(void **unused)
{
	struct panel_model renamed = *display->model;
	struct written written;
	struct state_file file;
	struct error error;

	(void)unused;
	write_steps(&written, RECORDS);
	renamed.name = "renamed";
	assert_int_equal(state_decode(written.data, written.size, &renamed, &file, &error),
	                 -EINVAL);
	renamed.former_name = display->model->name;
	assert_int_equal(state_decode(written.data, written.size, &renamed, &file, &error), 0);
	state_finish(&file.state);
}

static void resume(struct state *state, struct moment now, bool clean)
{
	assert_int_equal(state_resume(state, display, &saved_at, &now, clean), 0);
}

static void a_reboot_counts_only_uptime_as_rest_until_the_clock_is_set(void **unused)
{
	const uint64_t now = TIMELINE_BOOT + 10 * SECOND;
	/* The wall clock was set back, says that half an hour passed, or says a day did. */
	const uint64_t cases[][2] = {
		{ WALL - DAY, 10 * SECOND },
		{ WALL + 30 * MINUTE, 30 * MINUTE },
		{ WALL + DAY, DAY },
	};

	(void)unused;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(state_finish) struct state state;

		make_step(&state, 1);
		resume(&state, (struct moment){ { 9 }, now, cases[i][0] }, true);

		const struct layer *alert = &state.scene.layers[1];
		assert_int_equal(state.history.glass, GLASS_ASSUMED);
		assert_true(state.history.last_refresh == now - 70 * SECOND);
		assert_true(state.history.last_full == now - 2 * HOUR - cases[i][1]);
		assert_true(alert->expires == now + 3 * HOUR - cases[i][1]);

		/* Only the first correction counts. */
		for (uint64_t passed = HOUR; passed <= 2 * HOUR; passed += HOUR) {
			state_correct_downtime(&state,
			                       &(struct moment){ { 9 }, now, WALL + passed });
			assert_true(state.history.last_refresh == now - HOUR - MINUTE);
			assert_true(state.history.last_full == now - 3 * HOUR);
			assert_true(alert->appears == now + HOUR &&
			            alert->expires == now + 2 * HOUR);
		}
		assert_true(state.scene.layers[0].expires == NEVER &&
		            !state.scene.layers[0].appears);
	}
}

static void a_crash_in_mid_refresh_restarts_the_rest(void **unused)
{
	CLEANUP(state_finish) struct state state;
	struct moment now = saved_at;

	(void)unused;
	make_sample(&state);
	state.refreshing = true;
	now.timeline += 5 * SECOND;
	resume(&state, now, false);
	assert_int_equal(state.history.glass, GLASS_UNKNOWN);
	assert_true(history_rest_ends(&state.history, &display->rules) ==
	            now.timeline + display->rules.min_interval);
	assert_true(state.scene.layers[1].expires == SAVED + HOUR);
}

/* Saves and loads the state for a panel with another palette. Returns how much of it is black. */
static size_t switch_palette(struct state *state, const struct palette *palette)
{
	struct panel_model model = *display->model;
	struct display_config config = *display;
	CLEANUP(freep) uint8_t *data = NULL;
	struct state_file file;
	struct error error;
	size_t size = 0, black = 0;

	model.palette = palette;
	config.model = &model;
	assert_int_equal(state_encode(state, &model, &saved_at, NULL, &data, &size), 0);
	assert_int_equal(state_decode(data, size, &model, &file, &error), 0);
	state_finish(state);
	*state = file.state;
	assert_int_equal(state_resume(state, &config, &saved_at, &saved_at, true), 0);

	struct frame *picture = compose_picture(&state->scene, &config, state->glass, &size);
	frame_unref(state->glass);
	state->glass = picture;
	assert_int_equal(frame_find_stray_ink(picture, palette->count, false), frame_size(picture));
	for (size_t i = 0; i < frame_size(picture); i++)
		black += picture->inks[i] == INK_BLACK;
	return black;
}

static void greys_survive_being_switched_off(void **unused)
{
	CLEANUP(state_finish) struct state state;
	CLEANUP(frame_unrefp) struct frame *dark = frame_new(16, 16, 2);

	(void)unused;
	assert_int_equal(state_init(&state, display, 1), 0);
	switch_palette(&state, &palette_grey4);
	put(&state, "grey", (struct layer){ .expires = NEVER, .frame = dark });
	assert_int_equal(switch_palette(&state, &palette_grey4), 0);
	state.history.glass = GLASS_KNOWN;
	/* #555555 is two thirds black. */
	assert_int_equal(switch_palette(&state, &palette_mono), 16 * 11);
	assert_int_equal(state.history.glass, GLASS_UNKNOWN);
	assert_int_equal(switch_palette(&state, &palette_grey4), 0);
	assert_true(frame_equal(state.scene.layers[0].frame, dark));
	switch_palette(&state, &palette_grey16);
	assert_int_equal(state.scene.layers[0].frame->inks[0],
	                 palette_ink(&palette_grey16, "grey5"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_record_comes_back_whole),
		cmocka_unit_test(stored_files_of_both_versions_stay_readable),
		cmocka_unit_test(a_cut_loses_only_the_record_that_it_tears),
		cmocka_unit_test(a_bad_record_is_damage_if_it_had_been_synced),
		cmocka_unit_test(a_file_follows_its_panel_to_a_new_name),
		cmocka_unit_test(a_reboot_counts_only_uptime_as_rest_until_the_clock_is_set),
		cmocka_unit_test(a_crash_in_mid_refresh_restarts_the_rest),
		cmocka_unit_test(greys_survive_being_switched_off),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
