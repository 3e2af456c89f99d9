/* SPDX-License-Identifier: MIT */
/* Writes a frame as a PNG with a palette. */
#include "common/frame-png.h"

#include <errno.h>
#include <png.h>
#include <string.h>

#include "common/file.h"

/* A PNG palette has no gaps, so transparency takes the index after the last ink. */
static bool index_pixels(struct frame *frame, const struct palette *palette)
{
	bool transparent = false;

	for (size_t i = 0; i < frame_size(frame); i++) {
		if (frame->inks[i] >= palette->count) {
			frame->inks[i] = (uint8_t)palette->count;
			transparent = true;
		}
	}
	return transparent;
}

int frame_png_encode(const struct frame *frame, const struct palette *palette, uint8_t **png,
                     size_t *size, struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *indexed = frame_copy(frame);
	if (!indexed)
		return error_no_memory(error);

	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = frame->width,
		.height = frame->height,
		.format = PNG_FORMAT_RGBA_COLORMAP,
		.flags = PNG_IMAGE_FLAG_FAST,
		.colormap_entries = palette->count + index_pixels(indexed, palette),
	};
	uint8_t colors[PALETTE_MAX_INKS + 1][4] = { 0 };
	for (unsigned i = 0; i < palette->count; i++) {
		const struct rgb pure = palette->inks[i].pure;

		memcpy(colors[i], (uint8_t[]){ pure.r, pure.g, pure.b, 255 }, 4);
	}

	/* A pixel takes at most half a byte in the file, so this is ample. */
	png_alloc_size_t length = frame_size(frame) + 2 * frame->height + KIB;
	CLEANUP(freep) uint8_t *bytes = malloc(length);
	if (!bytes)
		return error_no_memory(error);
	if (!png_image_write_to_memory(&image, bytes, &length, 0, indexed->inks, 0, colors))
		return error_set(error, EIO, "cannot make a PNG: %s", image.message);
	*png = TAKE(bytes);
	*size = length;
	return 0;
}

int frame_png_save(const struct frame *frame, const struct palette *palette, const char *path,
                   struct error *error)
{
	CLEANUP(freep) uint8_t *png = NULL;
	size_t size = 0;
	int r = frame_png_encode(frame, palette, &png, &size, error);

	return r < 0 ? r : file_write(path, png, size, false, error);
}
