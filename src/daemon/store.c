/* SPDX-License-Identifier: MIT */
#include "daemon/store.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "common/file.h"
#include "common/log.h"
#include "daemon/state-format.h"
#include "daemon/timeline.h"

#define SET_ASIDE_MAX 9
#define MARK_SIZE 512

static const char *path_of(char path[PATH_MAX], const char *folder,
                           const struct display_config *config, const char *ending)
{
	snprintf(path, PATH_MAX, "%s/%s.%s", folder, config->name, ending);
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

static struct moment moment_now(void)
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

/* True only if the mark was there, for this glass, and is now gone for good. */
static bool take_clean_mark(const char *folder, const struct display_config *config)
{
	CLEANUP(closep) int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	CLEANUP(freep) uint8_t *found = NULL;
	char path[PATH_MAX], mark[MARK_SIZE];
	struct error ignored;
	size_t size = 0;

	path_of(path, folder, config, "clean");
	return fd >= 0 && file_read(path, MARK_SIZE, &found, &size, &ignored) == 0 &&
	       unlink(path) == 0 && fsync(fd) == 0 &&
	       strcmp((char *)found, glass_identity(mark, config)) == 0;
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

static int read_state(const char *path, const struct display_config *config, bool clean,
                      struct state *state, struct error *error)
{
	const struct rect area = view_area(&config->view, config->model);
	const struct moment now = moment_now();
	CLEANUP(freep) uint8_t *data = NULL;
	struct moment then;
	size_t size = 0;
	int r = file_read(path, STATE_MAX_BYTES, &data, &size, error);

	if (r == 0)
		r = state_decode(data, size, config->model, state, &then, error);
	if (r < 0)
		return r;
	state_resume(state, &then, &now, clean);

	const struct frame *base = state->scene.base;
	if (base->width == area.width && base->height == area.height)
		return 0;

	/* The panel is the same, so its history still holds; only the scene no longer fits. */
	error_set(error, EINVAL,
	          "its picture is %ux%u, but \"rotate\" and \"margin\" now give %ux%u", base->width,
	          base->height, area.width, area.height);
	set_aside(path, error->message);
	scene_finish(&state->scene);
	state->drawn = false;
	return scene_init(&state->scene, area.width, area.height);
}

int store_load(const char *folder, const struct display_config *config, struct state *state)
{
	char path[PATH_MAX];
	struct error error;

	if (folder) {
		int r = read_state(path_of(path, folder, config, "state"), config,
		                   take_clean_mark(folder, config), state, &error);

		if (r == 0 || r == -ENOMEM)
			return r;
		if (access(path, F_OK) == 0)
			set_aside(path, error.message);
	}
	return state_init(state, config->model, view_area(&config->view, config->model));
}

int store_save(const char *folder, const struct display_config *config, const struct state *state,
               bool clean, struct error *error)
{
	const struct moment now = moment_now();
	CLEANUP(freep) uint8_t *data = NULL;
	char path[PATH_MAX];
	size_t size = 0;
	int r = state_encode(state, config->model, &now, &data, &size);

	if (r < 0)
		return error_set(error, -r, "cannot encode the state: %s", strerror(-r));
	if (access(folder, F_OK) < 0)
		file_make_folder(folder);
	r = file_write(path_of(path, folder, config, "state"), data, size, true, error);
	if (r < 0 || !clean)
		return r;

	char buffer[MARK_SIZE];
	const char *mark = glass_identity(buffer, config);
	return file_write(path_of(path, folder, config, "clean"), mark, strlen(mark), true, error);
}
