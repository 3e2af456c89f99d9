/* SPDX-License-Identifier: MIT */
/* Finds panel files, and keeps the models that were read from them. */
#include "panel/file/catalogue.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <strings.h>

#include "common/log.h"

static char installed_folder[PATH_MAX];

/* A program in a build tree, under its src or tests, finds a link to the source's panels there. */
static void find_installed_folder(void)
{
	char program[PATH_MAX] = "", *slash;

	if (readlink("/proc/self/exe", program, sizeof(program) - 32) < 0)
		program[0] = '\0';
	while ((slash = strrchr(program, '/'))) {
		const bool in_tree = strcmp(slash, "/src") == 0 || strcmp(slash, "/tests") == 0;

		*slash = '\0';
		if (!in_tree)
			continue;
		snprintf(slash, 32, "/src/panel/panels");
		if (realpath(program, installed_folder))
			return;
		*slash = '\0';
	}
	snprintf(installed_folder, sizeof(installed_folder), "%s", EPDD_PANEL_DIR);
}

const char *const *panel_folders(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	static _Thread_local const char *folders[3];
	const char *own = secure_getenv("EPDD_PANELS");

	pthread_once(&once, find_installed_folder);
	folders[0] = own && own[0] ? own : EPDD_CONFIG_DIR "/panels";
	folders[1] = installed_folder;
	return folders;
}

const struct catalogue_entry *catalogue_entry(const struct catalogue *catalogue, const char *name)
{
	for (size_t i = 0; i < catalogue->count; i++)
		if (strcasecmp(catalogue->entries[i].name, name) == 0)
			return &catalogue->entries[i];
	return NULL;
}

/* Editors keep their lock and swap files under names that begin with a dot. */
static int is_panel_file(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && suffix && strcmp(suffix, PANEL_SUFFIX) == 0;
}

static int add_entry(struct catalogue *catalogue, const char *folder, const char *file,
                     struct error *error)
{
	struct catalogue_entry entry = { 0 };

	if (catalogue->count == CATALOGUE_MAX_FILES)
		return error_set(error, E2BIG,
		                 "there are more than %d panel files; remove some from %s",
		                 CATALOGUE_MAX_FILES, panel_folders()[0]);
	entry.name = strndup(file, strlen(file) - strlen(PANEL_SUFFIX));
	if (!entry.name || asprintf(&entry.path, "%s/%s", folder, file) < 0) {
		free(entry.name);
		return error_no_memory(error);
	}
	catalogue->entries[catalogue->count++] = entry;
	return 0;
}

static int add_folder(struct catalogue *catalogue, const char *folder, struct error *error)
{
	struct dirent **files = NULL;
	int count = scandir(folder, &files, is_panel_file, versionsort), r = 0;

	/* To pass over an unreadable folder would quietly undo the owner's overrides. */
	if (count < 0 && errno != ENOENT)
		return error_set(error, errno, "cannot read the panels in %s: %s", folder,
		                 strerror(errno));
	for (int i = 0; i < count; i++) {
		if (r == 0)
			r = add_entry(catalogue, folder, files[i]->d_name, error);
		free(files[i]);
	}
	free(files);
	return r;
}

int catalogue_open(struct catalogue *catalogue, struct error *error)
{
	int r = 0;

	*catalogue =
		(struct catalogue){ calloc(CATALOGUE_MAX_FILES, sizeof(*catalogue->entries)), 0 };
	if (!catalogue->entries)
		return error_no_memory(error);
	for (const char *const *folder = panel_folders(); r == 0 && *folder; folder++)
		r = add_folder(catalogue, *folder, error);
	if (r == 0 && catalogue->count == 0)
		return error_set(error, ENOENT,
		                 "there are no panel files in %s; install epdd again",
		                 installed_folder);
	return r;
}

void catalogue_close(struct catalogue *catalogue)
{
	for (size_t i = 0; i < catalogue->count; i++) {
		free(catalogue->entries[i].path);
		free(catalogue->entries[i].name);
		panel_file_free(catalogue->entries[i].header);
	}
	free(catalogue->entries);
}

void catalogue_skim(struct catalogue *catalogue)
{
	for (size_t i = 0; i < catalogue->count; i++)
		catalogue->entries[i].header = panel_file_skim(catalogue->entries[i].path);
}

/* Models are never freed, as anything may still point to one. The same text gives the same one. */
static const struct panel_model *load(const char *path, struct error *error)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	static struct panel_file *kept;
	CLEANUP(panel_file_freep) struct panel_file *file = NULL;
	struct panel_file *known;

	if (panel_file_load(path, NULL, 0, &file, error) < 0)
		return NULL;
	pthread_mutex_lock(&lock);
	for (known = kept; known; known = known->next)
		if (known->digest == file->digest && strcmp(known->model.path, path) == 0)
			break;
	if (!known) {
		file->next = kept;
		known = kept = TAKE(file);
	}
	pthread_mutex_unlock(&lock);
	return &known->model;
}

bool panel_name_is_path(const char *name)
{
	const char *suffix = strrchr(name, '.');

	return strchr(name, '/') || (suffix && strcmp(suffix, PANEL_SUFFIX) == 0);
}

const struct panel_model *panel_find(const char *name, struct error *error)
{
	CLEANUP(catalogue_close) struct catalogue catalogue = { 0 };
	const struct catalogue_entry *entry;

	if (panel_name_is_path(name))
		return load(name, error);
	if (catalogue_open(&catalogue, error) < 0)
		return NULL;
	entry = catalogue_resolve(&catalogue, name, error);
	return entry ? load(entry->path, error) : NULL;
}

static const struct panel_model *all[CATALOGUE_MAX_FILES];
static size_t all_count;

static int by_size_then_name(const void *a, const void *b)
{
	const struct panel_model *first = *(const struct panel_model *const *)a;
	const struct panel_model *second = *(const struct panel_model *const *)b;

	if (first->diagonal != second->diagonal)
		return first->diagonal < second->diagonal ? -1 : 1;
	return strverscmp(first->name, second->name);
}

static void load_all(void)
{
	CLEANUP(catalogue_close) struct catalogue catalogue = { 0 };
	struct error error;

	if (catalogue_open(&catalogue, &error) < 0)
		log_warning("%s", error.message);
	for (size_t i = 0; i < catalogue.count; i++) {
		/* An owner's file hides the installed one of its name. */
		if (catalogue_entry(&catalogue, catalogue.entries[i].name) != &catalogue.entries[i])
			continue;
		all[all_count] = load(catalogue.entries[i].path, &error);
		if (all[all_count])
			all_count++;
		else
			log_warning("%s", error.message);
	}
	qsort(all, all_count, sizeof(const struct panel_model *), by_size_then_name);
}

size_t panel_count(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, load_all);
	return all_count;
}

const struct panel_model *panel_at(size_t index)
{
	return index < panel_count() ? all[index] : NULL;
}

const struct panel_model *panel_for_inky_id(unsigned id)
{
	for (size_t i = 0; id != 0 && i < panel_count(); i++)
		for (size_t k = 0; k < PANEL_MAX_INKY_IDS; k++)
			if (all[i]->inky_ids[k] == id)
				return all[i];
	return NULL;
}
