/* SPDX-License-Identifier: MIT */
/* Reading one panel file, with what it includes, into a model: see epdd.panel(5). */
#pragma once

#include "panel/model.h"

#define PANEL_SUFFIX ".panel"
#define PANEL_FORMAT 1
#define PANEL_FILE_LIMIT (64 * KIB)
#define PANEL_MAX_FILES 8
#define PANEL_MAX_KEYS 64
#define PANEL_MAX_NAMES 16

struct assignment {
	char *key, *value; /* in one of the texts */
	struct place place;
};

/* Owns all that the model points to. */
struct panel_file {
	struct panel_model model, with_greys;
	struct panel_file *next; /* among those that the catalogue keeps */

	char *paths[PANEL_MAX_FILES], *texts[PANEL_MAX_FILES];
	size_t file_count;
	uint64_t digest; /* of the texts */
	char *name;

	struct assignment keys[PANEL_MAX_KEYS];
	size_t key_count;
	const char *aliases[PANEL_MAX_NAMES + 1], *shared_names[PANEL_MAX_NAMES + 1];
};

/* `data` is NULL, or stands in for the file's content. Messages begin with file and line. */
int panel_file_load(const char *path, const uint8_t *data, size_t size, struct panel_file **result,
                    struct error *error);
void panel_file_free(struct panel_file *file);
DEFINE_CLEANUP(struct panel_file *, panel_file_free)

/* Reads only the names and what tells them apart, and overlooks any damage. NULL if unreadable. */
struct panel_file *panel_file_skim(const char *path);

/* The steps of loading that have files of their own. */
bool panel_key_is_identity(const char *key);
int panel_build_model(struct panel_file *file, struct error *error);
int panel_apply_keys(struct panel_file *file, struct error *error);
void panel_apply_identity(struct panel_file *file);
int panel_check_scripts(const struct panel_model *model, struct error *error);

/* NULL if the file does not set the key. */
const struct assignment *panel_key_given(const struct panel_file *file, const char *name);
/* Where a key is set, or else the file as a whole. */
struct place panel_key_place(const struct panel_file *file, const char *name);

/* The heading of each script that a file may give, by enum script_role, then NULL. */
extern const char *const script_headings[];

/* Where panel files are looked for: the owner's folder, then the installed one, then NULL. */
const char *const *panel_folders(void);
