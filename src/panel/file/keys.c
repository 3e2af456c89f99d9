/* SPDX-License-Identifier: MIT */
/* The keys of a panel file, and how each value is read into the model. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "common/parse.h"
#include "common/suggest.h"
#include "panel/family/family.h"
#include "panel/file/file.h"

#define LONGEST_WAVEFORM (2 * MINUTE)
#define MIN_SIDE 16

/* A value on its way to a field of the model. */
struct setting {
	struct panel_file *file;
	void *field;
	char *value;
	uint64_t max;
};

/* Cuts a list at its spaces and commas. NULL after the last word. */
static char *next_word(char **list)
{
	*list += strspn(*list, " ,");
	if (!**list)
		return NULL;

	char *word = *list;

	*list += strcspn(word, " ,");
	if (**list)
		*(*list)++ = '\0';
	return word;
}

/* For a list of exactly `count` words. */
static int split(char *list, char **words, size_t count, const char *example, struct error *error)
{
	size_t found = 0;

	while (found < count && (words[found] = next_word(&list)))
		found++;
	if (found == count && !next_word(&list))
		return 0;
	error_set(error, EINVAL, "it takes %zu values, as in \"%s\"", count, example);
	return -EINVAL;
}

static int set_text(struct setting s, struct error *error)
{
	(void)error;
	*(const char **)s.field = s.value[0] ? s.value : NULL;
	return 0;
}

static int set_bool(struct setting s, struct error *error)
{
	return parse_bool(s.value, s.field, error);
}

static int set_number(struct setting s, struct error *error)
{
	return parse_unsigned(s.value, 0, (unsigned)s.max, s.field, error);
}

static int set_celsius(struct setting s, struct error *error)
{
	return parse_int(s.value, -60, 100, s.field, error);
}

static int parse_time(const char *text, uint64_t max, uint64_t *time, struct error *error)
{
	char limit[32];

	if (parse_duration(text, time, error) < 0)
		return -EINVAL;
	if (*time > max)
		return error_set(error, EINVAL, "\"%.32s\" is longer than %s", text,
		                 format_duration(limit, max));
	return 0;
}

static int set_time(struct setting s, struct error *error)
{
	return parse_time(strcasecmp(s.value, "none") == 0 ? "0" : s.value, s.max, s.field, error);
}

static int set_frequency(struct setting s, struct error *error)
{
	return parse_frequency(s.value, s.field, error);
}

static int set_turn(struct setting s, struct error *error)
{
	return parse_rotation(s.value, s.field, error);
}

static int set_names(struct setting s, struct error *error)
{
	const char **names =
		s.field == &s.file->model.aliases ? s.file->aliases : s.file->shared_names;
	char checked[NAME_MAX_LENGTH + 1];
	size_t count = 0;

	for (const char *word; (word = next_word(&s.value));) {
		if (count == PANEL_MAX_NAMES)
			return error_set(error, EINVAL, "it takes at most %d names",
			                 PANEL_MAX_NAMES);
		if (parse_name(word, checked, error) < 0)
			return -EINVAL;
		names[count++] = word;
	}
	return 0;
}

static int set_inky_ids(struct setting s, struct error *error)
{
	unsigned *ids = s.field;
	size_t count = 0;

	for (const char *word; (word = next_word(&s.value));) {
		if (count == PANEL_MAX_INKY_IDS)
			return error_set(error, EINVAL, "it takes at most %d ids",
			                 PANEL_MAX_INKY_IDS);
		if (parse_unsigned(word, 1, UINT8_MAX, &ids[count++], error) < 0)
			return -EINVAL;
	}
	return 0;
}

/* A factor comes in hundredths too. */
static int set_inches(struct setting s, struct error *error)
{
	if (strchr(s.value, '%') || parse_factor(s.value, 9900, s.field, error) < 0)
		return error_set(error, EINVAL, "\"%.32s\" is not a size such as 2.13", s.value);
	return 0;
}

static int set_basis(struct setting s, struct error *error)
{
	static const char *const words[] = { "trace",      "datasheet", "drivers",
		                             "one-source", "inference", NULL };

	for (const char *word; (word = next_word(&s.value));) {
		int bit = parse_choice(word, words, error);

		if (bit < 0)
			return bit;
		*(unsigned *)s.field |= 1U << bit;
	}
	return 0;
}

static int set_controller(struct setting s, struct error *error)
{
	struct panel_model *model = &s.file->model;

	model->chip = chip_find(s.value, error);
	if (!model->chip)
		return -EINVAL;
	model->controller = model->chip->name ? model->chip->name : model->chip->id;
	model->spi_max_hz = model->chip->max_hz;
	model->family_settings = calloc(1, MAX_OF(model->chip->family->settings_size, 1));
	return model->family_settings ? 0 : error_no_memory(error);
}

static int set_size(struct setting s, struct error *error)
{
	struct panel_model *model = &s.file->model;
	const char *width = strsep(&s.value, "xX");

	if (!s.value)
		return error_set(error, EINVAL, "\"%.32s\" is not a size such as 400x300", width);
	if (parse_unsigned(width, MIN_SIDE, FRAME_MAX_SIDE, &model->width, error) < 0 ||
	    parse_unsigned(s.value, MIN_SIDE, FRAME_MAX_SIDE, &model->height, error) < 0)
		return -EINVAL;
	if (model->width < model->height)
		return error_set(
			error, EINVAL,
			"give the long side first, and \"turn = 270\" if the controller's rows run along the short one");
	return 0;
}

static int set_inks(struct setting s, struct error *error)
{
	static const char *const names[] = { "mono",     "red",  "yellow", "four",
		                             "spectra6", "acep", "grey16", NULL };
	int index = parse_choice(s.value, names, error);

	if (index < 0)
		return index;
	s.file->model.palette = palette_find(names[index]);
	return 0;
}

static int set_board(struct setting s, struct error *error)
{
	struct wiring wiring = { 0 };

	s.file->model.board = s.value;
	return wiring_from_board(&wiring, s.value, NULL, error);
}

static int set_old_plane(struct setting s, struct error *error)
{
	int index = parse_choice(
		s.value, (const char *const[]){ "next", "shown", "zeros", "ones", NULL }, error);

	if (index < 0)
		return index;
	s.file->model.old_plane = (enum old_plane)index;
	return 0;
}

static int set_grey_codes(struct setting s, struct error *error)
{
	static const uint8_t white_to_black[] = { INK_WHITE, 3, 2, INK_BLACK };
	char *words[ARRAY_SIZE(white_to_black)];
	unsigned used = 0;

	if (split(s.value, words, ARRAY_SIZE(words), "00 10 01 11", error) < 0)
		return -EINVAL;
	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		int code = parse_choice(
			words[i], (const char *const[]){ "00", "01", "10", "11", NULL }, error);

		if (code < 0)
			return code;
		if (used & 1U << code)
			return error_set(error, EINVAL, "two levels have the code %s", words[i]);
		used |= 1U << code;
		s.file->model.grey_codes[white_to_black[i]] = (uint8_t)code;
	}
	return 0;
}

static int set_reset(struct setting s, struct error *error)
{
	struct reset_timing *reset = s.field;
	char *words[3];

	if (split(s.value, words, ARRAY_SIZE(words), "30ms 30ms 1", error) < 0 ||
	    parse_time(words[0], SECOND, &reset->low, error) < 0 ||
	    parse_time(words[1], SECOND, &reset->high, error) < 0)
		return -EINVAL;
	return parse_unsigned(words[2], 1, 3, &reset->pulses, error);
}

static int set_timed(struct setting s, struct error *error)
{
	struct fixed_waits *waits = s.field;
	char *words[3];

	if (split(s.value, words, ARRAY_SIZE(words), "1s 200ms 32s", error) < 0 ||
	    parse_time(words[0], 5 * SECOND, &waits->reset, error) < 0 ||
	    parse_time(words[1], 2 * SECOND, &waits->command, error) < 0)
		return -EINVAL;
	return parse_time(words[2], LONGEST_WAVEFORM, &waits->refresh, error);
}

#define FIELD(name) .offset = offsetof(struct panel_model, name)

static const struct key {
	const char *name;
	int (*set)(struct setting setting, struct error *error);
	size_t offset;
	uint64_t max;
	bool required;
	bool identity; /* it names this very panel, so one that includes its file does not get it */
} keys[] = {
	{ "aliases", set_names, FIELD(aliases), .identity = true },
	{ "shared-names", set_names, FIELD(shared_names), .identity = true },
	{ "former-name", set_text, FIELD(former_name), .identity = true },
	{ "tell", set_text, FIELD(tell), .identity = true },
	{ "inky-ids", set_inky_ids, FIELD(inky_ids), .identity = true },
	{ "confirmed", set_bool, FIELD(confirmed), .identity = true },
	{ "note", set_text, FIELD(note), .identity = true },
	{ "description", set_text, FIELD(description) },
	{ "inches", set_inches, FIELD(diagonal) },
	{ "source", set_text, FIELD(source) },
	{ "basis", set_basis, FIELD(basis) },
	{ "controller", set_controller, .required = true },
	{ "size", set_size, .required = true },
	{ "inks", set_inks, FIELD(palette) },
	{ "turn", set_turn, FIELD(turn) },
	{ "bottom-up", set_bool, FIELD(bottom_up) },
	{ "row-size", set_number, FIELD(row_size), .max = FRAME_MAX_SIDE },
	{ "zero-is-ink", set_bool, FIELD(zero_is_ink) },
	{ "old-plane", set_old_plane, FIELD(old_plane) },
	{ "grey-codes", set_grey_codes, FIELD(grey_codes) },
	{ "partial-window", set_bool, FIELD(partial_window) },
	{ "full-time", set_time, FIELD(waveform[MODE_FULL]), .max = LONGEST_WAVEFORM,
	  .required = true },
	{ "fast-time", set_time, FIELD(waveform[MODE_FAST]), .max = LONGEST_WAVEFORM },
	{ "partial-time", set_time, FIELD(waveform[MODE_PARTIAL]), .max = LONGEST_WAVEFORM },
	{ "grey-time", set_time, FIELD(waveform[MODE_GREY]), .max = LONGEST_WAVEFORM },
	{ "busy-timeout", set_time, FIELD(busy_timeout), .max = 5 * MINUTE },
	{ "min-interval", set_time, FIELD(min_interval), .max = DAY },
	{ "rest-required", set_bool, FIELD(rest_required) },
	{ "coldest", set_celsius, FIELD(min_celsius) },
	{ "warmest", set_celsius, FIELD(max_celsius) },
	{ "cold-below", set_celsius, FIELD(cold_below) },
	{ "board", set_board, FIELD(board) },
	{ "spi-speed", set_frequency, FIELD(spi_default_hz) },
	{ "command-gap", set_time, FIELD(command_gap), .max = SECOND },
	{ "reset", set_reset, FIELD(reset) },
	{ "timed", set_timed, FIELD(timed) },
};

static const struct key *find_key(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (strcmp(keys[i].name, name) == 0)
			return &keys[i];
	return NULL;
}

bool panel_key_is_identity(const char *name)
{
	const struct key *key = find_key(name);

	return key && key->identity;
}

const struct assignment *panel_key_given(const struct panel_file *file, const char *name)
{
	for (size_t i = 0; i < file->key_count; i++)
		if (strcmp(file->keys[i].key, name) == 0)
			return &file->keys[i];
	return NULL;
}

struct place panel_key_place(const struct panel_file *file, const char *name)
{
	const struct assignment *assignment = panel_key_given(file, name);

	return assignment ? assignment->place : (struct place){ file->paths[0], 0 };
}

static int apply(struct panel_file *file, const struct key *key, char *value, struct error *error)
{
	return key->set(
		(struct setting){ file, (char *)&file->model + key->offset, value, key->max },
		error);
}

void panel_apply_identity(struct panel_file *file)
{
	struct error ignored;

	for (size_t i = 0; i < file->key_count; i++)
		apply(file, find_key(file->keys[i].key), file->keys[i].value, &ignored);
}

static int apply_family_key(struct panel_model *model, const struct assignment *assignment,
                            struct error *error)
{
	const struct family_key *key = model->chip ? model->chip->family->keys : NULL;
	struct suggestion suggestion = { .typed = assignment->key };

	for (; key && key->name; key++) {
		if (strcmp(key->name, assignment->key) == 0)
			return key->set(model, assignment->value, error);
		suggestion_offer(&suggestion, key->name);
	}
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		suggestion_offer(&suggestion, keys[i].name);
	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "no such key; did you mean \"%s\"?",
		                 suggestion.best);
	return error_set(error, EINVAL, "no such key; epdd.panel(5) lists them");
}

/* The family's keys come last, once the controller is known. */
int panel_apply_keys(struct panel_file *file, struct error *error)
{
	for (int pass = 0; pass < 2; pass++) {
		for (size_t i = 0; i < file->key_count; i++) {
			const struct assignment *assignment = &file->keys[i];
			const struct key *key = find_key(assignment->key);
			int r = 0;

			if (pass == 0 && key)
				r = apply(file, key, assignment->value, error);
			else if (pass == 1 && !key)
				r = apply_family_key(&file->model, assignment, error);
			if (r < 0)
				return error_at(error, assignment->place, "%.64s: %s",
				                assignment->key, error->message);
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (keys[i].required && !panel_key_given(file, keys[i].name))
			return error_at(error, panel_key_place(file, keys[i].name),
			                "\"%s\" is missing", keys[i].name);
	return 0;
}
