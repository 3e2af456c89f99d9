/* SPDX-License-Identifier: MIT */
#include "common/ini-file.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdbool.h>
#include <string.h>

#include "common/text.h"

/* inih mentions a section only with a key in it, so this line is fed after each heading. */
#define SECTION_PROBE "=\n"

struct reader {
	char *rest;
	unsigned line;
	bool probe_next, probing;
	bool legacy; /* not UTF-8, so what its bytes above 127 mean is unknown */
	int (*handle)(const struct ini_entry *entry, void *context, struct error *error);
	void *context;
	struct error *error;
	int result;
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

/* inih would take an indented line for a continuation, and a trailing '#' for part of a value. */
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
	while (end > line && end[-1] == ' ')
		end--;
	*end = '\0';
	return line;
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

static char *next_line(char *buffer, int size, void *stream)
{
	struct reader *reader = stream;
	const char *line = SECTION_PROBE;

	reader->probing = reader->probe_next;
	if (reader->result < 0 || (!reader->probing && !reader->rest))
		return NULL;
	if (!reader->probing) {
		line = strip_line(strsep(&reader->rest, "\n"));
		reader->line++;
		reader->result = check_line(line, reader->legacy, reader->error);
	}
	reader->probe_next = line[0] == '[';
	snprintf(buffer, (size_t)size, "%s", line);
	return reader->result < 0 ? NULL : buffer;
}

static int on_pair(void *user, const char *section, const char *name, const char *value)
{
	struct reader *reader = user;
	char key[INI_FILE_LINE_MAX + 1], bare[INI_FILE_LINE_MAX + 1];
	const int length = (int)strlen(value);
	const bool quoted = length >= 2 && strchr("\"'", value[0]) && value[length - 1] == value[0];

	snprintf(key, sizeof(key), "%s", name);
	for (char *c = key; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	snprintf(bare, sizeof(bare), "%.*s", length - 2 * quoted, value + quoted);

	const struct ini_entry entry = { reader->line, section, reader->probing ? NULL : key,
		                         bare };
	reader->result = reader->handle(&entry, reader->context, reader->error);
	return reader->result >= 0;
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
		.rest = text, .legacy = legacy, .handle = handle, .context = context, .error = error
	};
	r = ini_parse_stream(next_line, &reader, on_pair, &reader);
	if (reader.result < 0)
		return error_set(error, -reader.result, "%s:%u: %s", path, reader.line,
		                 error->message);
	if (r != 0)
		return error_set(error, EINVAL,
		                 "%s: a line is neither a [heading] nor \"key = value\"", path);
	return 0;
}
