/* SPDX-License-Identifier: MIT */
#include "mqtt/request.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/text.h"

/* Year 2286. Anything later is a count of milliseconds. */
#define TIME_MAX_SECONDS 1e10

const char *const method_members[] = {
	[METHOD_TEXT] = "ShowText",     [METHOD_IMAGE] = "ShowImage",
	[METHOD_QR] = "ShowQr",         [METHOD_PIXELS] = "ShowPixels",
	[METHOD_REMOVE] = "Remove",     [METHOD_CLEAR] = "Clear",
	[METHOD_REFRESH] = "Refresh",   [METHOD_SLEEP] = "Sleep",
	[METHOD_SNAPSHOT] = "Snapshot",
};

static int parse_image(struct request *request, const uint8_t *payload, size_t size,
                       struct error *error)
{
	request->method = METHOD_IMAGE;
	request->content = malloc(size);
	if (!request->content)
		return error_no_memory(error);
	memcpy(request->content, payload, size);
	request->size = size;
	return 0;
}

int request_parse(struct request *request, enum leaf leaf, const uint8_t *payload, size_t size,
                  struct error *error)
{
	CLEANUP(freep) char *text = NULL;
	int r;

	if (size == 0)
		return error_set(
			error, EINVAL,
			"the payload is empty; to blank a display, send the command \"clear\"");
	if (size > PAYLOAD_MAX_BYTES)
		return error_set(
			error, EFBIG,
			"the payload has %zu bytes, over the limit of %zu MiB; send a smaller one",
			size, PAYLOAD_MAX_BYTES / MIB);
	if (leaf == LEAF_IMAGE)
		return parse_image(request, payload, size, error);

	r = text_decode(payload, size, NULL, &text, error);
	if (r < 0)
		return r;
	if (leaf == LEAF_COMMAND)
		return request_parse_command(request, text, error);

	/* Editors and echo end a file with a line break, which would spoil an address in a code. */
	request->size = strlen(text);
	while (request->size > 0 && text[request->size - 1] == '\n')
		text[--request->size] = '\0';
	request->method = leaf == LEAF_QR ? METHOD_QR : METHOD_TEXT;
	request->content = TAKE(text);
	return 0;
}

void request_finish(struct request *request)
{
	free(request->content);
	json_decref(request->options);
	json_decref(request->id);
}

int request_set_time(struct request *request, const char *seconds, struct error *error)
{
	char *end;
	double value = strtod(seconds, &end);

	if (*end || !(value >= 1 && value < TIME_MAX_SECONDS))
		return error_set(
			error, EINVAL,
			"time: \"%.40s\" is not seconds since 1970, as \"date +%%s\" prints them",
			seconds);
	request->time = (uint64_t)(value * (double)SECOND);
	return 0;
}

bool request_draws_layer(const struct request *request)
{
	return request->layer[0] && request->method < METHOD_REMOVE;
}

bool request_covers(const struct request *later, const struct request *earlier)
{
	if (earlier->alone || earlier->method > METHOD_REFRESH)
		return false;
	if (later->method == METHOD_CLEAR)
		return true;
	if (later->method > METHOD_REMOVE || earlier->method > METHOD_REMOVE)
		return later->method == earlier->method;
	if (strcmp(later->layer, earlier->layer) != 0)
		return false;
	return later->layer[0] || (later->method != METHOD_REMOVE && !later->leaves_parts);
}

void request_become_removal(struct request *request)
{
	request->method = METHOD_REMOVE;
	request->expire = 0;
	json_object_clear(request->options);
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

static int append_options(const struct request *request, uint64_t time_left, sd_bus_message *call)
{
	char expire[32];
	const char *key;
	json_t *value;
	int r = sd_bus_message_open_container(call, SD_BUS_TYPE_ARRAY, "{sv}");

	snprintf(expire, sizeof(expire), "%" PRIu64 "ms", (time_left + MSEC - 1) / MSEC);
	json_object_foreach (request->options, key, value) {
		if (r < 0)
			return r;
		if (json_is_array(value))
			r = append_sets(value, call);
		else if (request->expire && strcmp(key, "expire") == 0)
			r = sd_bus_message_append(call, "{sv}", key, "s", expire);
		else
			r = sd_bus_message_append(call, "{sv}", key, "s", json_string_value(value));
	}
	return r < 0 ? r : sd_bus_message_close_container(call);
}

int request_append(const struct request *request, uint64_t time_left, sd_bus_message *call)
{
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
	return r < 0 ? r : append_options(request, time_left, call);
}
