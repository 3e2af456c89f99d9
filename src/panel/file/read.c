/* SPDX-License-Identifier: MIT */
/* The syntax of a panel file: keys, then scripts under headings, on top of what it includes. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "common/file.h"
#include "common/parse.h"
#include "common/text.h"
#include "panel/file/file.h"

const char *const script_headings[] = {
	"wake", "init",         "cold",      "sleep",     "partial",   "fast", "full",
	"grey", "partial-init", "fast-init", "full-init", "grey-init", NULL
};

/* One file of those that make a panel. */
struct reader {
	struct panel_file *file;
	struct place place;
	char *rest;
	bool has_format, has_keys;
	bool borrowed;         /* it is another panel's, so its names stay that panel's */
	struct script *script; /* under whose heading we are */
};

static const char *base_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

static char *trim(char *text)
{
	size_t length;

	text += strspn(text, " ");
	for (length = strlen(text); length > 0 && text[length - 1] == ' ';)
		text[--length] = '\0';
	return text;
}

/* Without its comment, and with plain spaces for tabs and for the no-break ones of web pages. */
static char *next_line(struct reader *reader)
{
	char *line = strsep(&reader->rest, "\n"), *out = line;

	if (!line)
		return NULL;
	reader->place.line++;
	for (const char *in = line; *in; in++) {
		const bool no_break = in[0] == '\xc2' && in[1] == '\xa0';

		if (*in == '#' && (out == line || out[-1] == ' '))
			break;
		in += no_break;
		*out++ = no_break || *in == '\t' ? ' ' : *in;
	}
	*out = '\0';
	return trim(line);
}

/* Never a pipe or a device, which could keep the daemon waiting. */
static int read_file(const char *path, uint8_t **data, size_t *size, struct error *error)
{
	CLEANUP(closep) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	struct stat status;

	if (fd < 0)
		return error_set(error, errno, "cannot read %s: %s", path, strerror(errno));
	if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode))
		return error_set(error, EINVAL, "%s is not a plain file", path);
	return file_read_fd(fd, path, PANEL_FILE_LIMIT, data, size, error);
}

/* As every installed file is. Decoding them all would double the time to list them. */
static bool is_plain_ascii(const uint8_t *data, size_t size)
{
	uint8_t bits = 0;

	for (size_t i = 0; i < size; i++)
		bits |= data[i];
	return bits < 0x80 && !memchr(data, 0, size) && !memchr(data, '\r', size);
}

static int decode(const uint8_t *data, size_t size, char **text, struct error *error)
{
	int r;

	if (is_plain_ascii(data, size)) {
		*text = strndup((const char *)data, size);
		return *text ? 0 : error_no_memory(error);
	}
	r = text_decode(data, size, NULL, text, error);
	/* Comments may be in any code page. Every byte is valid Latin-1, which gets them past. */
	if (r == -EINVAL && !memchr(data, 0, size))
		r = text_decode(data, size, "ISO-8859-1", text, error);
	return r;
}

static int reader_open(struct reader *reader, const char *path, const uint8_t *data, size_t size,
                       struct error *error)
{
	struct panel_file *file = reader->file;
	const size_t index = file->file_count;
	CLEANUP(freep) uint8_t *content = NULL;

	if (index == PANEL_MAX_FILES)
		return error_set(error, EINVAL,
		                 "a panel is made of at most %d files; do they include each other?",
		                 PANEL_MAX_FILES);
	if (!data && read_file(path, &content, &size, error) == 0)
		data = content;
	if (!data)
		return -EINVAL;
	file->paths[file->file_count++] = strdup(path);
	if (!file->paths[index])
		return error_no_memory(error);
	reader->place = (struct place){ file->paths[index], 0 };
	if (decode(data, size, &file->texts[index], error) < 0)
		return error_at(error, reader->place, "%s", error->message);
	reader->rest = file->texts[index];
	return 0;
}

/* A later file overrides an earlier one. */
static int assign(struct reader *reader, char *key, char *value, struct error *error)
{
	struct panel_file *file = reader->file;
	size_t i = 0;

	if (reader->borrowed && panel_key_is_identity(key))
		return 0;
	while (i < file->key_count && strcmp(file->keys[i].key, key) != 0)
		i++;
	if (i == PANEL_MAX_KEYS)
		return error_set(error, EINVAL, "there are more than %d keys", PANEL_MAX_KEYS);
	if (i < file->key_count && file->keys[i].place.path == reader->place.path)
		return error_set(error, EINVAL, "\"%s\" is already set on line %u", key,
		                 file->keys[i].place.line);
	text_make_printable(value);
	file->keys[i] = (struct assignment){ key, value, reader->place };
	file->key_count = MAX_OF(file->key_count, i + 1);
	return 0;
}

static int read_heading(struct reader *reader, char *line, struct error *error)
{
	char *end = strchr(line, ']');
	struct script *script;
	int role;

	if (!end || end[1])
		return error_set(error, EINVAL, "a heading must end with \"]\"");
	*end = '\0';
	role = parse_choice(trim(line + 1), script_headings, error);
	if (role < 0)
		return role;
	script = &reader->file->model.scripts[role];
	if (script->place.path == reader->place.path)
		return error_set(error, EINVAL, "[%s] is already given on line %u",
		                 script_headings[role], script->place.line);
	script_clear(script);
	*script = (struct script){ .given = true, .place = reader->place };
	reader->script = script;
	return 0;
}

static bool split_assignment(char *line, char **key, char **value)
{
	char *equals = strchr(line, '=');

	if (!equals)
		return false;
	*equals = '\0';
	*key = trim(line);
	*value = trim(equals + 1);
	for (char *c = *key; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	return true;
}

static int read_format(struct reader *reader, char *line, struct error *error)
{
	char *key, *value;
	unsigned format;

	if (!split_assignment(line, &key, &value) || strcmp(key, "format") != 0 ||
	    parse_unsigned(value, 1, UINT16_MAX, &format, error) < 0)
		return error_set(error, EINVAL, "a panel file must begin with \"format = %d\"",
		                 PANEL_FORMAT);
	if (format > PANEL_FORMAT)
		return error_set(error, EINVAL,
		                 "format %u needs a newer epdd; this one reads format %d", format,
		                 PANEL_FORMAT);
	reader->has_format = true;
	return 0;
}

/* Returns 1 for a line that includes a file, whose name goes to *include. */
static int read_line(struct reader *reader, char *line, const char **include, struct error *error)
{
	char *key, *value;

	if (!reader->has_format)
		return read_format(reader, line, error);
	if (line[0] == '[')
		return read_heading(reader, line, error);
	if (reader->script && strchr(line, '='))
		return error_set(error, EINVAL, "keys must come before the first [heading]");
	if (reader->script)
		return script_add_line(reader->script, line, reader->place, error);
	if (!split_assignment(line, &key, &value))
		return error_set(error, EINVAL,
		                 "\"%.64s\" is not \"key = value\"; start a comment with #", line);
	if (strcmp(key, "include") != 0) {
		reader->has_keys = true;
		return assign(reader, key, value, error);
	}
	if (reader->has_keys)
		return error_set(error, EINVAL, "\"include\" must come before the other keys");
	*include = value;
	return 1;
}

static bool same_file(const char *a, const char *b)
{
	struct stat first, second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

/*
 * Beside the file that asks, or else among the installed ones. So an installed panel never depends
 * on the owner's files, and an override can build on the file that it hides.
 */
static int find_include(const char *from, const char *name, char path[PATH_MAX],
                        struct error *error)
{
	const char *installed = panel_folders()[1];

	if (!name[0] || strchr(name, '/'))
		return error_set(error, EINVAL,
		                 "\"include\" takes the name of a file, with no folder");
	snprintf(path, PATH_MAX, "%.*s%s", (int)(base_name(from) - from), from, name);
	if (access(path, F_OK) == 0 && strcmp(base_name(from), name) != 0)
		return 0;
	snprintf(path, PATH_MAX, "%s/%s", installed, name);
	if (access(path, F_OK) == 0 && !same_file(path, from))
		return 0;
	return error_set(error, ENOENT, "there is no %.64s to include, beside this file or in %s",
	                 name, installed);
}

static int open_include(const struct reader *from, const char *name, struct reader *reader,
                        struct error *error)
{
	char path[PATH_MAX];
	int r = find_include(from->place.path, name, path, error);

	*reader = (struct reader){
		.file = from->file,
		.borrowed = strcmp(name, base_name(from->file->paths[0])) != 0,
	};
	return r < 0 ? r : reader_open(reader, path, NULL, 0, error);
}

/* FNV-1a, before the text is cut into lines. */
static void add_to_digest(struct reader *reader)
{
	uint64_t digest = reader->file->digest;

	for (const char *c = reader->rest; *c; c++)
		digest = (digest ^ (uint8_t)*c) * UINT64_C(0x100000001b3);
	reader->file->digest = digest;
}

/* The first of `stack` is open, and there is room for one more than reader_open() allows. */
static int read_all(struct reader *stack, struct error *error)
{
	for (size_t depth = 1; depth > 0;) {
		struct reader *reader = &stack[depth - 1];
		const char *include = NULL;
		char *line;
		int r;

		if (reader->place.line == 0)
			add_to_digest(reader);
		line = next_line(reader);
		if (!line && !reader->has_format)
			return error_at(error, (struct place){ reader->place.path, 0 },
			                "the file is empty");
		if (!line) {
			depth--;
			continue;
		}
		r = line[0] ? read_line(reader, line, &include, error) : 0;
		if (include)
			r = open_include(reader, include, &stack[depth++], error);
		if (r < 0)
			return error_at(error, reader->place, "%s", error->message);
	}
	return 0;
}

/* A panel has the name of its file. */
static struct panel_file *panel_file_new(const char *path)
{
	CLEANUP(panel_file_freep) struct panel_file *file = calloc(1, sizeof(*file));
	const char *name = base_name(path), *suffix = strrchr(name, '.');

	if (!file)
		return NULL;
	file->name =
		strndup(name, suffix && strcmp(suffix, PANEL_SUFFIX) == 0 ? (size_t)(suffix - name)
	                                                                  : NAME_MAX);
	file->model.name = file->name;
	file->model.aliases = file->aliases;
	file->model.shared_names = file->shared_names;
	return file->name ? TAKE(file) : NULL;
}

int panel_file_load(const char *path, const uint8_t *data, size_t size, struct panel_file **result,
                    struct error *error)
{
	CLEANUP(panel_file_freep) struct panel_file *file = panel_file_new(path);
	struct reader stack[PANEL_MAX_FILES + 1] = { { .file = file } };
	char name[NAME_MAX_LENGTH + 1];
	int r = file ? reader_open(stack, path, data, size, error) : error_no_memory(error);

	if (r < 0 || !file)
		return r;
	if (parse_name(file->name, name, error) < 0)
		return error_at(error, stack[0].place, "rename the file: %s", error->message);
	file->model.path = file->paths[0];
	r = read_all(stack, error);
	if (r == 0)
		r = panel_build_model(file, error);
	if (r == 0)
		*result = TAKE(file);
	return r;
}

struct panel_file *panel_file_skim(const char *path)
{
	CLEANUP(panel_file_freep) struct panel_file *file = panel_file_new(path);
	struct reader reader = { .file = file };
	char *line, *key, *value;
	struct error ignored;

	if (!file || reader_open(&reader, path, NULL, 0, &ignored) < 0)
		return NULL;
	while ((line = next_line(&reader)) && line[0] != '[')
		if (split_assignment(line, &key, &value) && panel_key_is_identity(key))
			assign(&reader, key, value, &ignored);
	panel_apply_identity(file);
	return TAKE(file);
}

void panel_file_free(struct panel_file *file)
{
	if (!file)
		return;
	for (size_t i = 0; i < file->file_count; i++) {
		free(file->paths[i]);
		free(file->texts[i]);
	}
	for (size_t i = 0; i < SCRIPT_COUNT; i++)
		script_clear(&file->model.scripts[i]);
	free(file->model.family_settings);
	free(file->name);
	free(file);
}
