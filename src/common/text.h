/* SPDX-License-Identifier: MIT */
/* Text as people save it, to clean UTF-8. Independent of the locale. */
#pragma once

#include "common/error.h"
#include "common/utf8.h"

/*
 * Accepts UTF-8, and UTF-16 or UTF-32 with a byte-order mark (UTF-16 also without, where its
 * zero bytes give it away). Drops the mark and turns CRLF and CR into LF. Other bytes are refused
 * with their line, unless `encoding` (an iconv name, or NULL) says what they are.
 * The caller frees *text.
 */
int text_decode(const uint8_t *data, size_t size, const char *encoding, char **text,
                struct error *error);
