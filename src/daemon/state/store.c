/* SPDX-License-Identifier: MIT */
/* Keeps a display's state on the disk, writing as little as it can. */
#include "daemon/state/store.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-id128.h>

#include "common/file.h"
#include "common/log.h"
#include "daemon/timeline.h"

#define SET_ASIDE_MAX 9
#define MARK_SIZE 512

static const char *path_of(char path[PATH_MAX], const struct store *store, const char *ending)
{
	snprintf(path, PATH_MAX, "%s/%s.%s", store->folder, store->config->name, ending);
	return path;
}

int store_lock(const char *folder, struct error *error)
{
	const int fd = file_lock_folder(folder);

	if (fd == -EWOULDBLOCK)
		return error_set(
			error, -fd,
			"another epdd is already running with the state folder %s; stop it first",
			folder);
	if (fd < 0)
		return error_set(
			error, -fd,
			"cannot use the state folder %s: %s; choose another with --state-dir",
			folder, strerror(-fd));
	return fd;
}

struct moment moment_now(void)
{
	struct moment now = { .timeline = timeline_now(), .wall = clock_us(CLOCK_REALTIME) };
	sd_id128_t boot;

	/* With no boot id, a random one makes every start count as a new boot. */
	if (sd_id128_get_boot(&boot) >= 0 || sd_id128_randomize(&boot) >= 0)
		memcpy(now.boot_id, boot.bytes, sizeof(now.boot_id));
	return now;
}

/* Which glass a clean mark speaks of. */
static const char *glass_identity(char mark[MARK_SIZE], const struct display_config *config)
{
	const struct wiring *wiring = &config->wiring;

	if (config->simulate)
		return "simulated\n";
	snprintf(mark, MARK_SIZE, "%s busy=%s\n", wiring->spi, wiring->lines[LINE_BUSY]);
	return mark;
}

static bool sync_folder(const struct store *store)
{
	CLEANUP(closep) int fd = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd >= 0 && fsync(fd) == 0;
}

/* True only if the mark was there, for this glass, and is now gone for good. */
static bool take_clean_mark(const struct store *store)
{
	CLEANUP(freep) uint8_t *found = NULL;
	char path[PATH_MAX], mark[MARK_SIZE];
	struct error ignored;
	size_t size = 0;

	path_of(path, store, "clean");
	return file_read(path, MARK_SIZE, &found, &size, &ignored) == 0 && unlink(path) == 0 &&
	       sync_folder(store) &&
	       strcmp((char *)found, glass_identity(mark, store->config)) == 0;
}

void store_drop_clean_marks(const char *folder)
{
	DIR *listing = folder ? opendir(folder) : NULL;

	if (!listing)
		return;
	for (const struct dirent *entry; (entry = readdir(listing));)
		if (fnmatch("*.clean", entry->d_name, 0) == 0)
			unlinkat(dirfd(listing), entry->d_name, 0);
	closedir(listing);
}

static void set_aside(const char *path, const char *why)
{
	char aside[PATH_MAX + 16];

	for (int number = 1; number <= SET_ASIDE_MAX; number++) {
		snprintf(aside, sizeof(aside), "%s.aside-%d", path, number);
		if (access(aside, F_OK) < 0)
			break;
	}
	if (rename(path, aside) < 0)
		log_warning("ignoring %s: %s; the glass is left alone until someone draws", path,
		            why);
	else
		log_warning(
			"%s was set aside as %s: %s; the glass is left alone until someone draws",
			path, aside, why);
}

static uint64_t new_scene_id(void)
{
	sd_id128_t random;

	return sd_id128_randomize(&random) >= 0 ? random.qwords[0] : clock_us(CLOCK_REALTIME);
}

static int read_state(struct store *store, const char *path, bool clean, struct state *state,
                      struct error *error)
{
	const struct moment now = moment_now();
	CLEANUP(freep) uint8_t *data = NULL;
	size_t size = 0;
	int r = file_read(path, STATE_MAX_BYTES, &data, &size, error);

	if (r == 0)
		r = state_decode(data, size, store->config->model, &store->file, error);
	if (r == 0)
		r = state_copy(state, &store->file.state);
	if (r == 0)
		r = state_resume(state, store->config, &store->file.saved_at, &now, clean);
	if (r == 0 && (state->scene.base->width > state->scene.area.width ||
	               state->scene.base->height > state->scene.area.height))
		log_info(
			"%s: the picture was drawn for another \"rotate\" or \"margin\"; showing what fits",
			store->config->name);
	return r;
}

/* The glass may show something newer, which the scene must not paint over unasked. */
static void distrust_scene(const char *path, struct state *state)
{
	log_warning(
		"%s may lack the last drawings, as the disk could not be written; the glass is left alone until someone draws",
		path);
	state->standing = SCENE_OUTDATED;
	/* They may have been put off or removed since, and would bring the old scene with them. */
	scene_drop_pending(&state->scene);
	state->scene_id = new_scene_id();
}

int store_open(struct store *store, const char *folder, const struct display_config *config,
               struct state *state)
{
	char path[PATH_MAX];
	struct error error;

	*store = (struct store){ .folder = folder, .config = config };
	if (!folder)
		return state_init(state, config, new_scene_id());

	const bool outdated = access(path_of(path, store, "state"), F_OK) < 0;
	if (outdated)
		path_of(path, store, "state.outdated");

	int r = read_state(store, path, take_clean_mark(store) && !outdated, state, &error);
	/* A disk that turned read-only could not even rename the file. */
	if (r == 0 && (outdated || access(folder, W_OK) < 0))
		distrust_scene(path, state);
	if (r == 0 || r == -ENOMEM)
		return r;
	if (access(path, F_OK) == 0)
		set_aside(path, error.message);
	return state_init(state, config, new_scene_id());
}

void store_close(struct store *store)
{
	state_finish(&store->file.state);
}

/* A descriptor to append to, unless the file is due for rewriting or is not as we left it. */
static int open_to_append(const struct state_file *file, const char *path)
{
	struct stat status;

	if (file->size == 0 || file->size - file->first_size > STORE_MAX_APPENDED_BYTES)
		return -1;

	const int fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
	if (fd < 0 || (fstat(fd, &status) == 0 && (size_t)status.st_size == file->size))
		return fd;
	close(fd);
	return -1;
}

/*
 * Drawings and the start of a refresh are synced. The rest can wait for the kernel: without it, a
 * start after a power cut only counts a refresh less and rests a little longer.
 */
static int append(struct state_file *file, int fd, const struct state *state, const uint8_t *data,
                  size_t size)
{
	const bool sync = state->drawings != file->state.drawings || state->refreshing;
	int r = file_write_fd(fd, data, size);

	if (r == 0 && sync && fdatasync(fd) < 0)
		r = -errno;
	file->size += size;
	if (sync)
		file->synced_size = file->size;
	return r;
}

static int write_state(struct store *store, const char *path, const struct state *state, bool whole,
                       struct error *error)
{
	struct state_file *file = &store->file;
	CLEANUP(closep) int fd = whole ? -1 : open_to_append(file, path);
	CLEANUP(freep) uint8_t *data = NULL;
	const struct moment now = moment_now();
	size_t size = 0;
	int r = state_encode(state, store->config->model, &now, fd < 0 ? NULL : file, &data, &size);

	if (r == 0 && fd >= 0)
		r = append(file, fd, state, data, size);
	if (r < 0)
		return error_set(error, -r, "cannot write %s: %s", path, strerror(-r));
	log_debug("%s: %s %zu bytes of state", store->config->name, fd < 0 ? "writing" : "appended",
	          size);
	if (fd >= 0)
		return 0;
	if (access(store->folder, F_OK) < 0)
		file_make_folder(store->folder);
	file->size = file->first_size = file->synced_size = size;
	return file_write(path, data, size, true, error);
}

int store_save(struct store *store, struct state *state, bool clean, struct error *error)
{
	char path[PATH_MAX], outdated[PATH_MAX], buffer[MARK_SIZE];
	/* After a clean stop the file is one record, so that any damage to it shows. */
	int r = write_state(store, path_of(path, store, "state"), state, clean, error);

	path_of(outdated, store, "state.outdated");
	if (r < 0) {
		store->file.size = 0;
		if (state->drawings != store->file.state.drawings &&
		    (rename(path, outdated) == 0 || unlink(path) == 0))
			sync_folder(store);
		state_finish(state);
		return r;
	}
	if (store->file.size == store->file.first_size)
		unlink(outdated);
	state_finish(&store->file.state);
	store->file.state = *state;
	*state = (struct state){ 0 };
	if (!clean)
		return 0;

	const char *mark = glass_identity(buffer, store->config);
	return file_write(path_of(path, store, "clean"), mark, strlen(mark), true, error);
}
