/* SPDX-License-Identifier: MIT */
/* Builds and prints the values of --json. */
#include "client/json-output.h"

#include "common/mode.h"

json_t *json_of_fields(const struct json_field *fields)
{
	json_t *object = json_object();

	for (; fields->key; fields++) {
		if (json_object_set_new(object, fields->key, fields->value) < 0) {
			json_decref(object);
			object = NULL;
		}
	}
	return object;
}

json_t *json_of_time(uint64_t time)
{
	return time ? json_integer((json_int_t)(time / SECOND)) : json_null();
}

json_t *json_of_inks(const struct palette *palette)
{
	json_t *names = json_array();

	for (unsigned ink = 0; ink < palette->count; ink++)
		names = json_appended(names, json_string(palette->inks[ink].name));
	return names;
}

json_t *json_of_modes(unsigned modes)
{
	json_t *names = json_array();

	for (unsigned mode = MODE_FULL; mode > MODE_AUTO; mode--)
		if (modes & MODE_BIT(mode))
			names = json_appended(names, json_string(mode_names[mode]));
	return names;
}

json_t *json_appended(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

int json_print(json_t *value, struct error *error)
{
	CLEANUP(freep) char *text = json_dumps(value, JSON_COMPACT);

	json_decref(value);
	if (!text)
		return error_no_memory(error);
	puts(text);
	return 0;
}
