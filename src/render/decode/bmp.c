/* SPDX-License-Identifier: MIT */
/*
 * The BMP module: gdk-pixbuf. It trusts the header's count of colours over its depth, and its
 * offset to the pixels only for some depths, so it is given a header in which all three agree.
 */
#include <gdk-pixbuf/gdk-pixbuf.h>

#include "render/decode/decode.h"
#include "render/module.h"
#include "render/placement.h"

#define PIECE_BYTES (64 * KIB)

/* Offsets in the file. OS/2's 12-byte header has its own layout and no compression. */
#define AT_PIXELS_START 10
#define AT_HEADER 14
#define AT_OS2_DEPTH 24
#define AT_DEPTH 28
#define AT_COMPRESSION 30
#define AT_PIXELS_SIZE 34
#define AT_COLOR_COUNT 46
#define AT_COLOR_SPACE 70
#define AT_PROFILE_START 126
#define AT_PROFILE_SIZE 130

#define OS2_HEADER_SIZE 12
#define INFO_HEADER_SIZE 40
#define V5_HEADER_SIZE 124
#define MASKS_SIZE 12
#define COLORS_MAX 256

#define COMPRESSION_RLE8 1
#define COMPRESSION_RLE4 2
#define COMPRESSION_BITFIELDS 3
#define COLOR_SPACE_EMBEDDED 0x4d424544

struct bmp {
	const uint8_t *content;
	size_t size;
	uint32_t header_size, depth, compression, pixels_start;
};

struct size_check {
	int status;
	struct error *error;
};

/* 0 past the end of the file. */
static uint32_t read_field(const struct bmp *bmp, size_t offset, size_t bytes)
{
	uint32_t value = 0;

	while (offset + bytes <= bmp->size && bytes > 0)
		value = value << 8 | bmp->content[offset + --bytes];
	return value;
}

static void write_field(uint8_t *header, size_t offset, size_t value)
{
	for (size_t i = 0; i < 4; i++)
		header[offset + i] = (uint8_t)(value >> 8 * i);
}

static int read_header(struct bmp *bmp, struct error *error)
{
	const bool os2 = read_field(bmp, AT_HEADER, 4) == OS2_HEADER_SIZE;

	bmp->header_size = read_field(bmp, AT_HEADER, 4);
	bmp->depth = read_field(bmp, os2 ? AT_OS2_DEPTH : AT_DEPTH, 2);
	bmp->compression = os2 ? 0 : read_field(bmp, AT_COMPRESSION, 4);
	bmp->pixels_start = read_field(bmp, AT_PIXELS_START, 4);
	if (bmp->pixels_start > bmp->size)
		return decode_refuse("BMP", "the file ends early", error);
	if ((!os2 && bmp->header_size < INFO_HEADER_SIZE) || bmp->header_size > V5_HEADER_SIZE ||
	    bmp->pixels_start < AT_HEADER + bmp->header_size)
		return decode_refuse("BMP", "bad header", error);
	return 0;
}

/* Copies all that precedes the pixels, less spare colours and padding. Returns its size. */
static size_t copy_header(const struct bmp *bmp, uint8_t *header)
{
	const bool os2 = bmp->header_size == OS2_HEADER_SIZE;
	const size_t colors = bmp->depth <= 8 ? 1U << bmp->depth : 0;
	size_t size = AT_HEADER + bmp->header_size + colors * (os2 ? 3 : 4);

	if (bmp->compression == COMPRESSION_BITFIELDS && bmp->header_size == INFO_HEADER_SIZE)
		size += MASKS_SIZE;
	memcpy(header, bmp->content, MIN(size, bmp->pixels_start));
	write_field(header, AT_PIXELS_START, size);
	if (!os2)
		write_field(header, AT_COLOR_COUNT, colors);
	return size;
}

static void on_size(GdkPixbufLoader *loader, int width, int height, gpointer data)
{
	struct size_check *check = data;

	check->status = decode_check_size("BMP", (unsigned)width, (unsigned)height, check->error);
	/* A size of nothing stops the loader before it allocates. */
	if (check->status < 0)
		gdk_pixbuf_loader_set_size(loader, 0, 0);
}

/* gdk-pixbuf does not notice missing rows, and leaves them undefined. */
static bool is_whole(const struct bmp *bmp, const GdkPixbuf *pixbuf)
{
	const uint64_t row_size =
		((uint64_t)gdk_pixbuf_get_width(pixbuf) * bmp->depth + 31) / 32 * 4;
	const uint64_t pixels_size =
		bmp->compression == COMPRESSION_RLE8 || bmp->compression == COMPRESSION_RLE4
			? read_field(bmp, AT_PIXELS_SIZE, 4)
			: row_size * (unsigned)gdk_pixbuf_get_height(pixbuf);

	return bmp->pixels_start + pixels_size <= bmp->size;
}

static int load(GdkPixbufLoader *loader, const struct bmp *bmp, struct error *error)
{
	uint8_t header[AT_HEADER + V5_HEADER_SIZE + 4 * COLORS_MAX] = { 0 };
	struct size_check check = { .error = error };
	g_autoptr(GError) failure = NULL;
	bool good;

	g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &check);
	good = gdk_pixbuf_loader_write(loader, header, copy_header(bmp, header), &failure);
	for (size_t done = bmp->pixels_start; good && check.status == 0 && done < bmp->size;
	     done += PIECE_BYTES)
		good = gdk_pixbuf_loader_write(loader, bmp->content + done,
		                               MIN(PIECE_BYTES, bmp->size - done), &failure);
	good = gdk_pixbuf_loader_close(loader, failure ? NULL : &failure) && good;

	if (check.status < 0)
		return check.status;
	if (g_error_matches(failure, GDK_PIXBUF_ERROR, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY))
		return error_no_memory(error);
	if (!good || !gdk_pixbuf_loader_get_pixbuf(loader))
		return decode_refuse("BMP", failure ? failure->message : "no pixels", error);
	if (!is_whole(bmp, gdk_pixbuf_loader_get_pixbuf(loader)))
		return decode_refuse("BMP", "the file ends early", error);
	return 0;
}

static struct raster describe(const struct bmp *bmp, const GdkPixbuf *pixbuf)
{
	const uint64_t profile_start = AT_HEADER + (uint64_t)read_field(bmp, AT_PROFILE_START, 4);
	const uint32_t profile_size = read_field(bmp, AT_PROFILE_SIZE, 4);
	const bool has_profile = bmp->header_size == V5_HEADER_SIZE &&
	                         read_field(bmp, AT_COLOR_SPACE, 4) == COLOR_SPACE_EMBEDDED &&
	                         profile_start + profile_size <= bmp->size;

	return (struct raster){
		.pixels = gdk_pixbuf_read_pixels(pixbuf),
		.stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf),
		.width = (unsigned)gdk_pixbuf_get_width(pixbuf),
		.height = (unsigned)gdk_pixbuf_get_height(pixbuf),
		.channels = (unsigned)gdk_pixbuf_get_n_channels(pixbuf),
		.orientation = EXIF_UPRIGHT,
		.profile = has_profile ? bmp->content + profile_start : NULL,
		.profile_size = has_profile ? profile_size : 0,
	};
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	struct bmp bmp = { .content = content, .size = size };
	g_autoptr(GdkPixbufLoader) loader = NULL;
	g_autoptr(GError) failure = NULL;
	struct raster raster;
	int r;

	r = read_header(&bmp, error);
	if (r < 0)
		return r;
	/* Naming the type keeps every other installed loader away from the file. */
	loader = gdk_pixbuf_loader_new_with_type("bmp", &failure);
	if (!loader)
		return error_set(error, ELIBACC,
		                 "gdk-pixbuf cannot read BMP here (%s); convert the picture to PNG",
		                 failure->message);
	r = load(loader, &bmp, error);
	if (r < 0)
		return r;
	raster = describe(&bmp, gdk_pixbuf_loader_get_pixbuf(loader));
	return decode_raster(canvas, &raster, picture, error);
}

MODULE_DEFINE(.draw = draw);
