/* SPDX-License-Identifier: MIT */
/* No mutation gets past the checksums, so each input is also tried as the inside of sound files. */
#include <zlib.h>

#include "fuzz.h"

#include "daemon/state/compose.h"
#include "daemon/state/format.h"
#include "daemon/timeline.h"

/* A real panel's glass alone would fill most of any input that a fuzzer can work with. */
static const struct panel_model tiny = {
	.name = "tiny", .width = 4, .height = 3, .palette = &palette_red
};
static const struct display_config config = { .model = &tiny,
	                                      .rules = { .burst = 5, .min_interval = MINUTE } };

static void try_file(const uint8_t *data, size_t size)
{
	const struct moment now = { { 1 }, TIMELINE_BOOT + HOUR, 20000 * DAY };
	struct error error = { "" };
	struct state_file file;
	size_t changes;

	if (state_decode(data, size, &tiny, &file, &error) < 0) {
		require_message(&error);
		return;
	}

	CLEANUP(state_finish) struct state state = file.state;
	require(state_resume(&state, &config, &file.saved_at, &now, true) == 0);
	state_correct_downtime(&state, &now);
	require(state.history.last_refresh <= now.timeline &&
	        state.history.last_full <= now.timeline);
	scene_expire(&state.scene, now.timeline);
	scene_reveal(&state.scene, now.timeline);

	CLEANUP(frame_unrefp)
	struct frame *picture = compose_picture(&state.scene, &config, state.glass, &changes);
	require(frame_find_stray_ink(picture, tiny.palette->count, false) == frame_size(picture));
}

static uint8_t *put_number(uint8_t *at, uint64_t value)
{
	for (unsigned i = 0; i < 8; i++)
		*at++ = (uint8_t)(value >> 8 * i);
	return at;
}

static uint8_t *put_stream(uint8_t *at, const uint8_t *data, size_t size)
{
	uLongf packed = compressBound(size);

	require(compress2(at, &packed, data, size, Z_NO_COMPRESSION) == Z_OK);
	return at + packed;
}

static uint8_t *put_record(uint8_t *start, const uint8_t *data, size_t size)
{
	uint8_t *length =
		put_number(mempcpy(start, STATE_RECORD_MAGIC, strlen(STATE_RECORD_MAGIC)), 0);
	uint8_t *end = put_stream(length + 8, data, size);

	put_number(length, (uint64_t)(end - length - 8));
	return put_number(end, crc32_z(0, start, (size_t)(end - start)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) uint8_t *file = malloc(compressBound(size) + 256);
	uint8_t *version = mempcpy(file, STATE_MAGIC, strlen(STATE_MAGIC));

	try_file(data, size);

	uint8_t *end = put_stream(put_number(version, 1), data, size);
	end = put_number(end, crc32_z(0, file, (size_t)(end - file)));
	try_file(file, (size_t)(end - file));

	/* Two records, since the second can build on the first. */
	end = put_record(put_number(version, 2), data, size / 2);
	end = put_record(end, data + size / 2, size - size / 2);
	try_file(file, (size_t)(end - file));
	return 0;
}
