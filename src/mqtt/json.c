/* SPDX-License-Identifier: MIT */
/* Reads D-Bus values into Jansson values, and members out of JSON objects. */
#include "mqtt/json.h"

#include <stdbool.h>

static json_t *read_basic(sd_bus_message *message, char type)
{
	union {
		const char *string;
		int32_t signed32;
		uint32_t unsigned32;
		uint64_t unsigned64;
	} value;

	if (sd_bus_message_read_basic(message, type, &value) <= 0)
		return NULL;
	switch (type) {
	case SD_BUS_TYPE_STRING:
	case SD_BUS_TYPE_OBJECT_PATH:
		return json_string(value.string);
	case SD_BUS_TYPE_BOOLEAN:
		return json_boolean(value.signed32);
	case SD_BUS_TYPE_INT32:
		return json_integer(value.signed32);
	case SD_BUS_TYPE_UINT32:
		return json_integer(value.unsigned32);
	case SD_BUS_TYPE_UINT64:
		return json_integer((json_int_t)value.unsigned64);
	default:
		return json_null();
	}
}

static json_t *read_items(sd_bus_message *message, bool dictionary)
{
	CLEANUP(json_decrefp) json_t *items = dictionary ? json_object() : json_array();

	while (sd_bus_message_at_end(message, false) == 0) {
		CLEANUP(json_decrefp) json_t *item = json_from_bus(message);
		const char *key = json_string_value(json_array_get(item, 0));

		if (dictionary ? json_object_set(items, key, json_array_get(item, 1))
		               : json_array_append(items, item))
			return NULL;
	}
	return TAKE(items);
}

json_t *json_from_bus(sd_bus_message *message)
{
	CLEANUP(json_decrefp) json_t *value = NULL;
	const char *contents = NULL;
	char type;

	if (sd_bus_message_peek_type(message, &type, &contents) <= 0)
		return NULL;
	if (!contents)
		return read_basic(message, type);

	if (sd_bus_message_enter_container(message, type, contents) <= 0)
		return NULL;
	if (type == SD_BUS_TYPE_VARIANT)
		value = json_from_bus(message);
	else
		value = read_items(message, contents[0] == SD_BUS_TYPE_DICT_ENTRY_BEGIN);
	return sd_bus_message_exit_container(message) < 0 ? NULL : TAKE(value);
}

const char *json_get_string(const json_t *object, const char *key)
{
	const char *value = json_string_value(json_object_get(object, key));

	return value ? value : "";
}

uint64_t json_get_count(const json_t *object, const char *key)
{
	json_int_t value = json_integer_value(json_object_get(object, key));

	return value > 0 ? (uint64_t)value : 0;
}
