/* SPDX-License-Identifier: MIT */
#include "client/json.h"

#include <inttypes.h>

#include "common/mode.h"

bool json_add_integer(cJSON *object, const char *key, uint64_t value)
{
	char digits[24];

	snprintf(digits, sizeof(digits), "%" PRIu64, value);
	return cJSON_AddRawToObject(object, key, digits);
}

bool json_add_time(cJSON *object, const char *key, uint64_t time)
{
	if (time == 0)
		return cJSON_AddNullToObject(object, key);
	return json_add_integer(object, key, time / SECOND);
}

bool json_add_abilities(cJSON *object, const struct palette *palette, unsigned modes)
{
	cJSON *inks = cJSON_AddArrayToObject(object, "inks");
	cJSON *names = cJSON_AddArrayToObject(object, "modes");
	bool whole = inks && names;

	for (unsigned ink = 0; whole && ink < palette->count; ink++)
		whole = cJSON_AddItemToArray(inks, cJSON_CreateString(palette->inks[ink].name));
	for (unsigned mode = MODE_FULL; whole && mode > MODE_AUTO; mode--)
		if (modes & MODE_BIT(mode))
			whole = cJSON_AddItemToArray(names, cJSON_CreateString(mode_names[mode]));
	return whole;
}

cJSON *json_checked(cJSON *value, bool whole)
{
	if (whole)
		return value;
	cJSON_Delete(value);
	return NULL;
}

int json_print(cJSON *value, struct error *error)
{
	CLEANUP(freep) char *text = value ? cJSON_PrintUnformatted(value) : NULL;

	cJSON_Delete(value);
	if (!text)
		return error_no_memory(error);
	puts(text);
	return 0;
}
