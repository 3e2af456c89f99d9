/* SPDX-License-Identifier: MIT */
/* The picture decoders, and what they share. */
#pragma once

#include <errno.h>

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

/* From EXIF data, with its header or without. Data that is damaged or silent means upright. */
unsigned decode_orientation(const uint8_t *exif, size_t size);

/* Call it as soon as the header is read, before any memory is taken for pixels. */
int decode_check_size(const char *format, uint64_t width, uint64_t height, struct error *error);

/* Refuses a `page` past the file's last. */
int decode_check_page(const struct canvas *canvas, const char *format, unsigned pages,
                      struct error *error);

/*
 * Calls the file corrupt, unless errno says that the library ran out of memory: many report both
 * alike. decode_image() clears errno first.
 */
int decode_refuse(const char *format, const char *detail, struct error *error);

/* A picture that its library has decoded whole. */
struct raster {
	const uint8_t *pixels;
	size_t stride;
	unsigned width, height, channels; /* as for scaler_new() */
	unsigned orientation;
	const uint8_t *profile; /* ICC; may be NULL */
	size_t profile_size;
};

/* Scales it and converts its colours to sRGB. */
int decode_raster(const struct canvas *canvas, const struct raster *raster,
                  struct picture **picture, struct error *error);

/* In place: the scaler takes RGBA that is not premultiplied. */
void decode_unpremultiply(uint8_t *rgba, size_t count);
