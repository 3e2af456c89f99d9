/* SPDX-License-Identifier: MIT */
/* Recognises a picture by its first bytes and hands it to its decoder. */
#include "render/decode/decode.h"

#include <string.h>

#include "render/module.h"

#define HEAD_SIZE 256

struct format {
	const char *name;
	size_t offset;
	const char *magic;
	/* With neither of these, the format is known only so that it can be refused by name. */
	int (*decode)(const struct canvas *canvas, FILE *file, struct picture **picture,
	              struct error *error);
	const char *module;
};

static const struct format formats[] = {
	{ "PNG", 0, "\x89PNG", decode_png, NULL },
	{ "JPEG", 0, "\xff\xd8\xff", decode_jpeg, NULL },
	{ "GIF", 0, "GIF8", decode_gif, NULL },
	{ "BMP", 0, "BM", NULL, "bmp" },
	{ "WebP", 8, "WEBP", NULL, NULL },
	{ "AVIF", 4, "ftypavi", NULL, NULL },
	{ "HEIC or video", 4, "ftyp", NULL, NULL },
	{ "TIFF", 0, "II*", NULL, NULL },
	{ "TIFF", 0, "MM", NULL, NULL },
	{ "PDF", 0, "%PDF", NULL, NULL },
	{ "gzip", 0, "\x1f\x8b", NULL, NULL },
};

static const struct format svg = { "SVG", 0, NULL, NULL, "svg" };

/* Skips byte-order marks, white space and the zero bytes of UTF-16. */
static bool starts_like_xml(const uint8_t *head, size_t size)
{
	static const char skipped[] = "\xef\xbb\xbf\xfe\xff \t\r\n";
	size_t i = 0;

	while (i < size && memchr(skipped, head[i], sizeof(skipped)))
		i++;
	return i < size && head[i] == '<';
}

static const struct format *recognise(const uint8_t *head, size_t size)
{
	if (starts_like_xml(head, size))
		return &svg;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		const struct format *format = &formats[i];
		const size_t length = strlen(format->magic);

		if (size >= format->offset + length &&
		    memcmp(head + format->offset, format->magic, length) == 0)
			return format;
	}
	return NULL;
}

static int refuse_format(const struct format *format, struct error *error)
{
	if (format)
		return error_set(error, EINVAL,
		                 "this is a %s file; convert it to PNG, JPEG, BMP, GIF or SVG",
		                 format->name);
	return error_set(error, EINVAL, "this is not a PNG, JPEG, BMP, GIF or SVG picture");
}

static int decode_in_module(const struct format *format, const struct canvas *canvas, FILE *file,
                            size_t size, struct picture **picture, struct error *error)
{
	CLEANUP(freep) uint8_t *content = NULL;

	if (format == &svg && size > RENDER_SVG_MAX_BYTES)
		return error_set(
			error, EFBIG,
			"the SVG is too large; the limit is %zu MiB, so export it as a PNG",
			RENDER_SVG_MAX_BYTES / MIB);

	content = calloc(1, size + 1);
	if (!content)
		return error_no_memory(error);
	size = fread(content, 1, size, file);
	return module_draw(format->module, canvas, content, size, picture, error);
}

int decode_image(const struct canvas *canvas, FILE *file, size_t size, struct picture **picture,
                 struct error *error)
{
	const char *set = options_next_set(canvas->options, NULL);
	uint8_t head[HEAD_SIZE];
	const size_t head_size = fread(head, 1, sizeof(head), file);
	const struct format *format = recognise(head, head_size);

	if (ferror(file) || fseek(file, -(long)head_size, SEEK_CUR) < 0)
		return error_set(error, EIO, "cannot read the picture: %s", strerror(errno));
	if (!format || (!format->decode && !format->module))
		return refuse_format(format, error);
	if (set && format != &svg)
		return error_set(
			error, EINVAL,
			"set: only an SVG has placeholders, and this is a %s; leave out \"%.*s\"",
			format->name, (int)strcspn(set, "="), set);

	if (format->decode)
		return format->decode(canvas, file, picture, error);
	return decode_in_module(format, canvas, file, size, picture, error);
}
