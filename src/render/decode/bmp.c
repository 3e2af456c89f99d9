/* SPDX-License-Identifier: MIT */
/* The BMP module: gdk-pixbuf. */
#include <gdk-pixbuf/gdk-pixbuf.h>

#include "render/decode/decode.h"
#include "render/module.h"
#include "render/scaler.h"

#define PIECE_BYTES (64 * KIB)

/* Offsets in the file. OS/2's 12-byte header has its own layout and no compression. */
#define AT_PIXELS_START 10
#define AT_HEADER_SIZE 14
#define AT_OS2_DEPTH 24
#define AT_DEPTH 28
#define AT_COMPRESSION 30
#define AT_PIXELS_SIZE 34
#define OS2_HEADER_SIZE 12
#define COMPRESSION_RLE8 1
#define COMPRESSION_RLE4 2

struct size_check {
	int status;
	struct error *error;
};

static void on_size(GdkPixbufLoader *loader, int width, int height, gpointer data)
{
	struct size_check *check = data;

	check->status = decode_check_size("BMP", (unsigned)width, (unsigned)height, check->error);
	/* A size of nothing stops the loader before it allocates. */
	if (check->status < 0)
		gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static uint64_t read_field(const uint8_t *content, size_t size, size_t offset, size_t bytes)
{
	uint64_t value = 0;

	while (offset + bytes <= size && bytes > 0)
		value = value << 8 | content[offset + --bytes];
	return value;
}

/* gdk-pixbuf does not notice missing rows, and leaves them undefined. */
static bool is_whole(const GdkPixbuf *pixbuf, const uint8_t *content, size_t size)
{
	const bool os2 = read_field(content, size, AT_HEADER_SIZE, 4) == OS2_HEADER_SIZE;
	const uint64_t depth = read_field(content, size, os2 ? AT_OS2_DEPTH : AT_DEPTH, 2);
	const uint64_t compression = os2 ? 0 : read_field(content, size, AT_COMPRESSION, 4);
	const uint64_t row_size = ((unsigned)gdk_pixbuf_get_width(pixbuf) * depth + 31) / 32 * 4;
	const uint64_t pixels_size =
		compression == COMPRESSION_RLE8 || compression == COMPRESSION_RLE4
			? read_field(content, size, AT_PIXELS_SIZE, 4)
			: row_size * (unsigned)gdk_pixbuf_get_height(pixbuf);

	return read_field(content, size, AT_PIXELS_START, 4) + pixels_size <= size;
}

static int load(GdkPixbufLoader *loader, const uint8_t *content, size_t size, struct error *error)
{
	struct size_check check = { .error = error };
	g_autoptr(GError) failure = NULL;
	bool good = true;

	g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &check);
	for (size_t done = 0; good && check.status == 0 && done < size; done += PIECE_BYTES)
		good = gdk_pixbuf_loader_write(loader, content + done,
		                               MIN(PIECE_BYTES, size - done), &failure);
	good = gdk_pixbuf_loader_close(loader, failure ? NULL : &failure) && good;

	if (check.status < 0)
		return check.status;
	if (!good || !gdk_pixbuf_loader_get_pixbuf(loader))
		return decode_refuse("BMP", failure ? failure->message : "no pixels", error);
	if (!is_whole(gdk_pixbuf_loader_get_pixbuf(loader), content, size))
		return decode_refuse("BMP", "the file ends early", error);
	return 0;
}

static int scale(const struct canvas *canvas, const GdkPixbuf *pixbuf, struct picture **picture,
                 struct error *error)
{
	const unsigned width = (unsigned)gdk_pixbuf_get_width(pixbuf);
	const unsigned height = (unsigned)gdk_pixbuf_get_height(pixbuf);
	const size_t stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf);
	const struct placement placement = placement_plan(canvas, width, height, EXIF_UPRIGHT);
	CLEANUP(scaler_freep)
	struct scaler *scaler =
		scaler_new(&placement, width, height, (unsigned)gdk_pixbuf_get_n_channels(pixbuf));

	if (!scaler)
		return error_no_memory(error);
	for (unsigned y = 0; y < height; y++)
		scaler_add_row(scaler, y, gdk_pixbuf_read_pixels(pixbuf) + y * stride);
	return scaler_finish(scaler, canvas_paper(canvas), picture, error);
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	g_autoptr(GError) failure = NULL;
	/* Naming the type keeps every other installed loader away from the file. */
	g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new_with_type("bmp", &failure);
	int r;

	if (!loader)
		return error_set(error, ELIBACC,
		                 "gdk-pixbuf cannot read BMP here (%s); convert the picture to PNG",
		                 failure->message);
	r = load(loader, content, size, error);
	return r < 0 ? r : scale(canvas, gdk_pixbuf_loader_get_pixbuf(loader), picture, error);
}

MODULE_DEFINE(draw);
