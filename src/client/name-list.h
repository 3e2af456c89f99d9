/* SPDX-License-Identifier: MIT */
/* Lists of names, for people to read. */
#pragma once

#include "common/palette.h"

struct name_list {
	char text[512];
};

/* Adds a name, after a comma if it is not the first. What does not fit is dropped. */
void name_list_add(struct name_list *list, const char *name);

/* `names` ends with NULL, or is NULL. */
struct name_list name_list_of(const char *const *names);

struct name_list name_list_of_inks(const struct palette *palette);

/* From MODE_BIT()s, strongest first. */
struct name_list name_list_of_modes(unsigned modes);
