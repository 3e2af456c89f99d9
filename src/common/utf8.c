/* SPDX-License-Identifier: MIT */
/* Which bytes are characters that D-Bus and a terminal accept. */
#include "common/utf8.h"

#include <stdbool.h>
#include <string.h>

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
