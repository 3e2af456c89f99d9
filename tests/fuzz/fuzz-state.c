/* SPDX-License-Identifier: MIT */
/* No mutation gets past the checksums, so each input is also tried as the inside of a sound file.
 */
#include <zlib.h>

#include "fuzz.h"

#include "daemon/state-format.h"
#include "daemon/timeline.h"

#define HEADER STATE_MAGIC "\1\0\0\0\0\0\0\0"
#define HEADER_SIZE (sizeof(HEADER) - 1)

/* A real panel's glass alone would fill most of any input that a fuzzer can work with. */
static const struct panel_model tiny = {
	.name = "tiny", .width = 4, .height = 3, .palette = &palette_red
};

/* Takes the place of the panel table, which is not linked in. */
const struct panel_model *panel_find(const char *name, struct error *error)
{
	(void)error;
	return strcmp(name, tiny.name) == 0 ? &tiny : NULL;
}

static void try_file(const uint8_t *data, size_t size)
{
	const struct moment now = { { 1 }, TIMELINE_BOOT + HOUR, 20000 * DAY };
	CLEANUP(state_finish) struct state state = { 0 };
	struct error error = { "" };
	struct moment then;

	if (state_decode(data, size, &tiny, &state, &then, &error) < 0) {
		require_message(&error);
		return;
	}
	state_resume(&state, &then, &now, true);
	require(state.history.last_refresh <= now.timeline &&
	        state.history.last_full <= now.timeline);
	scene_expire(&state.scene, now.timeline);

	CLEANUP(frame_unrefp) struct frame *picture = scene_compose(&state.scene);
	require(frame_find_stray_ink(picture, tiny.palette->count, false) == frame_size(picture));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uLongf packed = compressBound(size);
	CLEANUP(freep) uint8_t *file = calloc(1, HEADER_SIZE + packed + 8);

	try_file(data, size);
	memcpy(file, HEADER, HEADER_SIZE);
	require(compress2(file + HEADER_SIZE, &packed, data, size, Z_NO_COMPRESSION) == Z_OK);
	for (unsigned long crc = crc32_z(0, file, HEADER_SIZE + packed), i = 0; i < 4; i++)
		file[HEADER_SIZE + packed + i] = (uint8_t)(crc >> 8 * i);
	try_file(file, HEADER_SIZE + packed + 8);
	return 0;
}
