/* SPDX-License-Identifier: MIT */
/* The PDF module: poppler, drawing one page straight at the final size. */
#include <poppler.h>
#include <string.h>

#include "render/decode/decode.h"
#include "render/glib-cleanup.h"
#include "render/module.h"
#include "render/surface.h"

#define PIXELS_A_POINT (SURFACE_DPI / 72)
/* Readers accept this much after a file's end mark. */
#define TAIL_BYTES 1024

struct sheet {
	PopplerPage *page;
	struct error *warning;
	bool warned;
};

/* poppler leaves out what it cannot draw, and says so only in its log. */
static void on_log(const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
	struct sheet *sheet = data;

	(void)domain;
	(void)level;
	if (strstr(message, "Missing language pack"))
		warning_add(
			sheet->warning,
			"some of the PDF's text is left out; install the Debian package poppler-data");
	else if (!sheet->warned && !g_str_has_prefix(message, "Syntax warning"))
		warning_add(sheet->warning, "part of the PDF's page may be missing (%.120s)",
		            message);
	else
		return;
	sheet->warned = true;
}

static int paint(cairo_t *cairo, void *data, struct error *error)
{
	struct sheet *sheet = data;
	const guint handler = g_log_set_handler("Poppler", G_LOG_LEVEL_MASK, on_log, sheet);

	(void)error;
	cairo_scale(cairo, PIXELS_A_POINT, PIXELS_A_POINT);
	poppler_page_render(sheet->page, cairo);
	g_log_remove_handler("Poppler", handler);

	/* A page is white paper, whatever the background beside it. */
	cairo_set_operator(cairo, CAIRO_OPERATOR_DEST_OVER);
	cairo_set_source_rgb(cairo, 1, 1, 1);
	cairo_paint(cairo);
	return 0;
}

/* poppler would piece together what there is of a download that broke off. */
static bool is_whole(const uint8_t *content, size_t size)
{
	size_t tail;

	while (size > 0 && (content[size - 1] == '\0' || g_ascii_isspace(content[size - 1])))
		size--;
	tail = MIN(size, TAIL_BYTES);
	return memmem(content + size - tail, tail, "%%EOF", strlen("%%EOF"));
}

static int open_document(const uint8_t *content, size_t size, PopplerDocument **document,
                         struct error *error)
{
	g_autoptr(GBytes) bytes = g_bytes_new_static(content, size);
	g_autoptr(GError) failure = NULL;

	if (!is_whole(content, size))
		return decode_refuse("PDF", "the file ends early", error);
	*document = poppler_document_new_from_bytes(bytes, NULL, &failure);
	if (*document)
		return 0;
	if (g_error_matches(failure, POPPLER_ERROR, POPPLER_ERROR_ENCRYPTED))
		return error_set(error, EINVAL,
		                 "the PDF needs a password; save a copy that has none");
	return decode_refuse("PDF", failure ? failure->message : "unreadable", error);
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(g_object_unrefp) PopplerDocument *document = NULL;
	CLEANUP(g_object_unrefp) PopplerPage *page = NULL;
	struct sheet sheet = { .warning = canvas->warning };
	struct drawing drawing = { .format = "PDF", .paint = paint, .data = &sheet };
	int r;

	r = open_document(content, size, &document, error);
	if (r == 0)
		r = decode_check_page(canvas, "PDF",
		                      (unsigned)poppler_document_get_n_pages(document), error);
	if (r < 0)
		return r;
	sheet.page = page = poppler_document_get_page(document, (int)canvas->options->page - 1);
	if (!page)
		return decode_refuse("PDF", "the page is unreadable", error);

	poppler_page_get_size(page, &drawing.width, &drawing.height);
	drawing.width *= PIXELS_A_POINT;
	drawing.height *= PIXELS_A_POINT;
	return surface_draw(canvas, &drawing, picture, error);
}

MODULE_DEFINE(.draw = draw);
