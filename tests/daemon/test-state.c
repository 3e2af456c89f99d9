/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <zlib.h>

#include "fixture.h"

#include "common/file.h"
#include "daemon/state-format.h"
#include "daemon/timeline.h"

#define SAVED (TIMELINE_BOOT + 5 * HOUR)
#define WALL (20000 * DAY)

static const struct moment saved_at = { { 1, 2, 3 }, SAVED, WALL };

static const struct panel_model *model(void)
{
	struct error error;

	return panel_find("GDEW0583Z21", &error);
}

/* What state-v1.bin holds. */
static void make_sample(struct state *state)
{
	CLEANUP(frame_unrefp) struct frame *patch = frame_new(3, 2, 2);
	struct error error;

	assert_int_equal(state_init(state, model(), (struct rect){ 0, 0, 440, 592 }), 0);
	patch->inks[1] = INK_TRANSPARENT;
	scene_paint_base(&state->scene, patch, 437, 590, &error);
	scene_put_layer(&state->scene, (struct layer){ "alert", 4, 0, 5, 6, SAVED + HOUR, patch },
	                &error);
	scene_put_layer(&state->scene, (struct layer){ "under", -4, 0, 7, 8, NEVER, patch },
	                &error);
	state->glass->inks[77] = INK_BLACK;
	state->history = (struct history){ true, 3, SAVED - MINUTE, SAVED - 2 * HOUR };
	state->drawn = true;
	state->last_refresh_wall = WALL - MINUTE;
	state->refreshes[MODE_FULL] = 11;
	state->refreshes[MODE_FAST] = 12;
	state->refreshes[MODE_PARTIAL] = 13;
	state->failures = 14;
	state->next_job = 15;
}

static void expect_sample(const uint8_t *data, size_t size)
{
	CLEANUP(state_finish) struct state sample, read = { 0 };
	struct moment then;
	struct error error;

	make_sample(&sample);
	assert_int_equal(state_decode(data, size, model(), &read, &then, &error), 0);
	assert_memory_equal(&then, &saved_at, sizeof(then));
	assert_true(read.drawn && read.history.glass_known && !read.refreshing);
	assert_int_equal(read.history.since_full, 3);
	assert_true(read.history.last_refresh == SAVED - MINUTE &&
	            read.history.last_full == SAVED - 2 * HOUR);
	assert_true(read.last_refresh_wall == WALL - MINUTE && read.failures == 14 &&
	            read.next_job == 15);
	assert_memory_equal(read.refreshes, sample.refreshes, sizeof(read.refreshes));
	assert_true(frame_equal(read.glass, sample.glass) &&
	            frame_equal(read.scene.base, sample.scene.base));
	assert_int_equal(read.scene.count, 2);
	for (size_t i = 0; i < 2; i++) {
		const struct layer *a = &read.scene.layers[i], *b = &sample.scene.layers[i];

		assert_string_equal(a->name, b->name);
		assert_true(a->z == b->z && a->birth == b->birth && a->x == b->x && a->y == b->y);
		assert_true(a->expires == b->expires && frame_equal(a->frame, b->frame));
	}
}

static size_t encode_sample(uint8_t **data)
{
	CLEANUP(state_finish) struct state sample;
	size_t size = 0;

	make_sample(&sample);
	assert_int_equal(state_encode(&sample, model(), &saved_at, data, &size), 0);
	return size;
}

static void a_state_comes_back_whole(void **unused)
{
	CLEANUP(freep) uint8_t *data = NULL;
	const size_t size = encode_sample(&data);

	(void)unused;
	expect_sample(data, size);
}

static void version_1_stays_readable(void **unused)
{
	CLEANUP(freep) uint8_t *data = NULL;
	struct error error;
	size_t size = 0;

	(void)unused;
	assert_int_equal(file_read(STATE_V1_PATH, MIB, &data, &size, &error), 0);
	expect_sample(data, size);
}

static void every_cut_and_every_flipped_byte_is_noticed(void **unused)
{
	CLEANUP(freep) uint8_t *data = NULL;
	const size_t size = encode_sample(&data);
	struct state state;
	struct moment then;
	struct error error;

	(void)unused;
	for (size_t i = 0; i < size; i++) {
		assert_int_equal(state_decode(data, i, model(), &state, &then, &error), -EINVAL);
		data[i] ^= 0x10;
		assert_int_equal(state_decode(data, size, model(), &state, &then, &error), -EINVAL);
		data[i] ^= 0x10;
	}
}

static void a_later_version_is_told_from_damage(void **unused)
{
	CLEANUP(freep) uint8_t *data = NULL;
	const size_t size = encode_sample(&data);
	struct state state;
	struct moment then;
	struct error error;

	(void)unused;
	data[strlen(STATE_MAGIC)] = STATE_VERSION + 1;
	for (unsigned long crc = crc32_z(0, data, size - 8), i = 0; i < 4; i++)
		data[size - 8 + i] = (uint8_t)(crc >> 8 * i);
	assert_int_equal(state_decode(data, size, model(), &state, &then, &error), -EINVAL);
	assert_non_null(strstr(error.message, "later release"));
}

static void a_reboot_counts_only_uptime_as_rest(void **unused)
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

		make_sample(&state);
		state_resume(&state, &saved_at, &(struct moment){ { 9 }, now, cases[i][0] }, true);
		assert_true(state.history.glass_known);
		assert_true(state.history.last_refresh == now - 70 * SECOND);
		assert_true(state.history.last_full == now - 2 * HOUR - cases[i][1]);
		assert_true(state.scene.layers[0].expires == NEVER);
		assert_true(state.scene.layers[1].expires == now + HOUR - cases[i][1]);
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
	state_resume(&state, &saved_at, &now, false);
	assert_false(state.history.glass_known);
	assert_true(state.history.last_refresh == now.timeline);
	assert_true(state.scene.layers[1].expires == SAVED + HOUR);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_state_comes_back_whole),
		cmocka_unit_test(version_1_stays_readable),
		cmocka_unit_test(every_cut_and_every_flipped_byte_is_noticed),
		cmocka_unit_test(a_later_version_is_told_from_damage),
		cmocka_unit_test(a_reboot_counts_only_uptime_as_rest),
		cmocka_unit_test(a_crash_in_mid_refresh_restarts_the_rest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
