/* SPDX-License-Identifier: MIT */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Where `path` is to be found: in the fake root, built in `buffer`, or unchanged. */
const char *preload_redirect(const char *path, char buffer[PATH_MAX]);

/* Whether `path` is a fake device's, there or not. Real ones are never reached. */
bool preload_is_device(const char *path);
dev_t preload_device_number(const char *path);

bool preload_owns(int fd);

/* These return as their namesakes do. */
int preload_open(const char *path);
int preload_ioctl(int fd, unsigned long request, void *argument);
int preload_close(int fd);
int preload_flock(int fd, int operation);
char *preload_realpath(const char *path);

/* Sleeps, unless the board agrees to move its clock on instead. */
void preload_pause(int64_t microseconds);
