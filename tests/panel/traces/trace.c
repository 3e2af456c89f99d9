/* SPDX-License-Identifier: MIT */
/* Reads a recording and its pictures. */
#include "trace.h"

#include <errno.h>
#include <limits.h>
#include <png.h>
#include <string.h>
#include <zlib.h>

#include "common/parse.h"
#include "panel/link.h"

#define LINE_LIMIT (8 * MIB)

static int ink_of(const struct palette *palette, const uint8_t rgb[3])
{
	for (unsigned ink = 0; ink < palette->count; ink++) {
		struct rgb pure = palette->inks[ink].pure;

		if (pure.r == rgb[0] && pure.g == rgb[1] && pure.b == rgb[2])
			return (int)ink;
	}
	return -1;
}

int trace_load_picture(const char *path, const struct palette *palette, struct frame **picture,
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

static int nibble(char digit)
{
	return digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

static bool decode_hex(const char *text, uint8_t *bytes, size_t size)
{
	if (strlen(text) != 2 * size || strspn(text, "0123456789abcdefABCDEF") != 2 * size)
		return false;
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)(nibble(text[2 * i]) << 4 | nibble(text[2 * i + 1]));
	return true;
}

int waveform_by_name(const char *name, struct error *error)
{
	return strcmp(name, "grey") == 0 ? MODE_GREY : parse_choice(name, mode_names, error);
}

/* Pictures are landscape in the newer recordings, and as the controller holds them in the older. */
static int parse_expectation(const struct trace *trace, char *const words[3], const char *folder,
                             struct trace_step *step, struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *picture = NULL;
	char path[PATH_MAX];
	int r = waveform_by_name(words[2], error);

	if (r < 0)
		return r;
	step->mode = (enum mode)r;
	snprintf(path, sizeof(path), "%s/%s", folder, words[1]);
	r = trace_load_picture(path, trace->model->palette, &picture, error);
	if (r < 0)
		return r;
	step->picture =
		frame_rotate(picture, trace->landscape ? 0 : (360 - trace->model->turn) % 360);
	return step->picture ? 0 : error_no_memory(error);
}

static int parse_step(const struct trace *trace, char *const words[3], const char *folder,
                      struct trace_step *step, struct error *error)
{
	static const char *const kinds[] = { "reset", "cmd",    "wait", "expect",
		                             "pause", "select", "read", NULL };
	int r = parse_choice(words[0], kinds, error);

	if (r < 0)
		return r;
	step->kind = (enum trace_kind)r;
	if (step->kind == TRACE_COMMAND) {
		step->size = strlen(words[2]) / 2;
		step->data = malloc(step->size + 1);
		if (!step->data || !decode_hex(words[1], &step->command, 1) ||
		    !decode_hex(words[2], step->data, step->size))
			return error_set(error, EINVAL, "bad hex");
	}
	if (step->kind == TRACE_PAUSE)
		step->duration = strtoul(words[1], NULL, 10) * MSEC;
	if (step->kind == TRACE_SELECT)
		step->chips = words[1][0] == '0'   ? LINK_CHIP_1
		              : words[1][0] == '1' ? LINK_CHIP_2
		                                   : LINK_CHIP_BOTH;
	return step->kind == TRACE_EXPECT ? parse_expectation(trace, words, folder, step, error)
	                                  : 0;
}

DEFINE_CLEANUP(gzFile, gzclose)

static int read_steps(const char *path, const char *folder, struct trace *trace,
                      struct error *error)
{
	CLEANUP(gzclosep) gzFile file = gzopen(path, "re");
	CLEANUP(freep) char *text = malloc(LINE_LIMIT);

	if (!file || !text)
		return error_set(error, EIO, "cannot be read");
	for (unsigned line = 1; gzgets(file, text, LINE_LIMIT); line++) {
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
		if (parse_step(trace, words, folder, steps, error) < 0)
			return error_set(error, EINVAL, "line %u: %s", line, error->message);
	}
	return 0;
}

int trace_load(const char *path, const struct panel_model *model, struct trace **trace,
               struct error *error)
{
	CLEANUP(trace_freep) struct trace *loaded = calloc(1, sizeof(*loaded));
	CLEANUP(freep) char *folder = strndup(path, (size_t)(strrchr(path, '/') - path));
	int r;

	if (!loaded || !folder)
		return error_no_memory(error);
	loaded->model = model->with_greys ? model->with_greys : model;
	loaded->landscape = strcmp(strrchr(path, '.'), ".gz") == 0;
	r = read_steps(path, folder, loaded, error);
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
	free(trace);
}
