/* SPDX-License-Identifier: MIT */
#include "trace.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <png.h>
#include <string.h>

#include "common/parse.h"
#include "panel/sim/sim.h"

#define RESET_PAUSE (20 * MSEC)

static int ink_of(const struct palette *palette, const uint8_t rgb[3])
{
	for (unsigned ink = 0; ink < palette->count; ink++) {
		struct rgb pure = palette->inks[ink].pure;

		if (pure.r == rgb[0] && pure.g == rgb[1] && pure.b == rgb[2])
			return (int)ink;
	}
	return -1;
}

static int load_picture(const char *path, const struct palette *palette, struct frame **picture,
                        struct error *error)
{
	png_image image = { .version = PNG_IMAGE_VERSION };
	CLEANUP(freep) uint8_t *rgb = NULL;
	struct frame *frame;

	if (!png_image_begin_read_from_file(&image, path))
		return error_set(error, EINVAL, "%s: %s", path, image.message);
	image.format = PNG_FORMAT_RGB;
	*picture = frame = frame_new(image.width, image.height, INK_WHITE);
	rgb = frame ? malloc(frame_size(frame) * 3) : NULL;
	if (!rgb || !png_image_finish_read(&image, NULL, rgb, 0, NULL)) {
		png_image_free(&image);
		return error_set(error, EINVAL, "%s cannot be read", path);
	}
	for (size_t i = 0; i < frame_size(frame); i++) {
		int ink = ink_of(palette, rgb + i * 3);

		if (ink < 0)
			return error_set(error, EINVAL, "%s has a colour that the panel lacks",
			                 path);
		frame->inks[i] = (uint8_t)ink;
	}
	return 0;
}

static bool decode_hex(const char *text, uint8_t *bytes, size_t size)
{
	if (strlen(text) != 2 * size || strspn(text, "0123456789abcdefABCDEF") != 2 * size)
		return false;
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)strtoul((char[]){ text[2 * i], text[2 * i + 1], 0 }, NULL, 16);
	return true;
}

static int parse_step(char *const words[3], const char *folder, const struct palette *palette,
                      struct trace_step *step, struct error *error)
{
	char path[PATH_MAX];
	int r = parse_choice(words[0], (const char *[]){ "reset", "cmd", "wait", "expect", NULL },
	                     error);

	if (r < 0)
		return r;
	step->kind = (enum trace_kind)r;
	if (step->kind == TRACE_COMMAND) {
		step->size = strlen(words[2]) / 2;
		step->data = malloc(step->size + 1);
		if (!step->data || !decode_hex(words[1], &step->command, 1) ||
		    !decode_hex(words[2], step->data, step->size))
			return error_set(error, EINVAL, "bad hex");
	} else if (step->kind == TRACE_EXPECT) {
		r = parse_choice(words[2], mode_names, error);
		if (r < 0)
			return r;
		step->mode = (enum mode)r;
		snprintf(path, sizeof(path), "%s/%s", folder, words[1]);
		return load_picture(path, palette, &step->picture, error);
	}
	return 0;
}

static int read_steps(FILE *file, const char *folder, struct trace *trace, struct error *error)
{
	CLEANUP(freep) char *text = NULL;
	size_t capacity = 0;

	for (unsigned line = 1; getline(&text, &capacity, file) >= 0; line++) {
		char *words[3], *rest = text;
		struct trace_step *steps;

		text[strcspn(text, "#\r\n")] = '\0';
		for (size_t i = 0; i < ARRAY_SIZE(words); i++)
			words[i] = rest ? strsep(&rest, " ") : strchr(words[0], '\0');
		if (words[0][0] == '\0')
			continue;
		steps = reallocarray(trace->steps, trace->count + 1, sizeof(*steps));
		if (!steps)
			return error_no_memory(error);
		trace->steps = steps;
		steps += trace->count++;
		*steps = (struct trace_step){ .line = line };
		if (parse_step(words, folder, trace->model->palette, steps, error) < 0)
			return error_set(error, EINVAL, "line %u: %s", line, error->message);
	}
	return 0;
}

int trace_load(const char *path, struct trace **trace, struct error *error)
{
	CLEANUP(trace_freep) struct trace *loaded = calloc(1, sizeof(*loaded));
	CLEANUP(freep) char *folder = strdup(path);
	CLEANUP(fclosep) FILE *file = fopen(path, "re");
	char *source, *panel;
	int r;

	if (!loaded || !folder || !file)
		return error_set(error, EIO, "cannot be read");
	source = strrchr(folder, '/');
	*source++ = '\0';
	panel = basename(folder);
	if (asprintf(&loaded->name, "%s/%.*s", panel, (int)strcspn(source, "."), source) < 0)
		return error_no_memory(error);
	loaded->model = panel_find(panel, error);
	if (!loaded->model)
		return -EINVAL;
	r = read_steps(file, folder, loaded, error);
	if (r == 0)
		*trace = TAKE(loaded);
	return r;
}

void trace_free(struct trace *trace)
{
	for (size_t i = 0; i < trace->count; i++) {
		free(trace->steps[i].data);
		frame_unref(trace->steps[i].picture);
	}
	free(trace->steps);
	free(trace->name);
	free(trace);
}

static bool shows(const struct sim *sim, const struct frame *picture)
{
	CLEANUP(frame_unrefp) struct frame *glass = sim_glass(sim);

	for (unsigned degrees = 0; glass && degrees < 360; degrees += 90) {
		CLEANUP(frame_unrefp) struct frame *turned = frame_rotate(glass, degrees);

		if (turned && frame_equal(turned, picture))
			return true;
	}
	return false;
}

static int check_expectation(const struct sim *sim, const struct trace_step *step,
                             struct error *error)
{
	struct sim_status status = sim_status(sim);
	/* An uploaded waveform that flashes is "full" in a trace, though it is our fast one. */
	bool flashed = status.last_uploaded && status.last_mode == MODE_FAST;

	if (status.last_mode != step->mode && !(flashed && step->mode == MODE_FULL))
		return error_set(error, EINVAL, "line %u: the last refresh was %s, not %s",
		                 step->line,
		                 status.refreshes ? mode_names[status.last_mode] : "missing",
		                 mode_names[step->mode]);
	if (!shows(sim, step->picture))
		return error_set(error, EINVAL, "line %u: the glass shows another picture",
		                 step->line);
	return 0;
}

static int replay(const struct trace *trace, enum sim_planes planes, struct error *error)
{
	CLEANUP(sim_freep) struct sim *sim = sim_new(trace->model, planes);
	unsigned checked = 0;

	if (!sim)
		return error_no_memory(error);
	for (const struct trace_step *step = trace->steps; step < trace->steps + trace->count;
	     step++) {
		struct sim_status status = sim_status(sim);

		if (step->kind == TRACE_RESET) {
			sim_set_reset(sim, false);
			sim_set_reset(sim, true);
			sim_advance(sim, status.now + RESET_PAUSE);
		} else if (step->kind == TRACE_COMMAND) {
			sim_write(sim, false, &step->command, 1);
			sim_write(sim, true, step->data, step->size);
		} else if (step->kind == TRACE_WAIT && status.busy_until != NEVER) {
			sim_advance(sim, status.busy_until);
		} else if (step->kind == TRACE_EXPECT) {
			if (check_expectation(sim, step, error) < 0)
				return -EINVAL;
			checked++;
		}
	}
	return checked ? 0 : error_set(error, EINVAL, "it expects no picture");
}

/* Vendors' drivers count on the new plane becoming the old one, in one way or the other. */
int trace_replay(const struct trace *trace, struct error *error)
{
	int r = replay(trace, SIM_PLANES_SWAP, error);

	return r < 0 ? r : replay(trace, SIM_PLANES_COPY, error);
}
