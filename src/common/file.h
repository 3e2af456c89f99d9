/* SPDX-License-Identifier: MIT */
/* Whole files, folders, and where the helper programs are. */
#pragma once

#include <stdbool.h>

#include "common/error.h"

/*
 * Reads to the end, and adds a NUL that *size does not count. The caller frees *data.
 * Over `limit` bytes gives -EFBIG. `name` is for messages.
 */
int file_read_fd(int fd, const char *name, size_t limit, uint8_t **data, size_t *size,
                 struct error *error);
int file_read(const char *path, size_t limit, uint8_t **data, size_t *size, struct error *error);

int file_write_fd(int fd, const void *data, size_t size);

/*
 * Readers see the old file or the new one, never a part. With `durable` so does the disk after a
 * power cut. A symbolic link is followed, and a pipe or device is simply written to.
 */
int file_write(const char *path, const void *data, size_t size, bool durable, struct error *error);

/* Creates the folder and its parents, for their owner alone. A failure shows when it is used. */
void file_make_folder(const char *folder);

/* Creates the folder if need be, and returns a descriptor that locks it. -EWOULDBLOCK if in use. */
int file_lock_folder(const char *folder);

/*
 * The path of a helper program or module: `build_path` relative to the running program's folder
 * if that exists, so that a build tree uses its own, else the installed one. The caller frees it.
 */
char *file_find_helper(const char *build_path);
