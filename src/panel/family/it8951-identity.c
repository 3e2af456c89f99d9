/* SPDX-License-Identifier: MIT */
/* Matches the size and waveform name that an IT8951 reports with the panel files. */
#include "panel/family/it8951-identity.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "panel/family/family.h"

static void read_name(const unsigned *words, char name[IT8951_NAME_LENGTH + 1])
{
	for (size_t i = 0; i < IT8951_NAME_LENGTH; i++) {
		const unsigned letter = words[i / 2] >> i % 2 * 8 & 0xFF;

		if (letter == '\0' || letter == ' ')
			break;
		name[i] = (char)(letter < 0x80 && isgraph((int)letter) ? letter : '?');
	}
}

struct it8951_identity it8951_read_identity(const unsigned words[IT8951_INFO_WORDS])
{
	struct it8951_identity identity = { words[0], words[1], words[2], words[3], "" };

	read_name(words + 12, identity.waveform_name);
	return identity;
}

static bool has_size(const struct panel_model *model, const struct it8951_identity *identity)
{
	return model->chip->family == &family_it8951 && model->width == identity->width &&
	       model->height == identity->height;
}

static bool has_size_and_name(const struct panel_model *model,
                              const struct it8951_identity *identity)
{
	if (!has_size(model, identity) || !identity->waveform_name[0])
		return false;
	for (size_t i = 0; i < IT8951_MAX_NAMES; i++)
		if (strcmp(it8951_glass_of(model)->waveform_names[i], identity->waveform_name) == 0)
			return true;
	return false;
}

const struct panel_model *it8951_find_panel(const struct it8951_identity *identity,
                                            struct error *error)
{
	const struct panel_model *model, *sized = NULL;
	struct error candidates = { "" };
	unsigned count = 0;

	for (size_t i = 0; (model = panel_at(i)); i++) {
		if (has_size_and_name(model, identity))
			return model;
		if (!has_size(model, identity))
			continue;
		sized = model;
		error_set(&candidates, EINVAL, "%s%s%s", candidates.message, count++ ? " or " : "",
		          model->name);
	}
	if (count == 1)
		return sized;
	error_set(error, EPROTO, "the IT8951 reports %ux%u with waveforms \"%s\": %s%s",
	          identity->width, identity->height, identity->waveform_name,
	          count ? "by its size, \"panel\" must be "
	                : "no panel file has that size. See epdd.panel(5) to write one",
	          candidates.message);
	return NULL;
}

/* Firmware changes, so a name that no file lists does not count against the owner's choice. */
int it8951_check_panel(const struct panel_model *model, const struct it8951_identity *identity,
                       struct error *error)
{
	const struct panel_model *found;

	if (has_size_and_name(model, identity))
		return 0;
	found = it8951_find_panel(identity, error);
	if (has_size(model, identity) && !(found && has_size_and_name(found, identity)))
		return 0;
	if (!found)
		return -EPROTO;
	return error_set(
		error, EPROTO,
		"the IT8951 reports %ux%u with waveforms \"%s\", which is no %s: set \"panel = %s\"",
		identity->width, identity->height, identity->waveform_name, model->name,
		found->name);
}
