/* SPDX-License-Identifier: MIT */
/* Builds method calls to epdd. */
#include "mqtt/bus/call.h"

#include <string.h>

#include "common/bus-names.h"

int call_new(sd_bus *bus, const char *daemon, const char *path, const char *interface,
             const char *member, sd_bus_message **call)
{
	int r = sd_bus_message_new_method_call(bus, call, daemon, path, interface, member);

	return r < 0 ? r : sd_bus_message_set_auto_start(*call, false);
}

int call_new_for_display(sd_bus *bus, const char *daemon, const char *display, const char *member,
                         sd_bus_message **call)
{
	CLEANUP(freep) char *path = NULL;
	int r = sd_bus_path_encode(BUS_DISPLAY_PREFIX, display, &path);

	return r < 0 ? r : call_new(bus, daemon, path, BUS_DISPLAY_INTERFACE, member, call);
}

static int append_sets(const json_t *sets, sd_bus_message *call)
{
	int r = sd_bus_message_open_container(call, SD_BUS_TYPE_DICT_ENTRY, "sv");

	if (r >= 0)
		r = sd_bus_message_append(call, "s", "set");
	if (r >= 0)
		r = sd_bus_message_open_container(call, SD_BUS_TYPE_VARIANT, "as");
	if (r >= 0)
		r = sd_bus_message_open_container(call, SD_BUS_TYPE_ARRAY, "s");
	for (size_t i = 0; r >= 0 && i < json_array_size(sets); i++)
		r = sd_bus_message_append(call, "s", json_string_value(json_array_get(sets, i)));
	for (int depth = 3; r >= 0 && depth > 0; depth--)
		r = sd_bus_message_close_container(call);
	return r;
}

/* Leaves out a duration of 0. */
static int append_duration(const char *key, uint64_t duration, sd_bus_message *call)
{
	char text[32];

	snprintf(text, sizeof(text), "%" PRIu64 "ms", (duration + MSEC - 1) / MSEC);
	return duration ? sd_bus_message_append(call, "{sv}", key, "s", text) : 0;
}

static int append_options(const struct message *message, uint64_t now, sd_bus_message *call)
{
	const struct request *request = &message->request;
	uint64_t start = MAX_OF(now, message->appears);
	const char *key;
	json_t *value;
	int r = sd_bus_message_open_container(call, SD_BUS_TYPE_ARRAY, "{sv}");

	json_object_foreach (request->options, key, value) {
		if (r < 0)
			return r;
		if (json_is_array(value))
			r = append_sets(value, call);
		else if (request->delay && strcmp(key, "delay") == 0)
			r = append_duration(key, start - now, call);
		else if (request->expire && strcmp(key, "expire") == 0)
			r = append_duration(key, message->deadline - start, call);
		else
			r = sd_bus_message_append(call, "{sv}", key, "s", json_string_value(value));
	}
	return r < 0 ? r : sd_bus_message_close_container(call);
}

int call_append_message(sd_bus_message *call, const struct message *message, uint64_t now)
{
	const struct request *request = &message->request;
	enum method method = request->method;
	int r = 0;

	if (method == METHOD_SLEEP)
		return 0;
	if (method == METHOD_TEXT || method == METHOD_QR)
		r = sd_bus_message_append(call, "s", request->content);
	if (method == METHOD_REMOVE)
		r = sd_bus_message_append(call, "s", request->layer);
	if (method == METHOD_PIXELS)
		r = sd_bus_message_append(call, "uu", request->width, request->height);
	if (r >= 0 && (method == METHOD_PIXELS || method == METHOD_IMAGE))
		r = sd_bus_message_append_array(call, SD_BUS_TYPE_BYTE, request->content,
		                                request->size);
	return r < 0 ? r : append_options(message, now, call);
}
