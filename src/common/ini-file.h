/* SPDX-License-Identifier: MIT */
/* Config files as people save them: any encoding, line ending, indentation and trailing comment. */
#pragma once

#include "common/error.h"

/* In bytes. Comments and indentation do not count. */
#define INI_FILE_LINE_MAX 196
#define INI_FILE_SECTION_MAX 48

struct ini_entry {
	unsigned line;
	const char *section; /* empty before the first */
	const char *key;     /* in lower case; NULL for the line that opens a section */
	const char *value;   /* without any quotes around it */
};

/*
 * Calls `handle` for each section and key until it fails. A comment runs from a '#' or ';' that
 * starts a word to the end of the line. Messages gain "path:line: ".
 */
int ini_file_parse(const char *path, const uint8_t *data, size_t size,
                   int (*handle)(const struct ini_entry *entry, void *context, struct error *error),
                   void *context, struct error *error);
