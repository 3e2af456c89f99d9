/* SPDX-License-Identifier: MIT */
/* Text as people save it, to clean UTF-8. Independent of the locale. */
#pragma once

#include "common/error.h"

/*
 * Accepts UTF-8, and UTF-16 or UTF-32 with a byte-order mark (UTF-16 also without, where its
 * zero bytes give it away). Drops the mark and turns CRLF and CR into LF. Other bytes are refused
 * with their line, unless `encoding` (an iconv name, or NULL) says what they are.
 * The caller frees *text.
 */
int text_decode(const uint8_t *data, size_t size, const char *encoding, char **text,
                struct error *error);

/* Length of the character at `text` if D-Bus would accept it in a string, else 0. */
size_t text_character_length(const uint8_t *text, size_t size);

/* Replaces control characters, and bytes that D-Bus would refuse, with '?'. */
void text_make_printable(char *text);
