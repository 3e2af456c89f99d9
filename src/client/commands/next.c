/* SPDX-License-Identifier: MIT */
/*
 * `epdctl next`. The place stays locked until the daemon has the picture, so calls that come
 * together each take one step, and their pictures arrive in order.
 */
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>

#include "client/album/album.h"
#include "client/album/place.h"
#include "client/commands/commands.h"
#include "client/commands/drawing.h"
#include "common/clock.h"
#include "common/text.h"

/* How often a round is shuffled again because it would start with the picture just shown. */
#define MAX_RESHUFFLES 40

struct slideshow {
	struct drawing drawing;
	char *folder;
	struct album album;
	struct place_file file;
	struct place start, place; /* where this call began, and where it is */
	bool shuffle, backwards;
};

static void slideshow_finish(struct slideshow *show)
{
	place_file_close(&show->file);
	album_finish(&show->album);
	free(show->folder);
	drawing_finish(&show->drawing);
}

/* A copy over SMB may set the size first. In a BMP, say, the hole would pass for black. */
static bool ends_in_hole(int fd)
{
	const off_t last = lseek(fd, -1, SEEK_END);
	const bool hole = last >= 0 && lseek(fd, last, SEEK_DATA) < 0 && errno == ENXIO;

	lseek(fd, 0, SEEK_SET);
	return hole;
}

static int open_picture(const char *path, const char *name, struct error *why)
{
	/* What browsers and sync programs call a file until it is whole. */
	static const char *const unfinished[] = { "*.part",       "*.partial",  "*.filepart",
		                                  "*.crdownload", "*.download", "*.tmp" };
	struct stat status;

	if (name[0] == '.')
		return error_set(why, EINVAL, "it is hidden");
	for (size_t i = 0; i < ARRAY_SIZE(unfinished); i++)
		if (fnmatch(unfinished[i], name, FNM_CASEFOLD) == 0)
			return error_set(why, EINVAL, "its name says that it is half-copied");
	if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
		return error_set(why, EINVAL, "it is %s",
		                 S_ISDIR(status.st_mode) ? "a folder" : "not a plain file");

	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	if (fd < 0)
		return error_set(why, EINVAL, "%s", strerror(errno));
	if (!ends_in_hole(fd))
		return fd;
	close(fd);
	return error_set(why, EINVAL, "it is half-copied: its end has not been written");
}

/* Returns 1 if the file is rendered, and 0 if it is skipped. */
static int try_file(struct slideshow *show, struct album_file *file, struct error *error)
{
	CLEANUP(freep) char *path = NULL;
	struct error why;

	if (file->skipped)
		return 0;
	if (asprintf(&path, "%s/%s", show->folder, file->name) < 0)
		return error_no_memory(error);

	CLEANUP(closep) int fd = open_picture(path, file->name, &why);
	if (fd >= 0) {
		/* Saved first, so that a picture that gets us killed does not stop the frame for
		 * good. */
		snprintf(show->place.name, sizeof(show->place.name), "%s", file->name);
		int r = place_save(&show->file, &show->place, error);
		if (r < 0)
			return r;
		if (drawing_render_picture(&show->drawing, fd, path, &why) >= 0)
			return 1;
	}
	file->skipped = true;
	error_set(&why, 0, "skipped %s: %s", file->name, why.message);
	report_warning(&show->drawing.report, why.message);
	return 0;
}

/* Tries the files from `index` on, but stops at the one called `stop`. Returns as try_file(). */
static int try_files(struct slideshow *show, size_t index, const char *stop, struct error *error)
{
	struct album *album = &show->album;
	int r = 0;

	for (; r == 0 && index < album->count && strcmp(album->files[index].name, stop) != 0;
	     index++)
		r = try_file(show, &album->files[index], error);
	return r;
}

static int try_rest_of_round(struct slideshow *show, struct error *error)
{
	if (!show->start.name[0] || show->shuffle != (show->start.seed != 0))
		return 0;
	album_sort(&show->album, show->start.seed, show->backwards);
	return try_files(show, album_index_after(&show->album, show->start.name), "", error);
}

static int try_round(struct slideshow *show, uint64_t seed, const char *stop, struct error *error)
{
	show->place.seed = seed;
	show->place.previous_seed = show->backwards ? 0 : show->start.seed;
	album_sort(&show->album, seed, show->backwards);
	return try_files(show, 0, stop, error);
}

static int try_new_round(struct slideshow *show, struct error *error)
{
	if (!show->shuffle)
		return try_round(show, 0, "", error);

	uint64_t seed = show->backwards ? show->start.previous_seed : 0;
	int r = seed ? try_round(show, seed, "", error) : 0;

	seed = show->start.seed ^ clock_us(CLOCK_REALTIME);
	for (unsigned i = 0; r == 0 && i <= MAX_RESHUFFLES; i++) {
		seed = album_hash(seed, "") | 1;
		r = try_round(show, seed, i < MAX_RESHUFFLES ? show->start.name : "", error);
	}
	return r;
}

static int send_next(struct slideshow *show, struct error *error)
{
	int r = try_rest_of_round(show, error);

	if (r == 0)
		r = try_new_round(show, error);
	if (r == 0)
		return error_set(error, EINVAL,
		                 "%s has no picture that can be drawn; put one there",
		                 show->folder);
	return r < 0 ? r : drawing_send(&show->drawing, error);
}

static int slideshow_open(struct slideshow *show, const char *folder, struct error *error)
{
	struct error warning = { "" };

	show->folder = realpath(folder, NULL);
	if (!show->folder)
		return error_set(error, EINVAL, "cannot read the folder %s: %s", folder,
		                 strerror(errno));

	int r = album_read(&show->album, show->folder, error);
	if (r >= 0)
		r = place_file_open(&show->file, show->folder, show->drawing.display, error);
	if (r < 0)
		return r;
	show->start = show->place = place_load(&show->file, &warning);
	report_warning(&show->drawing.report, warning.message);
	return 0;
}

int run_next(const struct invocation *invocation, struct error *error)
{
	CLEANUP(slideshow_finish)
	struct slideshow show = {
		.file = PLACE_FILE_CLOSED,
		.shuffle = invocation->flags[FLAG_SHUFFLE],
		.backwards = invocation->flags[FLAG_PREVIOUS],
	};
	struct error ignored;

	int r = drawing_start(&show.drawing, invocation, error);
	if (r >= 0)
		r = slideshow_open(&show, invocation->operands[0], error);
	if (r < 0)
		return r;
	r = send_next(&show, error);
	if (r < 0) {
		place_save(&show.file, &show.start, &ignored);
		return r;
	}
	place_file_close(&show.file);
	text_make_printable(show.place.name);
	show.drawing.report.file = show.place.name;
	return drawing_report(&show.drawing, error);
}
