/* SPDX-License-Identifier: MIT */
#include "client/picture.h"

#include <string.h>
#include <strings.h>

#include "client/display-info.h"
#include "client/sketch.h"
#include "common/frame-png.h"

static int write_sketch(const char *style_name, const struct frame *frame,
                        const struct palette *palette, struct error *error)
{
	struct terminal terminal = terminal_get(STDOUT_FILENO);
	enum sketch_style style;

	int r = sketch_choose_style(style_name, &terminal, &style, error);
	if (r < 0)
		return r;
	/* Room for the command above and the prompt below. */
	terminal.rows -= MIN_OF(terminal.rows, 2);
	sketch_print(stdout, frame, palette, &terminal, style);
	return 0;
}

static int write_png_to_stdout(const struct frame *frame, const struct palette *palette,
                               struct error *error)
{
	CLEANUP(freep) uint8_t *png = NULL;
	size_t size = 0;

	if (isatty(STDOUT_FILENO))
		return error_set(error, EINVAL,
		                 "a PNG would garble the terminal; redirect it, or name a file");

	int r = frame_png_encode(frame, palette, &png, &size, error);
	if (r >= 0)
		fwrite(png, 1, size, stdout);
	return r;
}

static bool names_another_format(const char *path)
{
	static const char *const endings[] = { ".jpg",  ".jpeg", ".bmp",  ".gif", ".svg",
		                               ".webp", ".tif",  ".tiff", ".pdf" };
	const char *ending = strrchr(path, '.');

	for (size_t i = 0; ending && i < ARRAY_SIZE(endings); i++)
		if (strcasecmp(ending, endings[i]) == 0)
			return true;
	return false;
}

int picture_write(const struct invocation *invocation, const struct frame *frame,
                  const struct palette *palette, const char *path, struct error *error)
{
	if (!path)
		return write_sketch(invocation->flags[FLAG_STYLE], frame, palette, error);
	if (strcmp(path, "-") == 0)
		return write_png_to_stdout(frame, palette, error);
	/* This also protects the photo in "image photo.jpg -o photo.jpg". */
	if (names_another_format(path))
		return error_set(error, EINVAL, "%s: epdctl writes only PNG; end the name in .png",
		                 path);
	return frame_png_save(frame, palette, path, error);
}

int run_screenshot(const struct invocation *invocation, struct error *error)
{
	CLEANUP(remote_freep) struct remote *remote = NULL;
	CLEANUP(display_info_finish) struct display_info info = { 0 };
	CLEANUP(frame_unrefp) struct frame *frame = NULL;

	int r = remote_open(invocation, &remote, error);
	if (r >= 0)
		r = display_info_get(remote, &info, error);
	if (r >= 0)
		r = remote_snapshot(remote, &frame, error);
	if (r < 0)
		return r;
	return picture_write(invocation, frame, info.palette, invocation->operands[0], error);
}
