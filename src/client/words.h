/* SPDX-License-Identifier: MIT */
/* Lists of names, for people to read. */
#pragma once

#include "common/palette.h"

struct words {
	char text[512];
};

/* Adds a word, after a comma if it is not the first. What does not fit is dropped. */
void words_add(struct words *words, const char *word);

/* `names` ends with NULL, or is NULL. */
struct words words_of_names(const char *const *names);

struct words words_of_inks(const struct palette *palette);

/* From MODE_BIT()s, strongest first. */
struct words words_of_modes(unsigned modes);
