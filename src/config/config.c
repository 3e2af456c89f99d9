/* SPDX-License-Identifier: MIT */
/* Reads epdd.conf: its sections, and the checks that span keys or displays. */
#include "config/config.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "common/bus-names.h"
#include "common/file.h"
#include "common/ini-file.h"
#include "config/keys.h"
#include "panel/linux/sharing.h"

/* A section as it was written. Keys are applied afterwards, so their order does not matter. */
struct section {
	char name[NAME_MAX_LENGTH + 1];
	unsigned line;
	struct {
		unsigned line;
		char *value;
	} keys[CONFIG_KEY_COUNT];
};

struct sections {
	size_t count;
	struct section list[CONFIG_MAX_DISPLAYS];
};

static void sections_finish(struct sections *sections)
{
	for (size_t i = 0; i < sections->count; i++)
		for (unsigned key = 0; key < CONFIG_KEY_COUNT; key++)
			free(sections->list[i].keys[key].value);
}

static int read_heading(const char *heading, char name[NAME_MAX_LENGTH + 1], struct error *error)
{
	char kind[INI_FILE_SECTION_MAX + 1], word[INI_FILE_SECTION_MAX + 1] = "main", extra;
	const int words = sscanf(heading, "%48s %48s %c", kind, word, &extra);

	if (words < 1 || words > 2 || strcasecmp(kind, "display") != 0)
		return error_set(
			error, EINVAL,
			"unknown section [%s]; write [display NAME], with a name of one word",
			heading);
	if (strcasecmp(word, BUS_FIRST_DISPLAY) == 0)
		return error_set(error, EINVAL,
		                 "\"%s\" stands for the first display; choose another name", word);
	return parse_name(word, name, error);
}

static int open_section(struct sections *sections, const struct ini_entry *entry,
                        struct error *error)
{
	if (sections->count == CONFIG_MAX_DISPLAYS)
		return error_set(error, EINVAL, "more than the limit of %d displays",
		                 CONFIG_MAX_DISPLAYS);

	struct section *section = &sections->list[sections->count];
	int r = read_heading(entry->section, section->name, error);
	if (r < 0)
		return r;
	for (const struct section *other = sections->list; other < section; other++)
		if (strcasecmp(other->name, section->name) == 0)
			return error_set(error, EINVAL,
			                 "display \"%s\" is already on line %u; rename one",
			                 section->name, other->line);
	section->line = entry->line;
	sections->count++;
	return 0;
}

static int collect(const struct ini_entry *entry, void *context, struct error *error)
{
	struct sections *sections = context;

	if (!entry->key)
		return open_section(sections, entry, error);
	if (sections->count == 0)
		return error_set(error, EINVAL,
		                 "\"%s\" is in no section; put [display main] above it",
		                 entry->key);

	struct section *section = &sections->list[sections->count - 1];
	int key = config_key_find(entry->key, error);
	if (key < 0)
		return key;
	if (section->keys[key].value)
		return error_set(error, EINVAL, "\"%s\" is already set on line %u; remove one",
		                 entry->key, section->keys[key].line);
	section->keys[key].line = entry->line;
	section->keys[key].value = strdup(entry->value);
	return section->keys[key].value ? 0 : error_no_memory(error);
}

/* A panel file's path counts from the config's folder, as the daemon's own folder is arbitrary. */
static const char *locate_panel(const char *value, const char *config_path, char buffer[PATH_MAX])
{
	const char *slash = strrchr(config_path, '/');

	if (!slash || value[0] == '/' || !panel_name_is_path(value))
		return value;
	snprintf(buffer, PATH_MAX, "%.*s/%s", (int)(slash - config_path), config_path, value);
	return buffer;
}

/* Leaves the line at fault in *line. */
static int apply_section(const char *path, const struct section *section,
                         struct display_config *display, unsigned *line, struct error *error)
{
	char panel_path[PATH_MAX];

	*line = section->line;
	memcpy(display->name, section->name, sizeof(display->name));
	if (!section->keys[CONFIG_KEY_PANEL].value)
		return error_set(
			error, EINVAL,
			"display \"%s\" has no \"panel\"; \"epdctl panels\" lists the names",
			section->name);
	for (unsigned key = 0; key < CONFIG_KEY_COUNT; key++) {
		const char *value = section->keys[key].value;

		if (key == CONFIG_KEY_PANEL)
			value = locate_panel(value, path, panel_path);

		int r = value ? config_key_apply(display, key, value, error) : 0;
		if (r < 0) {
			*line = section->keys[key].line;
			return r;
		}
	}
	return config_keys_finish(display, error);
}

/* Checks a display against those before it. */
static int check_sharing(struct config *config, size_t index, struct footprint *footprints,
                         bool look, struct error *error)
{
	struct display_config *display = &config->displays[index];

	if (display->simulate != SIMULATE_NO || config->count == 1)
		return 0;
	footprint_find(&display->wiring, look, &footprints[index]);
	for (size_t i = 0; i < index; i++) {
		struct display_config *other = &config->displays[i];

		if (other->simulate != SIMULATE_NO)
			continue;

		int r = footprint_check_apart(&footprints[index], &footprints[i], other->name,
		                              error);
		if (r < 0)
			return r;
		if (footprint_takes_assumed_select(&footprints[index], &footprints[i]))
			display->wiring.lines[LINE_CS][0] = '\0';
		if (footprint_takes_assumed_select(&footprints[i], &footprints[index]))
			other->wiring.lines[LINE_CS][0] = '\0';
	}
	return 0;
}

static struct config *config_new(size_t count)
{
	struct config *config = calloc(1, sizeof(*config) + count * sizeof(config->displays[0]));

	if (config)
		config->count = count;
	return config;
}

/* With `look`, displays are compared by the devices that are there, and not only by spelling. */
static int parse(const char *path, const uint8_t *data, size_t size, bool look,
                 struct config **config, struct error *error)
{
	CLEANUP(sections_finish) struct sections sections = { 0 };
	struct footprint footprints[CONFIG_MAX_DISPLAYS];
	int r = ini_file_parse(path, data, size, collect, &sections, error);

	if (r < 0)
		return r;
	if (sections.count == 0)
		return error_set(error, EINVAL,
		                 "%s: no [display NAME] section; \"epdctl setup PANEL\" writes one",
		                 path);

	CLEANUP(freep) struct config *fresh = config_new(sections.count);
	if (!fresh)
		return error_no_memory(error);
	for (size_t i = 0; i < sections.count; i++) {
		unsigned line;

		r = apply_section(path, &sections.list[i], &fresh->displays[i], &line, error);
		if (r >= 0)
			r = check_sharing(fresh, i, footprints, look, error);
		if (r < 0)
			return error_set(error, -r, "%s:%u: %s", path, line, error->message);
	}
	*config = TAKE(fresh);
	return 0;
}

int config_parse(const char *path, const uint8_t *data, size_t size, struct config **config,
                 struct error *error)
{
	return parse(path, data, size, false, config, error);
}

int config_load_text(const char *path, const uint8_t *data, size_t size, struct config **config,
                     struct error *error)
{
	return parse(path, data, size, true, config, error);
}

int config_load(const char *path, struct config **config, struct error *error)
{
	CLEANUP(freep) uint8_t *data = NULL;
	size_t size = 0;
	int r = file_read(path, CONFIG_MAX_BYTES, &data, &size, error);

	if (r == -ENOENT)
		return error_set(error, ENOENT,
		                 "%s does not exist; \"epdctl setup PANEL\" writes it", path);
	return r < 0 ? r : config_load_text(path, data, size, config, error);
}

const struct display_config *config_find(const struct config *config, const char *name)
{
	for (size_t i = 0; i < config->count; i++)
		if (strcmp(config->displays[i].name, name) == 0)
			return &config->displays[i];
	return NULL;
}

int config_simulated(const char *panel, struct config **config, struct error *error)
{
	CLEANUP(freep) struct config *fresh = config_new(1);

	if (!fresh)
		return error_no_memory(error);
	fresh->displays[0] = (struct display_config){ .name = "main", .simulate = SIMULATE_YES };

	int r = config_key_apply(&fresh->displays[0], CONFIG_KEY_PANEL, panel, error);
	if (r == 0)
		r = config_keys_finish(&fresh->displays[0], error);
	if (r == 0)
		*config = TAKE(fresh);
	return r;
}

static bool same_wiring(const struct wiring *a, const struct wiring *b)
{
	for (unsigned role = 0; role < LINE_COUNT; role++)
		if (strcmp(a->lines[role], b->lines[role]) != 0)
			return false;
	return strcmp(a->spi, b->spi) == 0 && strcmp(a->gpiochip, b->gpiochip) == 0 &&
	       a->spi_hz == b->spi_hz && a->three_wire == b->three_wire && a->timed == b->timed &&
	       a->cs_optional == b->cs_optional && a->reset.low == b->reset.low &&
	       a->reset.pulses == b->reset.pulses;
}

static bool same_view(const struct view *a, const struct view *b)
{
	return a->rotate == b->rotate && a->mirror == b->mirror && a->top == b->top &&
	       a->right == b->right && a->bottom == b->bottom && a->left == b->left;
}

bool config_same_hardware(const struct display_config *a, const struct display_config *b)
{
	return a->model == b->model && same_wiring(&a->wiring, &b->wiring) &&
	       same_view(&a->view, &b->view) && a->simulate == b->simulate &&
	       strcmp(a->glass, b->glass) == 0 && a->busy_timeout == b->busy_timeout &&
	       a->vcom == b->vcom && a->temperature == b->temperature &&
	       strcmp(a->temperature_file, b->temperature_file) == 0;
}
