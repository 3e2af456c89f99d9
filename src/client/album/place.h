/* SPDX-License-Identifier: MIT */
/* Where `epdctl next` has got to in one folder on one display, kept across reboots. */
#pragma once

#include <limits.h>

#include "common/error.h"

struct place {
	char name[NAME_MAX + 1]; /* the last picture; empty before the first */
	uint64_t seed;           /* of this round; 0 in natural order */
	uint64_t previous_seed;  /* of the round before, for --previous; 0 if unknown */
};

struct place_file {
	char *path;
	int lock;
};

#define PLACE_FILE_CLOSED                                                                          \
	{                                                                                          \
		.lock = -1                                                                         \
	}

/* Waits until no other process has it open. `folder` is absolute, `display` may be empty. */
int place_file_open(struct place_file *file, const char *folder, const char *display,
                    struct error *error);
void place_file_close(struct place_file *file);

/* A file that is missing or damaged gives the place before the first picture. */
struct place place_load(const struct place_file *file, struct error *warning);
int place_save(const struct place_file *file, const struct place *place, struct error *error);
