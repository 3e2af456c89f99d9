/* SPDX-License-Identifier: MIT */
/*
 * replay-it8951 DIR: plays each DIR/PANEL/SOURCE.spi.gz into the simulator and checks its pictures.
 * Where a recording loads a whole frame in our format, our driver must send the very same words.
 *
 * A line is a transfer in hex ("6000 0302"; after "1000" come the words that were read), "reset",
 * "wait", "expect PICTURE WAVEFORM" or a comment.
 */
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <string.h>
#include <zlib.h>

#include "panel/sim/it8951.h"
#include "rig.h"
#include "trace.h"

#define LINE_SIZE (8 * MIB)
#define OUR_FORMAT 0x0120

/* Follows a stream of transfers. */
struct stream {
	unsigned command, first_argument, count; /* of the data words since that command */
	unsigned format;
	uint32_t digest; /* of the last load's arguments and pixels */
	size_t bytes, transfers;
};

struct replay {
	const struct panel_model *model;
	const char *folder;
	struct sim *sim;
	struct stream stream;
	uint8_t recorded_address[4], own_address[4];
	unsigned pictures, compared;
	bool verbose;
};

static unsigned word_at(const uint8_t *bytes)
{
	return (unsigned)bytes[0] << 8 | bytes[1];
}

static void follow(struct stream *stream, const uint8_t *bytes, size_t size)
{
	stream->bytes += size;
	stream->transfers++;
	if (word_at(bytes) == 0x6000) {
		stream->command = word_at(bytes + 2);
		stream->count = 0;
	}
	for (size_t i = 2; word_at(bytes) == 0 && i < size; i += 2) {
		if (stream->count++ == 0)
			stream->first_argument = word_at(bytes + i);
		if (stream->command != 0x0021)
			continue;
		stream->format = stream->first_argument;
		stream->digest =
			((stream->count > 1 ? stream->digest : 0) ^ word_at(bytes + i)) * 16777619U;
	}
}

static void follow_ours(struct rig *rig, const struct link_transfer *transfer)
{
	follow(rig->context, transfer->out, transfer->size);
}

/* Each board has its own address for the image buffer, so a recorded one becomes the simulator's.
 */
static void move_address(const struct replay *replay, uint8_t *word)
{
	const struct stream *stream = &replay->stream;

	for (size_t half = 0; half < 2; half++) {
		const bool in_register = stream->command == 0x0011 && stream->count == 2 &&
		                         stream->first_argument == 0x0208 + 2 * half;

		if ((in_register || (stream->command == 0x0037 && stream->count == 6 + half)) &&
		    memcmp(word, replay->recorded_address + 2 * half, 2) == 0)
			memcpy(word, replay->own_address + 2 * half, 2);
	}
}

static void let_end(struct sim *sim)
{
	if (sim_status(sim).busy_until != NEVER)
		sim_advance(sim, sim_status(sim).busy_until);
}

static int play_read(struct replay *replay, const uint8_t *recorded, size_t size,
                     struct error *error)
{
	uint8_t out[44] = { 0x10 }, in[sizeof(out)], *answer = in + 4;

	if (size > sizeof(out) - 4)
		return error_set(error, EINVAL, "too long a read");
	follow(&replay->stream, out, size + 4);
	sim_transfer(replay->sim, out, in, size + 4);
	if (replay->stream.command == 0x0302) {
		memcpy(replay->recorded_address, recorded + 4, 4);
		memcpy(replay->own_address, answer + 4, 4);
		/* The firmware's name may differ too. */
		memcpy(answer + 4, recorded + 4, 20);
	}
	if (memcmp(answer, recorded, size) != 0)
		return error_set(error, EINVAL, "the simulator gives another answer");
	return 0;
}

/* Decodes the line in place. */
static int play_transfer(struct replay *replay, char *line, struct error *error)
{
	uint8_t *bytes = (uint8_t *)line;
	size_t size = 0;

	for (const char *digits = line; *digits; digits += 2 + (digits[2] == ' ')) {
		char pair[3] = { digits[0], digits[1] }, *end;

		bytes[size++] = (uint8_t)strtoul(pair, &end, 16);
		if (end != pair + 2)
			return error_set(error, EINVAL, "not a transfer");
	}
	if (size < 4 || size % 2)
		return error_set(error, EINVAL, "not whole words");
	if (!sim_status(replay->sim).busy_level)
		let_end(replay->sim);
	if (word_at(bytes) == 0x1000)
		return play_read(replay, bytes + 2, size - 2, error);
	follow(&replay->stream, bytes, size);
	if (word_at(bytes) == 0)
		move_address(replay, bytes + 2);
	sim_transfer(replay->sim, bytes, NULL, size);
	return 0;
}

static int compare_load(struct replay *replay, const struct frame *picture, struct error *error)
{
	CLEANUP(rig_freep) struct rig *rig = rig_new(replay->model, SIM_PLANES_KEEP);
	struct stream ours = { 0 };

	rig->context = &ours;
	rig->on_transfer = follow_ours;
	if (rig_show(rig, MODE_FULL, picture) < 0)
		return error_set(error, EINVAL, "our driver: %s", rig->error.message);
	replay->compared++;
	if (ours.digest != replay->stream.digest)
		return error_set(error, EINVAL, "our driver loads this picture with other words");
	return 0;
}

static int expect(struct replay *replay, const char *name, const char *waveform,
                  struct error *error)
{
	const struct sim_it8951_status last = sim_it8951_status(replay->sim);
	CLEANUP(frame_unrefp) struct frame *picture = NULL;
	CLEANUP(frame_unrefp) struct frame *glass = NULL;
	char path[2 * PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", replay->folder, name);
	if (trace_load_picture(path, replay->model->palette, &picture, error) < 0)
		return -EINVAL;
	let_end(replay->sim);
	glass = sim_glass(replay->sim);
	if (strcmp(last.waveform, waveform) != 0)
		return error_set(error, EINVAL, "the waveform was %s", last.waveform);
	if (!glass || !frame_equal(glass, picture))
		return error_set(error, EINVAL, "the glass does not show %s", name);
	if (replay->verbose)
		printf("  %s, %s of %ux%u: %zu bytes in %zu transfers\n", name, waveform,
		       last.area.width, last.area.height, replay->stream.bytes,
		       replay->stream.transfers);
	replay->stream.bytes = replay->stream.transfers = 0;
	replay->pictures++;
	if (replay->stream.format != OUR_FORMAT ||
	    (size_t)last.area.width * last.area.height < frame_size(picture))
		return 0;
	return compare_load(replay, picture, error);
}

static int play_line(struct replay *replay, char *line, struct error *error)
{
	char name[64], waveform[8];

	line[strcspn(line, "\n")] = '\0';
	if (strcmp(line, "reset") == 0) {
		sim_set_reset(replay->sim, false);
		sim_set_reset(replay->sim, true);
	} else if (strcmp(line, "wait") == 0) {
		let_end(replay->sim);
	} else if (line[0] == 'e' && sscanf(line, "expect %63s %7s", name, waveform) == 2) {
		return expect(replay, name, waveform, error);
	} else if (line[0] && line[0] != '#') {
		return play_transfer(replay, line, error);
	}
	return 0;
}

DEFINE_CLEANUP(gzFile, gzclose)

static int play_file(const char *path, struct replay *replay, struct error *error)
{
	CLEANUP(gzclosep) gzFile file = gzopen(path, "rb");
	CLEANUP(sim_freep) struct sim *sim = sim_new(replay->model, SIM_PLANES_KEEP);
	CLEANUP(freep) char *line = malloc(LINE_SIZE);
	const unsigned pictures = replay->pictures;

	if (!file || !sim || !line)
		return error_set(error, EIO, "cannot be read");
	replay->sim = sim;
	replay->stream = (struct stream){ 0 };
	for (unsigned number = 1; gzgets(file, line, LINE_SIZE); number++) {
		if (play_line(replay, line, error) < 0)
			return error_set(error, EINVAL, "line %u: %s", number, error->message);
		if (sim->reports)
			return error_set(error, EINVAL, "line %u: %s", number,
			                 sim->last_report.message);
	}
	return replay->pictures > pictures ? 0 : error_set(error, EINVAL, "it expects no picture");
}

int main(int argc, char **argv)
{
	struct replay replay = { .verbose = argc == 3 && strcmp(argv[1], "-v") == 0 };
	CLEANUP(globfree) glob_t found = { 0 };
	char folder[PATH_MAX];
	size_t passed = 0;

	snprintf(folder, sizeof(folder), "%s/*/*.spi.gz", argv[argc - 1]);
	if (argc != 2 + replay.verbose || glob(folder, 0, NULL, &found) != 0) {
		fprintf(stderr, "usage: replay-it8951 [-v] DIR, which holds PANEL/SOURCE.spi.gz\n");
		return 2;
	}
	for (char **path = found.gl_pathv; *path; path++) {
		struct error error;

		snprintf(folder, sizeof(folder), "%.*s", (int)(strrchr(*path, '/') - *path), *path);
		replay.folder = folder;
		replay.model = rig_model(strrchr(folder, '/') + 1);
		if (replay.verbose)
			printf("%s\n", *path);
		if (play_file(*path, &replay, &error) < 0)
			printf("FAIL %s: %s\n", *path, error.message);
		else
			passed++;
	}
	printf("%zu of %zu recordings replay to their pictures (%u); %u frames compared with our driver's\n",
	       passed, found.gl_pathc, replay.pictures, replay.compared);
	return passed < found.gl_pathc;
}
