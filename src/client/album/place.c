/* SPDX-License-Identifier: MIT */
/*
 * Each place is the file STATE/next/HASH/place, where HASH is that of the display's name and the
 * folder's path. It holds "1 SEED PREVIOUS_SEED NAME": the format's version, two hexadecimal
 * numbers of 16 digits, and a file's name up to the end. The folder HASH is the lock.
 */
#include "client/album/place.h"

#include <errno.h>
#include <inttypes.h>
#include <pwd.h>
#include <string.h>

#include "client/album/album.h"
#include "common/file.h"

#define NAME_OFFSET (sizeof("1 0123456789abcdef 0123456789abcdef ") - 1)

/* The holder only renders and sends, which even a slow board does in less. */
#define LOCK_PATIENCE (5 * MINUTE)
#define LOCK_RETRY (20 * MSEC)

static const char *absolute_path_in(const char *variable)
{
	const char *value = getenv(variable);

	return value && value[0] == '/' ? value : NULL;
}

static int find_state_folder(char folder[PATH_MAX], struct error *error)
{
	const char *unit = absolute_path_in("STATE_DIRECTORY");
	const char *xdg = absolute_path_in("XDG_STATE_HOME");
	const char *home = absolute_path_in("HOME");
	const struct passwd *user = unit || xdg || home ? NULL : getpwuid(geteuid());

	if (unit)
		snprintf(folder, PATH_MAX, "%.*s", (int)strcspn(unit, ":"), unit);
	else if (xdg)
		snprintf(folder, PATH_MAX, "%s/epdd", xdg);
	else if (home || user)
		snprintf(folder, PATH_MAX, "%s/.local/state/epdd", home ? home : user->pw_dir);
	else
		return error_set(
			error, EIO,
			"there is no home folder in which to keep the place; set XDG_STATE_HOME");
	return 0;
}

int place_file_open(struct place_file *file, const char *folder, const char *display,
                    struct error *error)
{
	CLEANUP(freep) char *own = NULL;
	char state[PATH_MAX];

	int r = find_state_folder(state, error);
	if (r < 0)
		return r;
	if (asprintf(&own, "%s/next/%016" PRIx64, state,
	             album_hash(album_hash(0, display), folder)) < 0 ||
	    asprintf(&file->path, "%s/place", own) < 0)
		return error_no_memory(error);

	for (uint64_t waited = 0; (r = file_lock_folder(own)) == -EWOULDBLOCK;
	     waited += LOCK_RETRY) {
		if (waited >= LOCK_PATIENCE)
			return error_set(
				error, EIO,
				"another \"epdctl next\" has been busy with %s for 5 minutes; end it",
				folder);
		usleep(LOCK_RETRY);
	}
	if (r < 0)
		return error_set(
			error, EIO,
			"cannot keep the place in %s; make that folder writable, or set XDG_STATE_HOME",
			state);
	file->lock = r;
	return 0;
}

void place_file_close(struct place_file *file)
{
	closep(&file->lock);
	free(file->path);
	*file = (struct place_file)PLACE_FILE_CLOSED;
}

static bool parse_place(const char *text, struct place *place)
{
	char *end = NULL;

	if (strncmp(text, "1 ", 2) != 0)
		return false;
	place->seed = strtoull(text + 2, &end, 16);
	place->previous_seed = strtoull(end, &end, 16);
	if (*end != ' ' || end + 1 - text != NAME_OFFSET)
		return false;
	snprintf(place->name, sizeof(place->name), "%s", end + 1);
	return true;
}

struct place place_load(const struct place_file *file, struct error *warning)
{
	CLEANUP(freep) uint8_t *text = NULL;
	struct place place = { 0 };
	struct error ignored;
	size_t size = 0;

	int r = file_read(file->path, KIB, &text, &size, &ignored);
	if (r >= 0 && parse_place((const char *)text, &place))
		return place;
	if (r != -ENOENT)
		warning_add(warning, "%s is damaged, so the pictures start from the first",
		            file->path);
	return (struct place){ 0 };
}

int place_save(const struct place_file *file, const struct place *place, struct error *error)
{
	char text[NAME_OFFSET + sizeof(place->name)];

	snprintf(text, sizeof(text), "1 %016" PRIx64 " %016" PRIx64 " %s", place->seed,
	         place->previous_seed, place->name);
	/* Not its own errno, which could be taken for the daemon's refusal. */
	return file_write(file->path, text, strlen(text), true, error) < 0 ? -EIO : 0;
}
