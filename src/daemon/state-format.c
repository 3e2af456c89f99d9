/* SPDX-License-Identifier: MIT */
#include "daemon/state-format.h"

#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#define MAGIC_SIZE (sizeof(STATE_MAGIC) - 1)
#define NUMBER_SIZE sizeof(uint64_t)
#define HEADER_SIZE (MAGIC_SIZE + NUMBER_SIZE)
/* Far above any real moment or count, and low enough that sums of a few cannot wrap. */
#define NUMBER_MAX (UINT64_C(1) << 60)

/* One description of the fields serves both directions, so the two cannot drift apart. */
struct codec {
	z_stream zlib;
	FILE *out; /* NULL when reading */
	const struct palette *palette;
	bool failed;
};

static void deflate_pending(struct codec *codec, int flush)
{
	uint8_t chunk[4096];

	do {
		codec->zlib.next_out = chunk;
		codec->zlib.avail_out = sizeof(chunk);
		deflate(&codec->zlib, flush);
		fwrite(chunk, 1, sizeof(chunk) - codec->zlib.avail_out, codec->out);
	} while (codec->zlib.avail_out == 0);
	codec->zlib.next_out = NULL;
}

static void code_bytes(struct codec *codec, void *bytes, size_t size)
{
	if (codec->failed || size == 0)
		return;
	if (codec->out) {
		codec->zlib.next_in = bytes;
		codec->zlib.avail_in = (uInt)size;
		deflate_pending(codec, Z_NO_FLUSH);
		return;
	}
	codec->zlib.next_out = bytes;
	codec->zlib.avail_out = (uInt)size;
	codec->failed = inflate(&codec->zlib, Z_NO_FLUSH) < 0 || codec->zlib.avail_out > 0;
}

/* Returns the value written or read; 0 once anything is wrong. */
static uint64_t code_number(struct codec *codec, uint64_t value, uint64_t max)
{
	value = htole64(value);
	code_bytes(codec, &value, sizeof(value));
	value = le64toh(value);
	codec->failed |= value > max;
	return codec->failed ? 0 : value;
}

static void code_count(struct codec *codec, uint64_t *value)
{
	*value = code_number(codec, *value, NUMBER_MAX);
}

static void code_name(struct codec *codec, char name[NAME_MAX_LENGTH + 1])
{
	const size_t length = (size_t)code_number(codec, strlen(name), NAME_MAX_LENGTH);

	code_bytes(codec, name, length);
	name[length] = '\0';
}

static bool inks_valid(const struct frame *frame, const struct palette *palette, bool transparency)
{
	return frame_find_stray_ink(frame, palette->count, transparency) == frame_size(frame);
}

static void code_frame(struct codec *codec, struct frame **frame, bool transparency)
{
	const unsigned width =
		(unsigned)code_number(codec, *frame ? (*frame)->width : 0, FRAME_MAX_SIDE);
	const unsigned height =
		(unsigned)code_number(codec, *frame ? (*frame)->height : 0, FRAME_MAX_SIDE);

	if (!codec->out)
		*frame = frame_new(width, height, INK_WHITE);
	if (!*frame) {
		codec->failed = true;
		return;
	}
	code_bytes(codec, (*frame)->inks, frame_size(*frame));
	if (!codec->out && !codec->failed)
		codec->failed = !inks_valid(*frame, codec->palette, transparency);
}

static void code_layer(struct codec *codec, struct layer *layer)
{
	code_name(codec, layer->name);
	layer->z = (int32_t)code_number(codec, (uint32_t)layer->z, UINT32_MAX);
	code_count(codec, &layer->birth);
	layer->x = (unsigned)code_number(codec, layer->x, FRAME_MAX_SIDE);
	layer->y = (unsigned)code_number(codec, layer->y, FRAME_MAX_SIDE);
	/* Plus one, so that NEVER is stored as 0. */
	layer->expires = code_number(codec, layer->expires + 1, NUMBER_MAX) - 1;
	code_frame(codec, &layer->frame, true);
}

static bool layer_valid(const struct scene *scene, const struct layer *layer)
{
	const struct rect area = { layer->x, layer->y, layer->frame->width, layer->frame->height };
	char name[NAME_MAX_LENGTH + 1];
	struct error ignored;

	return parse_name(layer->name, name, &ignored) == 0 &&
	       scene_find_layer(scene, name) == layer &&
	       rect_inside(area, scene->base->width, scene->base->height);
}

static void code_scene(struct codec *codec, struct scene *scene)
{
	code_frame(codec, &scene->base, false);

	const size_t count = (size_t)code_number(codec, scene->count, SCENE_MAX_LAYERS);
	if (!codec->out) {
		scene->layers = calloc(count + 1, sizeof(*scene->layers));
		scene->count = scene->layers ? count : 0;
		codec->failed |= !scene->layers;
	}
	for (size_t i = 0, bytes = 0; i < scene->count && !codec->failed; i++) {
		code_layer(codec, &scene->layers[i]);
		if (codec->failed)
			return;
		bytes += frame_size(scene->layers[i].frame);
		codec->failed =
			bytes > SCENE_MAX_LAYER_BYTES || !layer_valid(scene, &scene->layers[i]);
	}
}

static void code_state(struct codec *codec, struct state *state, struct moment *moment)
{
	struct history *history = &state->history;

	code_bytes(codec, moment->boot_id, sizeof(moment->boot_id));
	code_count(codec, &moment->timeline);
	code_count(codec, &moment->wall);
	state->drawn = code_number(codec, state->drawn, 1);
	state->refreshing = code_number(codec, state->refreshing, 1);
	history->glass_known = code_number(codec, history->glass_known, 1);
	history->since_full = (unsigned)code_number(codec, history->since_full, INT_MAX);
	history->last_refresh = code_number(codec, history->last_refresh, moment->timeline);
	history->last_full = code_number(codec, history->last_full, moment->timeline);
	code_count(codec, &state->last_refresh_wall);
	code_count(codec, &state->refreshes[MODE_FULL]);
	code_count(codec, &state->refreshes[MODE_FAST]);
	code_count(codec, &state->refreshes[MODE_PARTIAL]);
	code_count(codec, &state->failures);
	code_count(codec, &state->next_job);
	code_frame(codec, &state->glass, false);
	code_scene(codec, &state->scene);
}

static void put_number(FILE *out, uint64_t value)
{
	value = htole64(value);
	fwrite(&value, sizeof(value), 1, out);
}

static uint64_t get_number(const uint8_t *data)
{
	uint64_t value;

	memcpy(&value, data, sizeof(value));
	return le64toh(value);
}

static int write_body(FILE *out, const struct state *state, const struct panel_model *model,
                      struct moment now)
{
	struct codec codec = { .out = out };
	CLEANUP(state_finish) struct state copy = { 0 };
	char panel[NAME_MAX_LENGTH + 1];

	/* Runs of one ink are all there is to find, and a small window keeps the daemon small. */
	if (state_copy(&copy, state) < 0 ||
	    deflateInit2(&codec.zlib, Z_BEST_SPEED, Z_DEFLATED, 12, 5, Z_RLE) != Z_OK)
		return -ENOMEM;
	snprintf(panel, sizeof(panel), "%s", model->name);
	code_name(&codec, panel);
	code_state(&codec, &copy, &now);
	deflate_pending(&codec, Z_FINISH);
	deflateEnd(&codec.zlib);
	return codec.failed ? -ERANGE : 0;
}

int state_encode(const struct state *state, const struct panel_model *model,
                 const struct moment *now, uint8_t **data, size_t *size)
{
	CLEANUP(freep) char *bytes = NULL;
	FILE *out = open_memstream(&bytes, size);

	if (!out)
		return -ENOMEM;
	fputs(STATE_MAGIC, out);
	put_number(out, STATE_VERSION);

	int r = write_body(out, state, model, *now);
	if (fflush(out) == 0)
		put_number(out, crc32_z(0, (uint8_t *)bytes, *size));
	if (ferror(out))
		r = -ENOMEM;
	if (fclose(out) != 0)
		r = -ENOMEM;
	if (r == 0)
		*data = (uint8_t *)TAKE(bytes);
	return r;
}

static int read_body(struct codec *codec, const struct panel_model *model, struct state *state,
                     struct moment *then, struct error *error)
{
	char panel[NAME_MAX_LENGTH + 1] = "";

	code_name(codec, panel);
	/* By look-up, so that the file outlives a panel's main name becoming an alias. */
	if (!codec->failed && panel_find(panel, error) != model)
		return error_set(error, EINVAL, "it is for another panel (%s)", panel);
	code_state(codec, state, then);
	if (codec->failed || state->glass->width != model->width ||
	    state->glass->height != model->height || state->next_job == 0)
		return error_set(error, EINVAL, "it is damaged (its contents make no sense)");
	return 0;
}

int state_decode(const uint8_t *data, size_t size, const struct panel_model *model,
                 struct state *state, struct moment *then, struct error *error)
{
	if (size < HEADER_SIZE + NUMBER_SIZE || memcmp(data, STATE_MAGIC, MAGIC_SIZE) != 0)
		return error_set(error, EINVAL, "it is damaged (not a state file)");
	size -= NUMBER_SIZE;
	if (get_number(data + size) != crc32_z(0, data, size))
		return error_set(error, EINVAL, "it is damaged (wrong checksum)");
	if (get_number(data + MAGIC_SIZE) != STATE_VERSION)
		return error_set(error, EINVAL, "it is from a later release (format %" PRIu64 ")",
		                 get_number(data + MAGIC_SIZE));

	struct codec codec = {
		.zlib = { .next_in = data + HEADER_SIZE, .avail_in = (uInt)(size - HEADER_SIZE) },
		.palette = model->palette,
	};
	if (inflateInit(&codec.zlib) != Z_OK)
		return error_no_memory(error);
	*state = (struct state){ 0 };
	*then = (struct moment){ 0 };

	int r = read_body(&codec, model, state, then, error);
	inflateEnd(&codec.zlib);
	if (r < 0)
		state_finish(state);
	return r;
}
