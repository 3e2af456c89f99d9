/* SPDX-License-Identifier: MIT */
/*
 * The files of a folder, in the order in which `epdctl next` shows them.
 *
 * The order depends only on the names: it is the natural one, or with --shuffle that of a hash of
 * each name and the round's seed. So a name and a seed are a place in it, even after files have
 * come and gone.
 */
#pragma once

#include <stdbool.h>

#include "common/error.h"

#define ALBUM_MAX_FILES 200000

struct album_file {
	char *name;
	uint64_t rank; /* the hash, or 0 in natural order */
	bool skipped;
};

struct album {
	struct album_file *files;
	size_t count;
	uint64_t seed;
	bool backwards;
};

/* Start with a zeroed `album`, and finish it whether or not this succeeds. */
int album_read(struct album *album, const char *folder, struct error *error);
void album_finish(struct album *album);

/* A seed of 0 gives the natural order: 2.jpg before 10.jpg, whatever the case. */
void album_sort(struct album *album, uint64_t seed, bool backwards);

/* The index of the first file after `name`, which need not exist. `count` if there is none. */
size_t album_index_after(const struct album *album, const char *name);

/* Part of the saved place's format, so it must not change. */
uint64_t album_hash(uint64_t seed, const char *text);
