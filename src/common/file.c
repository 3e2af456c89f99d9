/* SPDX-License-Identifier: MIT */
/* Reads files within a limit, and replaces them atomically. */
#include "common/file.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

static int refuse_size(const char *name, size_t limit, struct error *error)
{
	const bool mebibytes = limit >= MIB;

	return error_set(error, EFBIG, "%s is over the limit of %zu %s; use a smaller one", name,
	                 limit / (mebibytes ? MIB : KIB), mebibytes ? "MiB" : "KiB");
}

int file_read_fd(int fd, const char *name, size_t limit, uint8_t **data, size_t *size,
                 struct error *error)
{
	CLEANUP(freep) uint8_t *buffer = NULL;
	size_t used = 0, capacity = 0, first_capacity = 4 * KIB;
	struct stat status;

	if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
		const off_t left = status.st_size - lseek(fd, 0, SEEK_CUR);

		if (left > (off_t)MAX_OF(limit, first_capacity))
			return refuse_size(name, limit, error);
		if (left > 0)
			first_capacity = MAX_OF(first_capacity, (size_t)left + 1);
	}
	for (ssize_t count = 1; count != 0;) {
		if (used == capacity) {
			assert(limit + 1 > 0);
			capacity = MIN_OF(MAX_OF(first_capacity, 2 * capacity), limit + 1);
			uint8_t *larger = realloc(buffer, capacity);
			if (!larger)
				return error_no_memory(error);
			buffer = larger;
		}
		count = TEMP_FAILURE_RETRY(read(fd, buffer + used, capacity - used));
		if (count < 0)
			return error_set(error, errno, "cannot read %s: %s", name, strerror(errno));
		used += (size_t)count;
		if (used > limit)
			return refuse_size(name, limit, error);
	}
	buffer[used] = 0;
	*data = TAKE(buffer);
	*size = used;
	return 0;
}

int file_read(const char *path, size_t limit, uint8_t **data, size_t *size, struct error *error)
{
	CLEANUP(closep) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return error_set(error, errno, "cannot open %s: %s", path, strerror(errno));
	return file_read_fd(fd, path, limit, data, size, error);
}

int file_write_fd(int fd, const void *data, size_t size)
{
	for (const uint8_t *rest = data; size > 0;) {
		ssize_t count = TEMP_FAILURE_RETRY(write(fd, rest, size));

		if (count < 0)
			return -errno;
		rest += count;
		size -= (size_t)count;
	}
	return 0;
}

static int write_in_place(const char *path, const void *data, size_t size)
{
	CLEANUP(closep) int fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);

	return fd < 0 ? -errno : file_write_fd(fd, data, size);
}

static int sync_folder_of(char *path)
{
	CLEANUP(closep) int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd < 0 || fsync(fd) < 0 ? -errno : 0;
}

/* The temporary file's name is fixed, so that kills in mid-write leave at most one behind. */
static int replace(const char *path, const struct stat *old, const void *data, size_t size,
                   bool durable)
{
	char draft[PATH_MAX];

	if (snprintf(draft, sizeof(draft), "%s.epdd-new", path) >= (int)sizeof(draft))
		return -ENAMETOOLONG;
	unlink(draft);

	CLEANUP(closep) int fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (fd < 0)
		return -errno;
	if (old)
		fchmod(fd, old->st_mode & 0777);

	int r = file_write_fd(fd, data, size);
	if (r == 0 && ((durable && fsync(fd) < 0) || rename(draft, path) < 0))
		r = -errno;
	if (r < 0) {
		unlink(draft);
		return r;
	}
	return durable ? sync_folder_of(draft) : 0;
}

int file_write(const char *path, const void *data, size_t size, bool durable, struct error *error)
{
	struct stat old;
	const bool exists = stat(path, &old) == 0;
	CLEANUP(freep) char *target = exists ? realpath(path, NULL) : NULL;
	int r = exists && (!S_ISREG(old.st_mode) || !target)
	                ? write_in_place(path, data, size)
	                : replace(target ? target : path, exists ? &old : NULL, data, size,
	                          durable);

	return r < 0 ? error_set(error, -r, "cannot write %s: %s", path, strerror(-r)) : 0;
}

void file_make_folder(const char *folder)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/", folder);
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0700);
		*slash = '/';
	}
}

int file_lock_folder(const char *folder)
{
	file_make_folder(folder);

	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	if (flock(fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
		close(fd);
		return -EWOULDBLOCK;
	}
	return fd;
}

char *file_find_helper(const char *build_path)
{
	CLEANUP(freep) char *program = realpath("/proc/self/exe", NULL);
	const char *slash = strrchr(build_path, '/');
	char *path;

	if (program && asprintf(&path, "%s/%s", dirname(program), build_path) >= 0) {
		if (access(path, F_OK) == 0)
			return path;
		free(path);
	}
	return asprintf(&path, "%s/%s", EPDD_HELPER_DIR, slash ? slash + 1 : build_path) < 0 ? NULL
	                                                                                     : path;
}
