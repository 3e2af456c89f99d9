/* SPDX-License-Identifier: MIT */
#include "common/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <string.h>

static const char utf8_mark[] = "\xef\xbb\xbf";

size_t text_character_length(const uint8_t *text, size_t size)
{
	static const uint32_t least[] = { 0, 1, 0x80, 0x800, 0x10000 };

	if (size == 0 || (text[0] >= 0x80 && text[0] < 0xc0) || text[0] >= 0xf8)
		return 0;

	const size_t length = text[0] < 0x80 ? 1 : text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
	uint32_t code = length == 1 ? text[0] : text[0] & (0x7fU >> length);
	if (length > size)
		return 0;
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3fU);
	}

	const bool surrogate = code >= 0xd800 && code <= 0xdfff;
	const bool noncharacter = (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) == 0xfffe;
	return code < least[length] || code > 0x10ffff || surrogate || noncharacter ? 0 : length;
}

void text_make_printable(char *text)
{
	uint8_t *at = (uint8_t *)text;

	for (const uint8_t *end = at + strlen(text); at < end;) {
		size_t length = text_character_length(at, (size_t)(end - at));

		if (length == 0 || *at < ' ' || *at == 0x7f || (*at == 0xc2 && at[1] < 0xa0))
			*at++ = '?';
		else
			at += length;
	}
}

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

/* What the bytes are in, or NULL for UTF-8. A mark outranks the caller's word. */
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
		/* Files joined with cat carry a mark in the middle too. */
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
