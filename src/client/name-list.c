/* SPDX-License-Identifier: MIT */
/* Joins names with commas. */
#include "client/name-list.h"

#include <stdio.h>
#include <string.h>

#include "common/mode.h"

void name_list_add(struct name_list *list, const char *name)
{
	size_t used = strlen(list->text);

	snprintf(list->text + used, sizeof(list->text) - used, "%s%s", used ? ", " : "", name);
}

struct name_list name_list_of(const char *const *names)
{
	struct name_list list = { "" };

	for (; names && *names; names++)
		name_list_add(&list, *names);
	return list;
}

struct name_list name_list_of_inks(const struct palette *palette)
{
	struct name_list list = { "" };

	for (unsigned ink = 0; ink < palette->count; ink++)
		name_list_add(&list, palette->inks[ink].name);
	return list;
}

struct name_list name_list_of_modes(unsigned modes)
{
	struct name_list list = { "" };

	for (unsigned mode = MODE_FULL; mode > MODE_AUTO; mode--)
		if (modes & MODE_BIT(mode))
			name_list_add(&list, mode_names[mode]);
	return list;
}
