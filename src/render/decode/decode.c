/* SPDX-License-Identifier: MIT */
/* Recognises a picture by its first bytes and hands it to its decoder. */
#include "render/decode/decode.h"

#include <string.h>

#include "common/text.h"
#include "render/module.h"

#define HEAD_SIZE 4096
#define QUOTE_MAX_BYTES 60
/* More than ends a sound file: padded EXIF has under 64 KiB, the largest blank WebP about 26. */
#define ZERO_TAIL_BYTES (64 * KIB)
#define FORMAT_NAMES "PNG, JPEG, GIF, BMP, WebP, HEIC, AVIF, TIFF, PBM, PGM, PPM, SVG or PDF"

struct format {
	const char *name;
	size_t offset;
	const char *magic; /* a space stands for any white space */
	/* With neither of these, the format is known only so that it can be refused by name. */
	int (*decode)(const struct canvas *canvas, FILE *file, struct picture **picture,
	              struct error *error);
	const char *module;
	bool has_pages;
	bool decodes_zeros; /* it is compressed, yet its library takes zeros for picture data */
};

static const struct format formats[] = {
	{ "PNG", 0, "\x89PNG", .decode = decode_png },
	{ "JPEG", 0, "\xff\xd8\xff", .decode = decode_jpeg },
	{ "GIF", 0, "GIF8", .decode = decode_gif },
	{ "BMP", 0, "BM", .module = "bmp" },
	{ "WebP", 8, "WEBP", .module = "webp", .decodes_zeros = true },
	{ "AVIF", 4, "ftypavi", .module = "heif", .decodes_zeros = true },
	{ "HEIC", 4, "ftyphe", .module = "heif", .decodes_zeros = true },
	{ "HEIC", 4, "ftypmif", .module = "heif", .decodes_zeros = true },
	{ "HEIC", 4, "ftypmsf", .module = "heif", .decodes_zeros = true },
	{ "TIFF", 0, "II*", .module = "tiff", .has_pages = true },
	{ "TIFF", 0, "II+", .module = "tiff", .has_pages = true },
	{ "TIFF", 0, "MM", .module = "tiff", .has_pages = true },
	{ "PBM", 0, "P1 ", .module = "pnm" },
	{ "PGM", 0, "P2 ", .module = "pnm" },
	{ "PPM", 0, "P3 ", .module = "pnm" },
	{ "PBM", 0, "P4 ", .module = "pnm" },
	{ "PGM", 0, "P5 ", .module = "pnm" },
	{ "PPM", 0, "P6 ", .module = "pnm" },
	{ "PAM", 0, "P7 ", .module = "pnm" },
	{ "video", 4, "ftyp", .module = NULL },
	{ "JPEG XL", 0, "\xff\x0a", .module = NULL },
	{ "JPEG XL", 4, "JXL ", .module = NULL },
	{ "gzip", 0, "\x1f\x8b", .module = NULL },
	{ "zip or office", 0, "PK\3\4", .module = NULL },
};

/* These two need not start at the first byte. */
static const struct format svg = { "SVG", .module = "svg" };
static const struct format pdf = { "PDF", .module = "pdf", .has_pages = true };

struct head {
	char bytes[HEAD_SIZE + 1]; /* ends with a NUL */
	size_t size;
};

static bool has_magic(const struct head *head, const struct format *format)
{
	const char *byte = head->bytes + format->offset;

	for (const char *magic = format->magic; *magic; magic++, byte++)
		if (*byte != *magic && !(*magic == ' ' && *byte && strchr("\t\r\n", *byte)))
			return false;
	return true;
}

/* Skips byte-order marks, white space and the zero bytes of UTF-16. */
static const char *first_character(const struct head *head)
{
	static const char skipped[] = "\xef\xbb\xbf\xfe\xff \t\r\n";
	size_t i = 0;

	while (i < head->size && memchr(skipped, head->bytes[i], sizeof(skipped)))
		i++;
	return head->bytes + i;
}

static const struct format *recognise(const struct head *head)
{
	if (*first_character(head) == '<')
		return &svg;
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (has_magic(head, &formats[i]))
			return &formats[i];
	return strstr(first_character(head), "%PDF") ? &pdf : NULL;
}

/* Judges by the first element, after any comments and declarations. */
static bool is_html(const char *text)
{
	static const char *const openers[] = { "html", "head", "body",   "title", "meta", "h1",
		                               "h2",   "p",    "script", "div",   "pre",  "br" };

	while (text && (strncmp(text, "<!", 2) == 0 || strncmp(text, "<?", 2) == 0)) {
		text = strstr(text, strncmp(text, "<!--", 4) == 0 ? "-->" : ">");
		text = text ? strchr(text, '<') : NULL;
	}
	for (size_t i = 0; text && i < ARRAY_SIZE(openers); i++)
		if (strcspn(text + 1, " \t\r\n/>") == strlen(openers[i]) &&
		    strncasecmp(text + 1, openers[i], strlen(openers[i])) == 0)
			return true;
	return false;
}

static int quote_length(const char *text, const char *stops)
{
	const size_t length = strcspn(text, stops);

	return (int)MIN_OF(length, QUOTE_MAX_BYTES);
}

static int refuse_html(const char *text, struct error *error)
{
	const char *title = strcasestr(text, "<title>");

	title = title ? title : strcasestr(text, "<h1>");
	title = title ? strchr(title, '>') + 1 : "";
	title += strspn(title, " \t\r\n");
	return error_set(
		error, EINVAL,
		"this is an HTML page%s%.*s%s, not a picture; a web server may have sent an error or login page, so check the address",
		*title ? " (\"" : "", quote_length(title, "<\r\n"), title, *title ? "\")" : "");
}

/* Servers also send their errors as JSON or plain text, and then the first line tells the cause. */
static int refuse_unknown(const struct head *head, struct error *error)
{
	const char *text = first_character(head);

	if (strlen(head->bytes) < head->size ||
	    text_character_length((const uint8_t *)text, strlen(text)) == 0)
		return error_set(error, EINVAL, "this is not a " FORMAT_NAMES " picture");
	return error_set(error, EINVAL,
	                 "this is not a " FORMAT_NAMES " picture, but text that starts \"%.*s\"",
	                 quote_length(text, "\r\n"), text);
}

static int check_format(const struct format *format, const struct canvas *canvas, size_t size,
                        struct error *error)
{
	const char *set = options_next_set(canvas->options, NULL);

	if (!format->decode && !format->module)
		return error_set(error, EINVAL, "this is a %s file; convert it to " FORMAT_NAMES,
		                 format->name);
	if (set && format != &svg)
		return error_set(
			error, EINVAL,
			"set: only an SVG has placeholders, and this is %s %s; leave out \"%.*s\"",
			format->name[0] == 'A' ? "an" : "a", format->name, (int)strcspn(set, "="),
			set);
	if (format == &svg && size > RENDER_SVG_MAX_BYTES)
		return error_set(
			error, EFBIG,
			"the SVG is too large; the limit is %zu MiB, so export it as a PNG",
			RENDER_SVG_MAX_BYTES / MIB);
	return format->has_pages ? 0 : decode_check_page(canvas, format->name, 1, error);
}

/* Some programs give a file its full size first, and then copy into it. */
static bool ends_in_zeros(const uint8_t *content, size_t size)
{
	size_t zeros = 0;

	while (zeros < size && content[size - 1 - zeros] == 0)
		zeros++;
	return zeros >= ZERO_TAIL_BYTES;
}

static int decode_in_module(const struct format *format, const struct canvas *canvas, FILE *file,
                            size_t size, struct picture **picture, struct error *error)
{
	CLEANUP(freep) uint8_t *content = calloc(1, size + 1);

	if (!content)
		return error_no_memory(error);
	size = fread(content, 1, size, file);
	if (format->decodes_zeros && ends_in_zeros(content, size))
		return decode_refuse(format->name, "its end is only zeros", error);
	return module_draw(format->module, canvas, content, size, picture, error);
}

int decode_image(const struct canvas *canvas, FILE *file, size_t size, struct picture **picture,
                 struct error *error)
{
	struct head head = { 0 };
	const struct format *format;
	int r;

	head.size = fread(head.bytes, 1, HEAD_SIZE, file);
	if (ferror(file) || fseek(file, -(long)head.size, SEEK_CUR) < 0)
		return error_set(error, EIO, "cannot read the picture: %s", strerror(errno));

	format = recognise(&head);
	if (!format)
		return refuse_unknown(&head, error);
	if (format == &svg && is_html(first_character(&head)))
		return refuse_html(first_character(&head), error);
	r = check_format(format, canvas, size, error);
	if (r < 0)
		return r;

	errno = 0;
	if (format->decode)
		return format->decode(canvas, file, picture, error);
	return decode_in_module(format, canvas, file, size, picture, error);
}
