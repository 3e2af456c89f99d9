/* SPDX-License-Identifier: MIT */
#include "daemon/store.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <systemd/sd-id128.h>

#include "common/file.h"
#include "common/log.h"
#include "daemon/state-format.h"
#include "daemon/timeline.h"

#define SET_ASIDE_MAX 9

static const char *path_of(char path[PATH_MAX], const char *folder,
                           const struct display_config *config, const char *ending)
{
	snprintf(path, PATH_MAX, "%s/%s.%s", folder, config->name, ending);
	return path;
}

/* A failure shows when the folder is used. */
static void make_folder(const char *folder)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/", folder);
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0750);
		*slash = '/';
	}
}

static int open_folder(const char *folder)
{
	return open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

int store_lock(const char *folder, struct error *error)
{
	make_folder(folder);

	int fd = open_folder(folder);
	if (fd < 0)
		return error_set(
			error, errno,
			"cannot use the state folder %s: %s; choose another with --state-dir",
			folder, strerror(errno));
	if (flock(fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
		close(fd);
		return error_set(
			error, EWOULDBLOCK,
			"another epdd is already running with the state folder %s; stop it first",
			folder);
	}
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

/* True only if the mark was there and is now gone for good. */
static bool take_clean_mark(const char *folder, const struct display_config *config)
{
	char path[PATH_MAX];
	CLEANUP(closep) int fd = open_folder(folder);

	return fd >= 0 && unlink(path_of(path, folder, config, "clean")) == 0 && fsync(fd) == 0;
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
		make_folder(folder);
	r = file_write(path_of(path, folder, config, "state"), data, size, true, error);
	if (r == 0 && clean)
		r = file_write(path_of(path, folder, config, "clean"), "", 0, true, error);
	return r;
}
