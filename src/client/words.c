/* SPDX-License-Identifier: MIT */
#include "client/words.h"

#include <stdio.h>
#include <string.h>

#include "common/mode.h"

void words_add(struct words *words, const char *word)
{
	size_t used = strlen(words->text);

	snprintf(words->text + used, sizeof(words->text) - used, "%s%s", used ? ", " : "", word);
}

struct words words_of_names(const char *const *names)
{
	struct words words = { "" };

	for (; names && *names; names++)
		words_add(&words, *names);
	return words;
}

struct words words_of_inks(const struct palette *palette)
{
	struct words words = { "" };

	for (unsigned ink = 0; ink < palette->count; ink++)
		words_add(&words, palette->inks[ink].name);
	return words;
}

struct words words_of_modes(unsigned modes)
{
	struct words words = { "" };

	for (unsigned mode = MODE_FULL; mode > MODE_AUTO; mode--)
		if (modes & MODE_BIT(mode))
			words_add(&words, mode_names[mode]);
	return words;
}
