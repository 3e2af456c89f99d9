/* SPDX-License-Identifier: MIT */
/* The picture decoders, and what they share. */
#pragma once

#include <errno.h>
#include <inttypes.h>

#include "render/picture.h"

/* Each reads a seekable `file` from where it stands. The caller frees *picture. */
int decode_image(const struct canvas *canvas, FILE *file, size_t size, struct picture **picture,
                 struct error *error);
int decode_png(const struct canvas *canvas, FILE *file, struct picture **picture,
               struct error *error);
int decode_gif(const struct canvas *canvas, FILE *file, struct picture **picture,
               struct error *error);
int decode_jpeg(const struct canvas *canvas, FILE *file, struct picture **picture,
                struct error *error);

/* What a JPEG's EXIF segment starts with. */
#define EXIF_HEADER "Exif\0"
#define EXIF_HEADER_SIZE 6
#define EXIF_MAX_BYTES 65533

/* From EXIF data with its header. Data that is damaged or says nothing means upright. */
unsigned decode_orientation(const uint8_t *exif, size_t size);

/* Call it as soon as the header is read, before any memory is taken for pixels. */
static inline int decode_check_size(const char *format, uint64_t width, uint64_t height,
                                    struct error *error)
{
	if (width <= RENDER_IMAGE_MAX_SIDE && height <= RENDER_IMAGE_MAX_SIDE &&
	    width * height <= RENDER_IMAGE_MAX_PIXELS)
		return 0;
	return error_set(
		error, EFBIG,
		"the %s is too large at %" PRIu64 "x%" PRIu64 " pixels; the limit is %" PRIu64
		" megapixels and %d a side, so scale it down",
		format, width, height, RENDER_IMAGE_MAX_PIXELS / 1000000, RENDER_IMAGE_MAX_SIDE);
}

static inline int decode_refuse(const char *format, const char *detail, struct error *error)
{
	return error_set(error, EINVAL,
	                 "the %s is cut short or corrupt (%s); save or copy it again", format,
	                 detail);
}
