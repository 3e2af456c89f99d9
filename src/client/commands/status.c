/* SPDX-License-Identifier: MIT */
/* `epdctl status`: each display's state and layers, as text or JSON. */
#include <inttypes.h>

#include "client/bus/display-info.h"
#include "client/commands/commands.h"
#include "client/json-output.h"
#include "client/name-list.h"
#include "client/terminal/terminal.h"

#define VALUE_COLUMN 14

static void print_label(const char *label)
{
	printf("  %-*s", VALUE_COLUMN - 2, label);
}

static void print_field(const char *label, const char *value)
{
	if (!*value)
		return;
	print_label(label);
	terminal_print_folded(value, VALUE_COLUMN);
}

static void print_layers(const char *label, const struct layer_list *list)
{
	char distance[32];

	for (size_t i = 0; i < list->count; i++) {
		const struct layer_info *layer = &list->layers[i];

		print_label(i == 0 ? label : "");
		printf("%s at %ux%u+%u+%u, z %" PRId32, layer->name, layer->area.width,
		       layer->area.height, layer->area.x, layer->area.y, layer->z);
		if (layer->appears)
			printf(", appears in %s", format_time_distance(distance, layer->appears));
		if (layer->expires)
			printf(", expires in %s", format_time_distance(distance, layer->expires));
		putchar('\n');
	}
}

static void print_display(const struct display_info *info)
{
	struct name_list inks = name_list_of_inks(info->palette),
			 modes = name_list_of_modes(info->modes);
	char buffer[96];

	printf("%s: %s, %" PRIu32 "x%" PRIu32 "%s\n", info->name, info->panel, info->width,
	       info->height, info->simulated ? ", simulated" : "");
	print_field("State", display_info_activity(info, buffer));
	print_field("Fault", info->fault);
	print_field("Warning", info->warning);
	print_field("Inks", inks.text);
	print_field("Modes", modes.text);
	if (info->min_interval)
		print_field("Rest", display_info_rest(info, buffer));
	print_label("Queue");
	printf("%" PRIu32 " job%s\n", info->queue_length, info->queue_length == 1 ? "" : "s");
	print_label("Refreshed");
	if (info->last_refresh)
		printf("%s ago; %" PRIu32 " since the last full refresh\n",
		       format_time_distance(buffer, info->last_refresh), info->since_full);
	else
		puts("never");
	print_label("Refreshes");
	printf("%" PRIu64 " full, %" PRIu64 " fast, %" PRIu64 " partial, %" PRIu64 " failed\n",
	       info->full_refreshes, info->fast_refreshes, info->partial_refreshes,
	       info->failed_refreshes);
	if (info->shown.count == 0)
		print_field("Layers", "none");
	print_layers("Layers", &info->shown);
	print_layers("Delayed", &info->pending);
}

static json_t *json_of_layer(const struct layer_info *layer)
{
	const struct json_field fields[] = {
		{ "name", json_string(layer->name) },
		{ "z", json_integer(layer->z) },
		{ "x", json_integer(layer->area.x) },
		{ "y", json_integer(layer->area.y) },
		{ "width", json_integer(layer->area.width) },
		{ "height", json_integer(layer->area.height) },
		{ "expires", json_of_time(layer->expires) },
		{ layer->appears ? "appears" : NULL, json_of_time(layer->appears) },
		{ 0 },
	};

	return json_of_fields(fields);
}

static json_t *json_of_layers(const struct layer_list *list)
{
	json_t *layers = json_array();

	for (size_t i = 0; i < list->count; i++)
		layers = json_appended(layers, json_of_layer(&list->layers[i]));
	return layers;
}

static json_t *json_of_display(const struct display_info *info)
{
	const struct json_field fields[] = {
		{ "name", json_string(info->name) },
		{ "panel", json_string(info->panel) },
		{ "simulated", json_boolean(info->simulated) },
		{ "width", json_integer(info->width) },
		{ "height", json_integer(info->height) },
		{ "inks", json_of_inks(info->palette) },
		{ "modes", json_of_modes(info->modes) },
		{ "state", json_string(info->state) },
		{ "fault", json_string(info->fault) },
		{ "warning", json_string(info->warning) },
		{ "queue_length", json_integer(info->queue_length) },
		{ "since_full", json_integer(info->since_full) },
		{ "last_refresh", json_of_time(info->last_refresh) },
		{ "next_refresh", json_of_time(info->next_refresh) },
		{ "full_refreshes", json_integer((json_int_t)info->full_refreshes) },
		{ "fast_refreshes", json_integer((json_int_t)info->fast_refreshes) },
		{ "partial_refreshes", json_integer((json_int_t)info->partial_refreshes) },
		{ "failed_refreshes", json_integer((json_int_t)info->failed_refreshes) },
		{ "layers", json_of_layers(&info->shown) },
		{ "pending_layers", json_of_layers(&info->pending) },
		{ "burst", json_integer(info->burst) },
		{ "min_interval", json_integer((json_int_t)(info->min_interval / SECOND)) },
		{ 0 },
	};

	return json_of_fields(fields);
}

static int print_list(const struct display_list *list, bool json, struct error *error)
{
	if (json) {
		json_t *displays = json_array();

		for (size_t i = 0; i < list->count; i++)
			displays = json_appended(displays, json_of_display(&list->displays[i]));
		return json_print(displays, error);
	}
	for (size_t i = 0; i < list->count; i++) {
		if (i > 0)
			putchar('\n');
		print_display(&list->displays[i]);
	}
	return 0;
}

int run_status(const struct invocation *invocation, struct error *error)
{
	CLEANUP(remote_freep) struct remote *remote = NULL;
	CLEANUP(display_list_freep) struct display_list *list = NULL;

	int r = remote_open(invocation, &remote, error);
	if (r >= 0)
		r = display_list_get(remote, &list, error);
	if (r >= 0)
		r = print_list(list, invocation->flags[FLAG_JSON], error);
	for (size_t i = 0; r >= 0 && i < list->count; i++)
		if (*list->displays[i].fault)
			r = error_set(error, ERROR_PANEL_FAULT,
			              "display \"%s\" has a fault; run \"epdctl doctor\"",
			              list->displays[i].name);
	return r;
}
