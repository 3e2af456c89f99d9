/* SPDX-License-Identifier: MIT */
/* Writes and reads the state file's bytes. */
#include "daemon/state/format.h"

#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

#define NUMBER_SIZE sizeof(uint64_t)
#define MAGIC_SIZE (sizeof(STATE_MAGIC) - 1)
#define HEADER_SIZE (MAGIC_SIZE + NUMBER_SIZE)
#define RECORD_MAGIC_SIZE (sizeof(STATE_RECORD_MAGIC) - 1)
#define RECORD_HEADER_SIZE (RECORD_MAGIC_SIZE + 2 * NUMBER_SIZE)
/* Far above any real moment or count, and low enough that sums of a few cannot wrap. */
#define NUMBER_MAX (UINT64_C(1) << 60)
/* Fewer unchanged pixels than this cost less inside a span than a new span would. */
#define SPAN_MAX_GAP 32
/* Version 1 has no scene id. A fixed one stays the same until the file is next written. */
#define VERSION_1_SCENE_ID 1

/* One description of the fields serves both directions, so the two cannot drift apart. */
struct codec {
	z_stream zlib;
	uint64_t version;
	bool writing;
	int status;
	char panel[NAME_MAX_LENGTH + 1];
	uint8_t *out;
	size_t size, capacity;
};

static void check(struct codec *codec, bool condition)
{
	if (!condition && codec->status == 0)
		codec->status = -EINVAL;
}

static bool reserve(struct codec *codec, size_t size)
{
	if (codec->status == 0 && codec->capacity - codec->size < size) {
		uint8_t *larger = realloc(codec->out, 2 * codec->capacity + size);

		codec->status = larger ? 0 : -ENOMEM;
		codec->out = larger ? larger : codec->out;
		codec->capacity = 2 * codec->capacity + size;
	}
	return codec->status == 0;
}

static void deflate_pending(struct codec *codec, int flush)
{
	const uInt chunk = 4096;

	while (reserve(codec, chunk)) {
		codec->zlib.next_out = codec->out + codec->size;
		codec->zlib.avail_out = chunk;
		deflate(&codec->zlib, flush);
		codec->size += chunk - codec->zlib.avail_out;
		if (codec->zlib.avail_out > 0)
			return;
	}
}

static void code_bytes(struct codec *codec, void *bytes, size_t size)
{
	if (codec->status < 0 || size == 0)
		return;
	if (codec->writing) {
		codec->zlib.next_in = bytes;
		codec->zlib.avail_in = (uInt)size;
		deflate_pending(codec, Z_NO_FLUSH);
		return;
	}
	codec->zlib.next_out = bytes;
	codec->zlib.avail_out = (uInt)size;

	const int r = inflate(&codec->zlib, Z_NO_FLUSH);
	if (r == Z_MEM_ERROR)
		codec->status = -ENOMEM;
	check(codec, r >= 0 && codec->zlib.avail_out == 0);
}

/* Returns the value written or read; 0 once anything is wrong. */
static uint64_t code_number(struct codec *codec, uint64_t value, uint64_t max)
{
	value = htole64(value);
	code_bytes(codec, &value, sizeof(value));
	value = le64toh(value);
	check(codec, value <= max);
	return codec->status < 0 ? 0 : value;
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

/* From a pixel that differs, to the end of the last that follows it closely enough. */
static size_t span_end(const uint8_t *inks, const uint8_t *before, size_t start, size_t limit)
{
	size_t end = start + 1;

	for (size_t i = end; i < limit && i < end + SPAN_MAX_GAP; i++)
		if (inks[i] != before[i])
			end = i + 1;
	return end;
}

static void write_changes(struct codec *codec, struct frame *frame, const struct frame *before)
{
	size_t written = 0;

	for (size_t row = 0; frame != before && row < frame_size(frame); row += frame->width) {
		if (memcmp(&frame->inks[row], &before->inks[row], frame->width) == 0)
			continue;
		for (size_t i = row; i < row + frame->width; i = MAX_OF(i + 1, written)) {
			if (frame->inks[i] == before->inks[i])
				continue;

			const size_t end =
				span_end(frame->inks, before->inks, i, row + frame->width);
			code_number(codec, end - i, NUMBER_MAX);
			code_number(codec, i - written, NUMBER_MAX);
			code_bytes(codec, &frame->inks[i], end - i);
			written = end;
		}
	}
	code_number(codec, 0, 0);
}

static void read_changes(struct codec *codec, struct frame *frame)
{
	const size_t size = frame_size(frame);

	for (size_t at = 0, length; (length = (size_t)code_number(codec, 0, size - at));
	     at += length) {
		at += (size_t)code_number(codec, 0, size - at - length);
		code_bytes(codec, &frame->inks[at], length);
	}
}

/* Reading takes *before over and changes it in place, so that a small record costs little. */
static void code_frame(struct codec *codec, struct frame **frame, struct frame **before)
{
	const unsigned width =
		(unsigned)code_number(codec, *frame ? (*frame)->width : 0, FRAME_MAX_SIDE);
	const unsigned height =
		(unsigned)code_number(codec, *frame ? (*frame)->height : 0, FRAME_MAX_SIDE);
	const bool fits = *before && (*before)->width == width && (*before)->height == height;

	check(codec, width > 0 && height > 0);
	if (codec->status < 0)
		return;
	if (!codec->writing)
		*frame = fits ? TAKE(*before) : frame_new(width, height, INK_WHITE);
	if (!*frame)
		codec->status = -ENOMEM;
	else if (!fits)
		code_bytes(codec, (*frame)->inks, frame_size(*frame));
	else if (codec->writing)
		write_changes(codec, *frame, *before);
	else
		read_changes(codec, *frame);
}

static void code_layer(struct codec *codec, struct layer *layer, const struct scene *before)
{
	code_name(codec, layer->name);
	layer->z = (int32_t)code_number(codec, (uint32_t)layer->z, UINT32_MAX);
	code_count(codec, &layer->serial);
	layer->x = (unsigned)code_number(codec, layer->x, FRAME_MAX_SIDE);
	layer->y = (unsigned)code_number(codec, layer->y, FRAME_MAX_SIDE);
	/* Plus one, so that NEVER is stored as 0. */
	layer->expires = code_number(codec, layer->expires + 1, NUMBER_MAX) - 1;
	if (codec->version >= 2) {
		code_count(codec, &layer->appears);
		layer->mode = (enum mode)code_number(codec, layer->mode, MODE_FULL);
		layer->restored = code_number(codec, layer->restored, 1);
	}

	struct layer *old = scene_find_layer(before, layer->name);
	code_frame(codec, &layer->frame, old ? &old->frame : &(struct frame *){ NULL });
}

static void code_scene(struct codec *codec, struct scene *scene, struct scene *before)
{
	code_frame(codec, &scene->base, &before->base);

	const size_t count = (size_t)code_number(codec, scene->count, SCENE_MAX_LAYERS);
	if (!codec->writing) {
		scene->layers = calloc(count + 1, sizeof(*scene->layers));
		scene->count = scene->layers ? count : 0;
		codec->status = scene->layers ? codec->status : -ENOMEM;
	}
	for (size_t i = 0, bytes = 0; i < scene->count; i++) {
		code_layer(codec, &scene->layers[i], before);
		if (codec->status < 0)
			return;
		bytes += frame_size(scene->layers[i].frame);
		check(codec, bytes <= SCENE_MAX_LAYER_BYTES);
		scene->last_serial = MAX_OF(scene->last_serial, scene->layers[i].serial);
	}
}

static void code_version_2_fields(struct codec *codec, struct state *state)
{
	char palette[NAME_MAX_LENGTH + 1];

	snprintf(palette, sizeof(palette), "%s", state->scene.palette->name);
	code_name(codec, palette);
	state->scene.palette = codec->status == 0 ? palette_find(palette) : NULL;
	check(codec, state->scene.palette != NULL);
	state->scene_id = code_number(codec, state->scene_id, UINT64_MAX);
	code_count(codec, &state->history.owed);
	code_count(codec, &state->downtime.began_wall);
	code_count(codec, &state->downtime.assumed);
}

static void code_state(struct codec *codec, struct state *state, struct moment *moment,
                       struct state *before)
{
	struct history *history = &state->history;

	code_name(codec, codec->panel);
	code_bytes(codec, moment->boot_id, sizeof(moment->boot_id));
	code_count(codec, &moment->timeline);
	code_count(codec, &moment->wall);
	state->standing = (enum scene_standing)code_number(codec, state->standing, SCENE_OUTDATED);
	state->refreshing = code_number(codec, state->refreshing, 1);
	history->glass = (enum glass_knowledge)code_number(codec, history->glass, GLASS_ASSUMED);
	history->since_full = (unsigned)code_number(codec, history->since_full, INT_MAX);
	history->last_refresh = code_number(codec, history->last_refresh, moment->timeline);
	history->last_full = code_number(codec, history->last_full, moment->timeline);
	code_count(codec, &state->last_refresh_wall);
	code_count(codec, &state->refreshes[MODE_FULL]);
	code_count(codec, &state->refreshes[MODE_FAST]);
	code_count(codec, &state->refreshes[MODE_PARTIAL]);
	code_count(codec, &state->failures);
	code_count(codec, &state->next_job);
	if (codec->version >= 2)
		code_version_2_fields(codec, state);
	code_frame(codec, &state->glass, &before->glass);
	code_scene(codec, &state->scene, &before->scene);
}

static void put_number(uint8_t *data, uint64_t value)
{
	value = htole64(value);
	memcpy(data, &value, sizeof(value));
}

static uint64_t get_number(const uint8_t *data)
{
	uint64_t value;

	memcpy(&value, data, sizeof(value));
	return le64toh(value);
}

static void write_stream(struct codec *codec, const struct state *state, struct moment now,
                         struct state before)
{
	CLEANUP(state_finish) struct state copy = { 0 };

	/* Runs of one ink are all there is to find, and a small window keeps the daemon small. */
	if (state_copy(&copy, state) < 0 ||
	    deflateInit2(&codec->zlib, Z_BEST_SPEED, Z_DEFLATED, 12, 5, Z_RLE) != Z_OK) {
		codec->status = -ENOMEM;
		return;
	}
	code_state(codec, &copy, &now, &before);
	deflate_pending(codec, Z_FINISH);
	deflateEnd(&codec->zlib);
}

int state_encode(const struct state *state, const struct panel_model *model,
                 const struct moment *now, const struct state_file *file, uint8_t **data,
                 size_t *size)
{
	const size_t start = file ? 0 : HEADER_SIZE, stream = start + RECORD_HEADER_SIZE;
	struct codec codec = { .version = STATE_VERSION, .writing = true };

	snprintf(codec.panel, sizeof(codec.panel), "%s", model->name);
	if (reserve(&codec, stream)) {
		codec.size = stream;
		write_stream(&codec, state, *now, file ? file->state : (struct state){ 0 });
	}
	if (!reserve(&codec, NUMBER_SIZE)) {
		free(codec.out);
		return codec.status;
	}
	if (!file) {
		memcpy(codec.out, STATE_MAGIC, MAGIC_SIZE);
		put_number(codec.out + MAGIC_SIZE, STATE_VERSION);
	}

	uint8_t *record = codec.out + start;
	memcpy(record, STATE_RECORD_MAGIC, RECORD_MAGIC_SIZE);
	put_number(record + RECORD_MAGIC_SIZE, file ? file->synced_size : 0);
	put_number(record + RECORD_MAGIC_SIZE + NUMBER_SIZE, codec.size - stream);
	put_number(codec.out + codec.size, crc32_z(0, record, codec.size - start));
	*data = codec.out;
	*size = codec.size + NUMBER_SIZE;
	return 0;
}

static int damaged(struct error *error, const char *how)
{
	return error_set(error, EINVAL, "it is damaged (%s)", how);
}

/* Aliases and a former name count, so that the file outlives a change of the panel's main name. */
static bool is_named(const struct panel_model *model, const char *name)
{
	for (const char *const *alias = model->aliases; alias && *alias; alias++)
		if (strcasecmp(*alias, name) == 0)
			return true;
	return strncasecmp(model->name, name, NAME_MAX_LENGTH) == 0 ||
	       (model->former_name && strcasecmp(model->former_name, name) == 0);
}

/* Replaces the file's state with the stream's. */
static int read_stream(const uint8_t *data, size_t size, uint64_t version,
                       const struct panel_model *model, struct state_file *file,
                       struct error *error)
{
	struct codec codec = { .zlib = { .next_in = data, .avail_in = (uInt)size },
		               .version = version };
	CLEANUP(state_finish) struct state before = file->state;

	/* What version 1 does not say: it had no greys, and one rest after each refresh. */
	file->state = (struct state){ .scene.palette = model->palette,
		                      .scene_id = VERSION_1_SCENE_ID,
		                      .history.owed = HISTORY_ONE_REST };
	if (inflateInit(&codec.zlib) != Z_OK)
		return error_no_memory(error);
	code_state(&codec, &file->state, &file->saved_at, &before);
	inflateEnd(&codec.zlib);
	if (codec.status == -ENOMEM)
		return error_no_memory(error);
	if (codec.status < 0)
		return damaged(error, "its contents make no sense");
	if (!is_named(model, codec.panel) || file->state.glass->width != model->width ||
	    file->state.glass->height != model->height)
		return error_set(error, EINVAL, "it is for another panel (%s, %ux%u)", codec.panel,
		                 file->state.glass->width, file->state.glass->height);
	return 0;
}

static bool ends_with_its_crc(const uint8_t *data, size_t size)
{
	return get_number(data + size - NUMBER_SIZE) == crc32_z(0, data, size - NUMBER_SIZE);
}

/* The size of the record at `data`, or 0 if there is no sound one. */
static size_t record_size(const uint8_t *data, size_t left)
{
	const size_t overhead = RECORD_HEADER_SIZE + NUMBER_SIZE;

	if (left < overhead || memcmp(data, STATE_RECORD_MAGIC, RECORD_MAGIC_SIZE) != 0)
		return 0;

	const uint64_t length = get_number(data + RECORD_MAGIC_SIZE + NUMBER_SIZE);
	return length <= left - overhead && ends_with_its_crc(data, (size_t)length + overhead)
	               ? (size_t)length + overhead
	               : 0;
}

static bool had_been_synced(const uint8_t *data, size_t size, size_t offset)
{
	const uint8_t *end = data + size;

	for (const uint8_t *at = data + offset;
	     (at = memmem(at, (size_t)(end - at), STATE_RECORD_MAGIC, RECORD_MAGIC_SIZE)); at++)
		if (record_size(at, (size_t)(end - at)) &&
		    get_number(at + RECORD_MAGIC_SIZE) > offset)
			return true;
	return false;
}

static int read_records(const uint8_t *data, size_t size, const struct panel_model *model,
                        struct state_file *file, struct error *error)
{
	size_t offset = HEADER_SIZE;

	for (size_t length; (length = record_size(data + offset, size - offset));) {
		int r = read_stream(data + offset + RECORD_HEADER_SIZE,
		                    length - RECORD_HEADER_SIZE - NUMBER_SIZE, 2, model, file,
		                    error);

		if (r < 0)
			return r;
		offset += length;
		file->first_size = file->first_size ? file->first_size : offset;
	}
	if (offset == HEADER_SIZE || had_been_synced(data, size, offset))
		return damaged(error, "wrong checksum");
	file->size = offset == size ? size : 0;
	file->synced_size = file->first_size;
	return 0;
}

static bool inks_valid(const struct frame *frame, const struct palette *palette, bool transparency)
{
	return frame_find_stray_ink(frame, palette->count, transparency) == frame_size(frame);
}

static bool state_valid(const struct state *state)
{
	const struct scene *scene = &state->scene;
	char name[NAME_MAX_LENGTH + 1];
	struct error ignored;

	for (const struct layer *layer = scene->layers; layer < scene->layers + scene->count;
	     layer++)
		if (parse_name(layer->name, name, &ignored) < 0 ||
		    scene_find_layer(scene, name) != layer ||
		    !inks_valid(layer->frame, scene->palette, true))
			return false;
	return state->next_job > 0 && inks_valid(state->glass, scene->palette, false) &&
	       inks_valid(scene->base, scene->palette, false);
}

static int read_file(const uint8_t *data, size_t size, const struct panel_model *model,
                     struct state_file *file, struct error *error)
{
	if (size < HEADER_SIZE + NUMBER_SIZE || memcmp(data, STATE_MAGIC, MAGIC_SIZE) != 0)
		return damaged(error, "not a state file");

	const uint64_t version = get_number(data + MAGIC_SIZE);
	if (version > STATE_VERSION && version <= UINT8_MAX)
		return error_set(error, EINVAL, "it is from a later release (format %" PRIu64 ")",
		                 version);
	if (version == 2)
		return read_records(data, size, model, file, error);
	if (version != 1 || !ends_with_its_crc(data, size))
		return damaged(error, "wrong checksum");
	return read_stream(data + HEADER_SIZE, size - HEADER_SIZE - NUMBER_SIZE, 1, model, file,
	                   error);
}

int state_decode(const uint8_t *data, size_t size, const struct panel_model *model,
                 struct state_file *file, struct error *error)
{
	*file = (struct state_file){ 0 };

	int r = read_file(data, size, model, file, error);
	if (r == 0 && !state_valid(&file->state))
		r = damaged(error, "its contents make no sense");
	if (r < 0) {
		state_finish(&file->state);
		*file = (struct state_file){ 0 };
	}
	return r;
}
