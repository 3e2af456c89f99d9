/* SPDX-License-Identifier: MIT */
#include <inttypes.h>

#include "client/display-info.h"
#include "client/help.h"
#include "client/json.h"
#include "client/words.h"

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
	help_print_folded(value, VALUE_COLUMN);
}

static void print_layers(const struct display_info *info)
{
	char distance[32];

	if (info->layer_count == 0)
		print_field("Layers", "none");
	for (size_t i = 0; i < info->layer_count; i++) {
		const struct layer_info *layer = &info->layers[i];

		print_label(i == 0 ? "Layers" : "");
		printf("%s at %ux%u+%u+%u, z %" PRId32, layer->name, layer->area.width,
		       layer->area.height, layer->area.x, layer->area.y, layer->z);
		if (layer->expires)
			printf(", expires in %s", format_time_distance(distance, layer->expires));
		putchar('\n');
	}
}

static void print_display(const struct display_info *info)
{
	struct words inks = words_of_inks(info->palette), modes = words_of_modes(info->modes);
	char buffer[96];

	printf("%s: %s, %" PRIu32 "x%" PRIu32 "%s\n", info->name, info->panel, info->width,
	       info->height, info->simulated ? ", simulated" : "");
	print_field("State", display_info_activity(info, buffer));
	print_field("Fault", info->fault);
	print_field("Warning", info->warning);
	print_field("Inks", inks.text);
	print_field("Modes", modes.text);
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
	print_layers(info);
}

static cJSON *layer_to_json(const struct layer_info *layer)
{
	cJSON *object = cJSON_CreateObject();
	bool whole = cJSON_AddStringToObject(object, "name", layer->name) &&
	             cJSON_AddNumberToObject(object, "z", layer->z) &&
	             json_add_integer(object, "x", layer->area.x) &&
	             json_add_integer(object, "y", layer->area.y) &&
	             json_add_integer(object, "width", layer->area.width) &&
	             json_add_integer(object, "height", layer->area.height) &&
	             json_add_time(object, "expires", layer->expires);

	return json_checked(object, whole);
}

static cJSON *display_to_json(const struct display_info *info)
{
	cJSON *object = cJSON_CreateObject();
	bool whole = cJSON_AddStringToObject(object, "name", info->name) &&
	             cJSON_AddStringToObject(object, "panel", info->panel) &&
	             cJSON_AddBoolToObject(object, "simulated", info->simulated) &&
	             json_add_integer(object, "width", info->width) &&
	             json_add_integer(object, "height", info->height) &&
	             json_add_abilities(object, info->palette, info->modes) &&
	             cJSON_AddStringToObject(object, "state", info->state) &&
	             cJSON_AddStringToObject(object, "fault", info->fault) &&
	             cJSON_AddStringToObject(object, "warning", info->warning) &&
	             json_add_integer(object, "queue_length", info->queue_length) &&
	             json_add_integer(object, "since_full", info->since_full) &&
	             json_add_time(object, "last_refresh", info->last_refresh) &&
	             json_add_time(object, "next_refresh", info->next_refresh) &&
	             json_add_integer(object, "full_refreshes", info->full_refreshes) &&
	             json_add_integer(object, "fast_refreshes", info->fast_refreshes) &&
	             json_add_integer(object, "partial_refreshes", info->partial_refreshes) &&
	             json_add_integer(object, "failed_refreshes", info->failed_refreshes);
	cJSON *layers = cJSON_AddArrayToObject(object, "layers");

	whole = whole && layers;
	for (size_t i = 0; whole && i < info->layer_count; i++)
		whole = cJSON_AddItemToArray(layers, layer_to_json(&info->layers[i]));
	return json_checked(object, whole);
}

static int print_list(const struct display_list *list, bool json, struct error *error)
{
	if (json) {
		cJSON *array = cJSON_CreateArray();
		bool whole = array;

		for (size_t i = 0; whole && i < list->count; i++)
			whole = cJSON_AddItemToArray(array, display_to_json(&list->displays[i]));
		return json_print(json_checked(array, whole), error);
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
