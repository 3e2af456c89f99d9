/* SPDX-License-Identifier: MIT */
/* Rewrites a display's section line by line. */
#include "config/edit.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

#include "common/file.h"
#include "common/ini-file.h"
#include "common/text.h"
#include "config/config.h"

/* Where the changes go, by line number. */
struct places {
	const struct config_changes *changes;
	size_t display, sections;         /* the display's index, and the headings seen so far */
	unsigned old[CONFIG_CHANGES_MAX]; /* 0 for a key that the section lacks */
	unsigned last;                    /* the section's last key */
};

void config_changes_set(struct config_changes *changes, const char *key, const char *value)
{
	size_t i = 0;

	while (i < changes->count && strcmp(changes->list[i].key, key) != 0)
		i++;
	assert(i < CONFIG_CHANGES_MAX);
	changes->count = MAX_OF(changes->count, i + 1);
	changes->list[i].key = key;
	snprintf(changes->list[i].value, sizeof(changes->list[i].value), "%s", value ? value : "");
}

static int note_place(const struct ini_entry *entry, void *context, struct error *error)
{
	struct places *places = context;

	(void)error;
	places->sections += !entry->key;
	if (!entry->key || places->sections != places->display + 1)
		return 0;
	places->last = entry->line;
	for (size_t i = 0; i < places->changes->count; i++)
		if (strcmp(places->changes->list[i].key, entry->key) == 0)
			places->old[i] = entry->line;
	return 0;
}

static void write_line(FILE *out, const struct places *places, unsigned number, const char *line,
                       size_t length, const char *line_end)
{
	const struct config_changes *changes = places->changes;

	for (size_t i = 0; i < changes->count; i++)
		if (places->old[i] == number)
			fputc('#', out);
	fwrite(line, 1, length, out);
	fputs(line_end, out);
	for (size_t i = 0; i < changes->count; i++)
		if (changes->list[i].value[0] &&
		    number == (places->old[i] ? places->old[i] : places->last))
			fprintf(out, "%s = %s%s", changes->list[i].key, changes->list[i].value,
			        line_end);
}

static int rewrite(const char *text, const struct places *places, char **result, size_t *size)
{
	const char *line_end = strstr(text, "\r\n") ? "\r\n" : "\n";
	FILE *out = open_memstream(result, size);

	if (!out)
		return -ENOMEM;
	for (unsigned number = 1; *text; number++) {
		const size_t length = strcspn(text, "\r\n");

		write_line(out, places, number, text, length, line_end);
		text += length;
		text += *text == '\r';
		text += *text == '\n';
	}
	return fclose(out) == 0 ? 0 : -ENOMEM;
}

static int find_places(const char *path, const uint8_t *data, size_t size, const char *display,
                       struct places *places, struct error *error)
{
	CLEANUP(freep) struct config *config = NULL;
	int r = config_load_text(path, data, size, &config, error);

	if (r < 0)
		return r;

	const struct display_config *found = config_find(config, display);
	if (!found)
		return error_set(error, ENOENT, "%s has no [display %s]", path, display);
	places->display = (size_t)(found - config->displays);
	return ini_file_parse(path, data, size, note_place, places, error);
}

int config_edit(const char *path, const char *display, const struct config_changes *changes,
                struct error *error)
{
	CLEANUP(freep) uint8_t *data = NULL;
	CLEANUP(freep) char *decoded = NULL;
	CLEANUP(freep) char *edited = NULL;
	CLEANUP(freep) struct config *config = NULL;
	struct places places = { .changes = changes };
	size_t size = 0;

	int r = file_read(path, CONFIG_MAX_BYTES, &data, &size, error);
	if (r >= 0)
		r = find_places(path, data, size, display, &places, error);
	if (r >= 0 && memchr(data, 0, size))
		r = text_decode(data, size, NULL, &decoded, error);
	if (r < 0)
		return r;
	if (rewrite(decoded ? decoded : (const char *)data, &places, &edited, &size) < 0)
		return error_no_memory(error);
	r = config_load_text(path, (const uint8_t *)edited, size, &config, error);
	return r < 0 ? r : file_write(path, edited, size, true, error);
}
