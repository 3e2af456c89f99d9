/* SPDX-License-Identifier: MIT */
/* Detects a text's encoding and converts it to UTF-8. */
#include "common/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <string.h>

static const char utf8_mark[] = "\xef\xbb\xbf";

static bool starts_with(const uint8_t *data, size_t size, const char *mark, size_t mark_size)
{
	return size >= mark_size && memcmp(data, mark, mark_size) == 0;
}

/* Spaces, digits and Latin letters put UTF-16's zero bytes all on one side. */
static const char *unmarked_utf16(const uint8_t *data, size_t size)
{
	size_t zeros[2] = { 0, 0 };

	if (size % 2 != 0)
		return NULL;
	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += data[i] == 0;
	if (zeros[1] > size / 8 && zeros[1] > 8 * zeros[0])
		return "UTF-16LE";
	if (zeros[0] > size / 8 && zeros[0] > 8 * zeros[1])
		return "UTF-16BE";
	return NULL;
}

/* What the bytes are in, or NULL for UTF-8. A byte-order mark overrides `stated`. */
static const char *detect_encoding(const uint8_t *data, size_t size, const char *stated)
{
	if (starts_with(data, size, utf8_mark, 3))
		return NULL;
	if (starts_with(data, size, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (starts_with(data, size, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (starts_with(data, size, "\xff\xfe", 2))
		return "UTF-16LE";
	if (starts_with(data, size, "\xfe\xff", 2))
		return "UTF-16BE";
	return stated ? stated : unmarked_utf16(data, size);
}

static int convert(const uint8_t *data, size_t *size, const char *encoding, uint8_t **utf8,
                   struct error *error)
{
	/* One byte of a code page can stand for several three-byte characters. */
	size_t left = *size, room = 12 * *size + 16;
	CLEANUP(freep) uint8_t *buffer = malloc(room);
	if (!buffer)
		return error_no_memory(error);

	iconv_t converter = iconv_open("UTF-8", encoding);
	if ((intptr_t)converter == -1)
		return error_set(error, EINVAL,
		                 "unknown encoding \"%s\"; \"iconv --list\" names them all",
		                 encoding);

	char *in = (char *)data, *out = (char *)buffer;
	const bool failed = iconv(converter, &in, &left, &out, &room) == (size_t)-1 ||
	                    iconv(converter, NULL, NULL, &out, &room) == (size_t)-1;
	iconv_close(converter);
	if (failed)
		return error_set(error, EINVAL,
		                 "the text is not valid %s at byte %zu; save it as UTF-8", encoding,
		                 *size - left + 1);
	*size = (size_t)(out - (char *)buffer);
	*utf8 = TAKE(buffer);
	return 0;
}

static int refuse_byte(uint8_t byte, unsigned line, struct error *error)
{
	if (byte == 0)
		return error_set(error, EINVAL,
		                 "line %u holds a zero byte, so this is not text; save it as UTF-8",
		                 line);
	return error_set(
		error, EINVAL,
		"line %u is not UTF-8 (byte 0x%02X), perhaps a legacy code page such as Windows-1252; save it as UTF-8",
		line, byte);
}

static int clean_utf8(const uint8_t *data, size_t size, char *out, struct error *error)
{
	unsigned line = 1;

	for (size_t i = 0, length; i < size; i += length) {
		length = text_character_length(data + i, size - i);
		if (length == 0)
			return refuse_byte(data[i], line, error);
		/* Files joined with cat carry a byte-order mark in the middle too. */
		if (starts_with(data + i, size - i, utf8_mark, 3) ||
		    starts_with(data + i, size - i, "\r\n", 2))
			continue;
		if (data[i] == '\r' || data[i] == '\n') {
			*out++ = '\n';
			line++;
		} else {
			out = mempcpy(out, data + i, length);
		}
	}
	*out = '\0';
	return 0;
}

int text_decode(const uint8_t *data, size_t size, const char *encoding, char **text,
                struct error *error)
{
	CLEANUP(freep) uint8_t *converted = NULL;
	int r;

	encoding = detect_encoding(data, size, encoding);
	if (encoding) {
		r = convert(data, &size, encoding, &converted, error);
		if (r < 0)
			return r;
	}

	CLEANUP(freep) char *clean = malloc(size + 1);
	if (!clean)
		return error_no_memory(error);
	r = clean_utf8(converted ? converted : data, size, clean, error);
	if (r == 0)
		*text = TAKE(clean);
	return r;
}
