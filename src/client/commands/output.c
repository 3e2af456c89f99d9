/* SPDX-License-Identifier: MIT */
/* Writes a frame as a PNG, or shows it in the terminal. */
#include "client/commands/output.h"

#include <string.h>
#include <strings.h>

#include "client/terminal/picture.h"
#include "common/frame-png.h"

static int write_to_terminal(const char *style_name, const struct frame *frame,
                             const struct palette *palette, struct error *error)
{
	struct terminal terminal = terminal_get(STDOUT_FILENO);
	enum picture_style style;

	int r = picture_choose_style(style_name, &terminal, &style, error);
	if (r < 0)
		return r;
	/* Room for the command above and the prompt below. */
	terminal.rows -= MIN_OF(terminal.rows, 2);
	picture_print(stdout, frame, palette, &terminal, style);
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
		                               ".webp", ".tif",  ".tiff", ".pdf", ".heic",
		                               ".heif", ".avif", ".pbm",  ".pgm", ".ppm" };
	const char *ending = strrchr(path, '.');

	for (size_t i = 0; ending && i < ARRAY_SIZE(endings); i++)
		if (strcasecmp(ending, endings[i]) == 0)
			return true;
	return false;
}

struct palette output_palette(const struct invocation *invocation, const struct palette *palette)
{
	struct palette shown = *palette;

	for (unsigned ink = 0; invocation->flags[FLAG_LOOKS] && ink < shown.count; ink++)
		shown.inks[ink].pure = shown.inks[ink].look;
	return shown;
}

int output_frame(const struct invocation *invocation, const struct frame *frame,
                 const struct palette *palette, const char *path, struct error *error)
{
	const struct palette shown = output_palette(invocation, palette);

	if (!path)
		return write_to_terminal(invocation->flags[FLAG_STYLE], frame, &shown, error);
	if (strcmp(path, "-") == 0)
		return write_png_to_stdout(frame, &shown, error);
	/* This also protects the photo in "image photo.jpg -o photo.jpg". */
	if (names_another_format(path))
		return error_set(error, EINVAL, "%s: epdctl writes only PNG; end the name in .png",
		                 path);
	return frame_png_save(frame, &shown, path, error);
}
