/* SPDX-License-Identifier: MIT */
/*
 * The functions of libc that the fakes stand in for. Their symbols depend on the width of off_t and
 * time_t, and libgpiod may have chosen otherwise than we did. So this file is compiled for each
 * choice, and its definitions are weak for those names that come out the same.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>

#include "common/macros.h"
#include "preload.h"

#define STAND_IN __attribute__((weak, visibility("default")))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

STAND_IN int open(const char *path, int flags, ...)
{
	char buffer[PATH_MAX];
	mode_t mode = 0;
	va_list arguments;

	va_start(arguments, flags);
	if ((flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE)
		mode = va_arg(arguments, mode_t);
	va_end(arguments);
	if (preload_is_device(path))
		return preload_open(path);
	return openat(AT_FDCWD, preload_redirect(path, buffer), flags, mode);
}

STAND_IN int close(int fd)
{
	return preload_close(fd);
}

STAND_IN int flock(int fd, int operation)
{
	return preload_flock(fd, operation);
}

STAND_IN int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;

	va_start(arguments, request);

	void *argument = va_arg(arguments, void *);

	va_end(arguments);
	if (preload_owns(fd))
		return preload_ioctl(fd, request, argument);
	return (int)syscall(SYS_ioctl, fd, request, argument);
}

static int stat_as_device(const char *path, struct stat *status, int flags)
{
	char buffer[PATH_MAX];
	int r = fstatat(AT_FDCWD, preload_redirect(path, buffer), status, flags);

	if (r == 0 && preload_is_device(path) && S_ISREG(status->st_mode)) {
		status->st_mode = (status->st_mode & ~S_IFMT) | S_IFCHR;
		status->st_rdev = preload_device_number(path);
	}
	return r;
}

STAND_IN int stat(const char *path, struct stat *status)
{
	return stat_as_device(path, status, 0);
}

STAND_IN int lstat(const char *path, struct stat *status)
{
	return stat_as_device(path, status, AT_SYMLINK_NOFOLLOW);
}

STAND_IN int access(const char *path, int mode)
{
	char buffer[PATH_MAX];

	return faccessat(AT_FDCWD, preload_redirect(path, buffer), mode, 0);
}

STAND_IN char *realpath(const char *path, char *buffer)
{
	CLEANUP(freep) char *resolved = preload_realpath(path);

	if (!resolved || !buffer)
		return TAKE(resolved);
	snprintf(buffer, PATH_MAX, "%s", resolved);
	return buffer;
}

STAND_IN int scandir(const char *path, struct dirent ***entries,
                     int (*filter)(const struct dirent *),
                     int (*compare)(const struct dirent **, const struct dirent **))
{
	char buffer[PATH_MAX];

	return scandirat(AT_FDCWD, preload_redirect(path, buffer), entries, filter, compare);
}

STAND_IN int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                             struct timespec *left)
{
	struct timespec now = { 0 };

	(void)left;
	if (flags & TIMER_ABSTIME)
		clock_gettime(clock, &now);
	preload_pause((int64_t)(time->tv_sec - now.tv_sec) * 1000000 +
	              (time->tv_nsec - now.tv_nsec) / 1000);
	return 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
