/* SPDX-License-Identifier: MIT */
/* The BMP and GIF module: gdk-pixbuf. Of an animation, it takes the first frame. */
#include <gdk-pixbuf/gdk-pixbuf.h>

#include "render/decode.h"
#include "render/module.h"
#include "render/scaler.h"

#define PIECE_BYTES (64 * KIB)

struct size_check {
	const char *format;
	int status;
	struct error *error;
};

static void on_size(GdkPixbufLoader *loader, int width, int height, gpointer data)
{
	struct size_check *check = data;

	check->status =
		decode_check_size(check->format, (unsigned)width, (unsigned)height, check->error);
	/* A size of nothing stops the loader before it allocates. */
	if (check->status < 0)
		gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static int load(GdkPixbufLoader *loader, const char *format, const uint8_t *content, size_t size,
                struct error *error)
{
	struct size_check check = { .format = format, .error = error };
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
		return decode_refuse(format, failure ? failure->message : "no pixels", error);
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
	const bool gif = content[0] == 'G';
	const char *format = gif ? "GIF" : "BMP";
	g_autoptr(GError) failure = NULL;
	/* Naming the type keeps every other installed loader away from the file. */
	g_autoptr(GdkPixbufLoader) loader =
		gdk_pixbuf_loader_new_with_type(gif ? "gif" : "bmp", &failure);
	int r;

	if (!loader)
		return error_set(error, ELIBACC,
		                 "gdk-pixbuf cannot read %s here (%s); convert the picture to PNG",
		                 format, failure->message);
	r = load(loader, format, content, size, error);
	return r < 0 ? r : scale(canvas, gdk_pixbuf_loader_get_pixbuf(loader), picture, error);
}

MODULE_DEFINE(draw);
