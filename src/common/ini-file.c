/* SPDX-License-Identifier: MIT */
/*
 * Reads INI files line by line. inih does not fit: it takes an indented line for a continuation,
 * keeps a trailing '#' comment in the value, and reports no section that is empty.
 */
#include "common/ini-file.h"

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "common/text.h"

struct reader {
	const char *section;
	unsigned line;
	bool legacy; /* not UTF-8, so what its bytes above 127 mean is unknown */
	int (*handle)(const struct ini_entry *entry, void *context, struct error *error);
	void *context;
};

/* Text pasted from a web page has no-break spaces where the page had indentation. */
static void plain_spaces(char *line)
{
	char *out = line;

	for (const char *in = line; *in; in++) {
		const bool no_break = strncmp(in, "\xc2\xa0", 2) == 0;

		in += no_break;
		*out++ = no_break || isspace((unsigned char)*in) ? ' ' : *in;
	}
	*out = '\0';
}

static char *trim(char *start, char *end)
{
	while (end > start && end[-1] == ' ')
		end--;
	*end = '\0';
	return start + strspn(start, " ");
}

/* Drops the comment, and the spaces at both ends. */
static char *strip_line(char *line)
{
	bool quoted = false;
	char *end;

	plain_spaces(line);
	line += strspn(line, " ");
	for (end = line; *end; end++) {
		if (!quoted && strchr("#;", *end) && (end == line || end[-1] == ' '))
			break;
		quoted ^= *end == '"';
	}
	return trim(line, end);
}

static int check_line(const char *line, bool legacy, struct error *error)
{
	const size_t length = strlen(line);

	for (size_t i = 0; legacy && i < length; i++)
		if (!isascii(line[i]))
			return error_set(
				error, EINVAL,
				"the line is in a legacy code page; save the file as UTF-8");
	if (length > INI_FILE_LINE_MAX)
		return error_set(error, EINVAL, "the line is longer than %d bytes",
		                 INI_FILE_LINE_MAX);
	if (line[0] == '[' && strchr(line, ']') != line + length - 1)
		return error_set(error, EINVAL, "a heading must end with \"]\"");
	if (line[0] == '[' && length > INI_FILE_SECTION_MAX + 2)
		return error_set(error, EINVAL, "the heading is longer than %d bytes",
		                 INI_FILE_SECTION_MAX);
	if (line[0] != '[' && length > 0 &&
	    (strcspn(line, "=:") == length || strchr("=:", line[0])))
		return error_set(error, EINVAL,
		                 "\"%.64s\" is not \"key = value\"; start a comment with #", line);
	return 0;
}

static char *unquote(char *value)
{
	const size_t length = strlen(value);

	if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0])
		return value;
	value[length - 1] = '\0';
	return value + 1;
}

static int read_line(struct reader *reader, char *line, struct error *error)
{
	struct ini_entry entry = { .line = reader->line, .value = "" };
	char *end = line + strlen(line);
	const int r = check_line(line, reader->legacy, error);

	if (r < 0 || end == line)
		return r;
	if (line[0] == '[') {
		end[-1] = '\0';
		reader->section = line + 1;
	} else {
		char *sign = line + strcspn(line, "=:");

		for (char *c = line; c < sign; c++)
			*c = (char)tolower((unsigned char)*c);
		entry.value = unquote(trim(sign + 1, end));
		entry.key = trim(line, sign);
	}
	entry.section = reader->section;
	return reader->handle(&entry, reader->context, error);
}

int ini_file_parse(const char *path, const uint8_t *data, size_t size,
                   int (*handle)(const struct ini_entry *entry, void *context, struct error *error),
                   void *context, struct error *error)
{
	CLEANUP(freep) char *text = NULL;
	int r = text_decode(data, size, NULL, &text, error);

	/* Comments may be in any code page. Every byte is valid Latin-1, which gets them past. */
	const bool legacy = r == -EINVAL && !memchr(data, 0, size);
	if (legacy)
		r = text_decode(data, size, "ISO-8859-1", &text, error);
	if (r < 0)
		return error_set(error, -r, "%s: %s", path, error->message);

	struct reader reader = {
		.section = "", .legacy = legacy, .handle = handle, .context = context
	};
	for (char *rest = text; rest;) {
		reader.line++;
		r = read_line(&reader, strip_line(strsep(&rest, "\n")), error);
		if (r < 0)
			return error_set(error, -r, "%s:%u: %s", path, reader.line, error->message);
	}
	return 0;
}
