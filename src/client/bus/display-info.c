/* SPDX-License-Identifier: MIT */
/* Reads displays' properties from the bus. */
#include "client/bus/display-info.h"

#include <stddef.h>
#include <string.h>

#include "common/clock.h"

#define FIELD(name) offsetof(struct display_info, name)

static const struct {
	const char *name, *type;
	size_t offset;
} plain_properties[] = {
	{ "Name", "s", FIELD(name) },
	{ "Panel", "s", FIELD(panel) },
	{ "Simulated", "b", FIELD(simulated) },
	{ "Width", "u", FIELD(width) },
	{ "Height", "u", FIELD(height) },
	{ "State", "s", FIELD(state) },
	{ "Fault", "s", FIELD(fault) },
	{ "Warning", "s", FIELD(warning) },
	{ "QueueLength", "u", FIELD(queue_length) },
	{ "SinceFull", "u", FIELD(since_full) },
	{ "LastRefresh", "t", FIELD(last_refresh) },
	{ "NextRefresh", "t", FIELD(next_refresh) },
	{ "Burst", "u", FIELD(burst) },
	{ "MinInterval", "t", FIELD(min_interval) },
	{ "LastBusy", "t", FIELD(last_busy) },
	{ "FullRefreshes", "t", FIELD(full_refreshes) },
	{ "FastRefreshes", "t", FIELD(fast_refreshes) },
	{ "PartialRefreshes", "t", FIELD(partial_refreshes) },
	{ "FailedRefreshes", "t", FIELD(failed_refreshes) },
};

static void strings_free(char **strings)
{
	for (char **string = strings; *string; string++)
		free(*string);
	free(strings);
}
DEFINE_CLEANUP(char **, strings_free)

static int read_palette(sd_bus_message *message, struct display_info *info)
{
	CLEANUP(strings_freep) char **names = NULL;
	int r = sd_bus_message_read_strv(message, &names);

	if (r >= 0 && names)
		info->palette = palette_with_inks(names);
	return r;
}

static int read_modes(sd_bus_message *message, struct display_info *info)
{
	CLEANUP(strings_freep) char **names = NULL;
	int r = sd_bus_message_read_strv(message, &names);

	for (char **name = names; name && *name; name++)
		for (unsigned mode = 0; mode < MODE_COUNT; mode++)
			if (strcmp(*name, mode_names[mode]) == 0)
				info->modes |= MODE_BIT(mode);
	return r;
}

static int read_layer(sd_bus_message *message, bool pending, struct layer_info *layer)
{
	int r = sd_bus_message_read(message, "siuuuu", &layer->name, &layer->z, &layer->area.x,
	                            &layer->area.y, &layer->area.width, &layer->area.height);

	if (r >= 0 && pending)
		r = sd_bus_message_read(message, "t", &layer->appears);
	if (r >= 0)
		r = sd_bus_message_read(message, "t", &layer->expires);
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_layer_list(sd_bus_message *message, bool pending, struct layer_list *list)
{
	int r = sd_bus_message_enter_container(message, 'a', NULL);

	while (r >= 0 && (r = sd_bus_message_enter_container(
				  message, 'r', pending ? "siuuuutt" : "siuuuut")) > 0) {
		struct layer_info *grown =
			reallocarray(list->layers, list->count + 1, sizeof(*grown));

		if (!grown)
			return -ENOMEM;
		list->layers = grown;
		grown[list->count] = (struct layer_info){ 0 };
		r = read_layer(message, pending, &grown[list->count++]);
	}
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_layers(sd_bus_message *message, struct display_info *info)
{
	return read_layer_list(message, false, &info->shown);
}

static int read_pending_layers(sd_bus_message *message, struct display_info *info)
{
	return read_layer_list(message, true, &info->pending);
}

static const struct {
	const char *name, *type;
	int (*read)(sd_bus_message *message, struct display_info *info);
} list_properties[] = {
	{ "Palette", "as", read_palette },
	{ "Modes", "as", read_modes },
	{ "Layers", "a(siuuuut)", read_layers },
	{ "PendingLayers", "a(siuuuutt)", read_pending_layers },
};

static int read_property(sd_bus_message *message, void *info)
{
	const char *name = NULL;
	int r = sd_bus_message_read(message, "s", &name);

	if (r < 0)
		return r;
	for (size_t i = 0; i < ARRAY_SIZE(plain_properties); i++)
		if (strcmp(name, plain_properties[i].name) == 0)
			return sd_bus_message_read(message, "v", plain_properties[i].type,
			                           (char *)info + plain_properties[i].offset);
	for (size_t i = 0; i < ARRAY_SIZE(list_properties); i++) {
		if (strcmp(name, list_properties[i].name) != 0)
			continue;
		r = sd_bus_message_enter_container(message, 'v', list_properties[i].type);
		if (r >= 0)
			r = list_properties[i].read(message, info);
		return r < 0 ? r : sd_bus_message_exit_container(message);
	}
	return sd_bus_message_skip(message, "v");
}

static int read_properties(sd_bus_message *message, struct display_info *info)
{
	info->reply = sd_bus_message_ref(message);
	info->name = info->panel = info->state = info->fault = info->warning = "";

	int r = remote_read_dictionary(message, "sv", read_property, info);
	return r >= 0 && !info->palette ? -EBADMSG : r;
}

int display_info_get(const struct remote *remote, struct display_info *info, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	int r = remote_ask(remote, remote->path, "org.freedesktop.DBus.Properties", "GetAll",
	                   BUS_DISPLAY_INTERFACE, &reply, error);

	if (r < 0)
		return r;
	r = read_properties(reply, info);
	return r < 0 ? remote_bad_reply(r, error) : 0;
}

void display_info_finish(struct display_info *info)
{
	sd_bus_message_unref(info->reply);
	free(info->shown.layers);
	free(info->pending.layers);
	*info = (struct display_info){ 0 };
}

const char *format_time_distance(char buffer[32], uint64_t time)
{
	uint64_t now = clock_us(CLOCK_REALTIME);
	uint64_t distance = MAX_OF(now, time) - MIN_OF(now, time);

	return format_duration(buffer, MAX_OF((distance + SECOND / 2) / SECOND, 1) * SECOND);
}

const char *display_info_activity(const struct display_info *info, char buffer[96])
{
	char distance[32];

	if (info->next_refresh > clock_us(CLOCK_REALTIME))
		snprintf(buffer, 96, "%s, next %s in %s", info->state,
		         *info->fault ? "try" : "refresh",
		         format_time_distance(distance, info->next_refresh));
	else
		snprintf(buffer, 96, "%s", info->state);
	return buffer;
}

const char *display_info_rest(const struct display_info *info, char buffer[96])
{
	char interval[32];

	snprintf(buffer, 96, "burst = %u, min-interval = %s", info->burst,
	         format_duration(interval, info->min_interval));
	return buffer;
}

static struct display_info *list_add(struct display_list *list)
{
	struct display_info *grown = reallocarray(list->displays, list->count + 1, sizeof(*grown));

	if (!grown)
		return NULL;
	list->displays = grown;
	grown[list->count] = (struct display_info){ 0 };
	return &grown[list->count++];
}

static int read_interface(sd_bus_message *message, void *list)
{
	const char *interface = NULL;
	int r = sd_bus_message_read(message, "s", &interface);

	if (r < 0)
		return r;
	if (strcmp(interface, BUS_DISPLAY_INTERFACE) != 0)
		return sd_bus_message_skip(message, "a{sv}");

	struct display_info *info = list_add(list);
	return info ? read_properties(message, info) : -ENOMEM;
}

static int read_object(sd_bus_message *message, void *list)
{
	int r = sd_bus_message_skip(message, "o");

	return r < 0 ? r : remote_read_dictionary(message, "sa{sv}", read_interface, list);
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(((const struct display_info *)a)->name,
	                  ((const struct display_info *)b)->name);
}

static int list_all(const struct remote *remote, struct display_list *list, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	int r = remote_get_objects(remote, &reply, error);

	if (r < 0)
		return r;
	r = remote_read_dictionary(reply, "oa{sa{sv}}", read_object, list);
	if (r < 0)
		return remote_bad_reply(r, error);
	if (list->count > 1)
		qsort(list->displays, list->count, sizeof(*list->displays), compare_names);
	return 0;
}

int display_list_get(const struct remote *remote, struct display_list **list, struct error *error)
{
	CLEANUP(display_list_freep) struct display_list *found = calloc(1, sizeof(*found));

	if (!found || (remote->display && !list_add(found)))
		return error_no_memory(error);

	int r = remote->display ? display_info_get(remote, found->displays, error)
	                        : list_all(remote, found, error);
	if (r < 0)
		return r;
	*list = TAKE(found);
	return 0;
}

void display_list_free(struct display_list *list)
{
	if (!list)
		return;
	for (size_t i = 0; i < list->count; i++)
		display_info_finish(&list->displays[i]);
	free(list->displays);
	free(list);
}
