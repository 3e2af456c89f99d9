/* SPDX-License-Identifier: MIT */
/* The list of controller families, and finding a controller among them. */
#include <errno.h>
#include <strings.h>

#include "panel/family/family.h"
#include "panel/family/it8951.h"

const struct family *const families[] = {
	&family_solomon, &family_ultrachip, &family_packed, &family_it8951, NULL,
};

const struct chip *chip_find(const char *id, struct error *error)
{
	const char *separator = "";

	for (const struct family *const *family = families; *family; family++)
		for (const struct chip *chip = (*family)->chips; chip->id; chip++)
			if (strcasecmp(chip->id, id) == 0)
				return chip;

	error_set(error, EINVAL, "\"%.32s\" is none of ", id);
	for (const struct family *const *family = families; *family; family++) {
		for (const struct chip *chip = (*family)->chips; chip->id; chip++) {
			error_set(error, EINVAL, "%s%s%s", error->message, separator, chip->id);
			separator = ", ";
		}
	}
	return NULL;
}

bool chip_busy_level(const struct chip *chip)
{
	return chip->family->busy_level;
}
