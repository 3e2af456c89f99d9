/* SPDX-License-Identifier: MIT */
/* The Display interface's properties, and which of them have changed. */
#include "daemon/bus/properties.h"

#include <inttypes.h>
#include <stddef.h>
#include <string.h>

#include "daemon/bus/object.h"
#include "daemon/timeline.h"

static const char *const activity_names[] = {
	[ACTIVITY_ASLEEP] = "asleep",   [ACTIVITY_IDLE] = "idle",
	[ACTIVITY_RESTING] = "resting", [ACTIVITY_REFRESHING] = "refreshing",
	[ACTIVITY_FAULT] = "fault",
};

static struct properties read_properties(const struct display *display)
{
	const struct display_config *config = &display->config;
	const struct scheduler_status status = scheduler_status(display->scheduler);
	const struct state *state = scheduler_state(display->scheduler);
	struct properties now = {
		.name = config->name,
		.panel = config->model->name,
		.simulated = config->simulate != SIMULATE_NO,
		.width = state->scene.area.width,
		.height = state->scene.area.height,
		.modes = config->model->modes & config->rules.modes,
		.burst = config->rules.burst,
		.min_interval = config->rules.min_interval,
		.state = activity_names[status.activity],
		.layer_edits = state->scene.layer_edits,
		.queue_length = scheduler_queue(display->scheduler)->length,
		.since_full = state->history.since_full,
		.last_refresh = state->last_refresh_wall,
		.blocked_until = status.blocked_until,
		.last_busy = status.last_busy,
		.failures = state->failures,
	};

	snprintf(now.fault.message, sizeof(now.fault.message), "%s", status.fault);
	snprintf(now.warning.message, sizeof(now.warning.message), "%s", display_warning(display));
	memcpy(now.refreshes, state->refreshes, sizeof(now.refreshes));
	return now;
}

void properties_init(struct properties *properties, const struct display *display)
{
	*properties = read_properties(display);
}

static void note(struct property_changes *changes, const char *name, bool changed)
{
	if (changed)
		changes->names[changes->count++] = name;
}

struct property_changes properties_update(struct properties *properties,
                                          const struct display *display)
{
	const struct properties now = read_properties(display), *old = properties;
	struct property_changes changes = { 0 };

	note(&changes, "Fault", strcmp(old->fault.message, now.fault.message) != 0);
	note(&changes, "Warning", strcmp(old->warning.message, now.warning.message) != 0);
	changes.health = changes.count > 0;
	note(&changes, "State", strcmp(old->state, now.state) != 0);
	note(&changes, "Layers", old->layer_edits != now.layer_edits);
	note(&changes, "PendingLayers", old->layer_edits != now.layer_edits);
	note(&changes, "Modes", old->modes != now.modes);
	note(&changes, "Burst", old->burst != now.burst);
	note(&changes, "MinInterval", old->min_interval != now.min_interval);
	note(&changes, "LastBusy", old->last_busy != now.last_busy);
	note(&changes, "QueueLength", old->queue_length != now.queue_length);
	note(&changes, "SinceFull", old->since_full != now.since_full);
	note(&changes, "LastRefresh", old->last_refresh != now.last_refresh);
	note(&changes, "NextRefresh", old->blocked_until != now.blocked_until);
	note(&changes, "FullRefreshes", old->refreshes[MODE_FULL] != now.refreshes[MODE_FULL]);
	note(&changes, "FastRefreshes", old->refreshes[MODE_FAST] != now.refreshes[MODE_FAST]);
	note(&changes, "PartialRefreshes",
	     old->refreshes[MODE_PARTIAL] != now.refreshes[MODE_PARTIAL]);
	note(&changes, "FailedRefreshes", old->failures != now.failures);
	*properties = now;
	return changes;
}

static int append_palette(sd_bus_message *reply, const struct object *object)
{
	const struct palette *palette = object->display->config.model->palette;
	const char *names[PALETTE_MAX_INKS + 1] = { NULL };

	for (unsigned i = 0; i < palette->count; i++)
		names[i] = palette->inks[i].name;
	return sd_bus_message_append_strv(reply, (char **)names);
}

static int append_modes(sd_bus_message *reply, const struct object *object)
{
	const char *names[MODE_COUNT] = { NULL }, **next = names;

	for (unsigned mode = MODE_FULL; mode > MODE_AUTO; mode--)
		if (object->properties.modes & MODE_BIT(mode))
			*next++ = mode_names[mode];
	return sd_bus_message_append_strv(reply, (char **)names);
}

static int append_some_layers(sd_bus_message *reply, const struct object *object, bool pending)
{
	const struct scene *scene = &scheduler_state(object->display->scheduler)->scene;
	const char *signature = pending ? "(siuuuutt)" : "(siuuuut)";
	int r = sd_bus_message_open_container(reply, 'a', signature);

	for (size_t i = 0; r >= 0 && i < scene->count; i++) {
		const struct layer *layer = &scene->layers[i];
		const uint64_t expires = timeline_to_wall(layer->expires);

		/* The shorter signature leaves the last argument unread. */
		if (pending == (layer->appears != 0))
			r = sd_bus_message_append(
				reply, signature, layer->name, layer->z, layer->x, layer->y,
				layer->frame->width, layer->frame->height,
				pending ? timeline_to_wall(layer->appears) : expires, expires);
	}
	return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int append_layers(sd_bus_message *reply, const struct object *object)
{
	return append_some_layers(reply, object, false);
}

static int append_pending_layers(sd_bus_message *reply, const struct object *object)
{
	return append_some_layers(reply, object, true);
}

static int append_scene_id(sd_bus_message *reply, const struct object *object)
{
	char id[sizeof("0123456789abcdef")];

	snprintf(id, sizeof(id), "%016" PRIx64,
	         scheduler_state(object->display->scheduler)->scene_id);
	return sd_bus_message_append(reply, "s", id);
}

static int append_fault(sd_bus_message *reply, const struct object *object)
{
	return sd_bus_message_append(reply, "s", object->properties.fault.message);
}

static int append_warning(sd_bus_message *reply, const struct object *object)
{
	return sd_bus_message_append(reply, "s", object->properties.warning.message);
}

static int append_next_refresh(sd_bus_message *reply, const struct object *object)
{
	return sd_bus_message_append(reply, "t",
	                             timeline_to_wall(object->properties.blocked_until));
}

#define DEFINE_GETTER(what)                                                                        \
	static int get_##what(sd_bus *bus, const char *path, const char *interface,                \
	                      const char *property, sd_bus_message *reply, void *userdata,         \
	                      sd_bus_error *error)                                                 \
	{                                                                                          \
		(void)bus, (void)path, (void)interface, (void)property, (void)error;               \
		return append_##what(reply, userdata);                                             \
	}

DEFINE_GETTER(palette)
DEFINE_GETTER(modes)
DEFINE_GETTER(layers)
DEFINE_GETTER(pending_layers)
DEFINE_GETTER(scene_id)
DEFINE_GETTER(fault)
DEFINE_GETTER(warning)
DEFINE_GETTER(next_refresh)

/* Even the panel and the size can change: a reload may put another display behind "auto". */
#define STORED(name, type, field)                                                                  \
	SD_BUS_PROPERTY(name, type, NULL, offsetof(struct object, properties.field),               \
	                SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define COMPUTED(name, type, getter)                                                               \
	SD_BUS_PROPERTY(name, type, getter, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)

const sd_bus_vtable object_properties[] = {
	SD_BUS_VTABLE_START(0),
	STORED("Name", "s", name),
	STORED("Panel", "s", panel),
	STORED("Simulated", "b", simulated),
	STORED("Width", "u", width),
	STORED("Height", "u", height),
	COMPUTED("Palette", "as", get_palette),
	COMPUTED("Modes", "as", get_modes),
	STORED("Burst", "u", burst),
	STORED("MinInterval", "t", min_interval),
	STORED("State", "s", state),
	COMPUTED("Fault", "s", get_fault),
	COMPUTED("Warning", "s", get_warning),
	COMPUTED("Layers", "a(siuuuut)", get_layers),
	COMPUTED("PendingLayers", "a(siuuuutt)", get_pending_layers),
	COMPUTED("SceneId", "s", get_scene_id),
	STORED("QueueLength", "u", queue_length),
	STORED("SinceFull", "u", since_full),
	STORED("LastRefresh", "t", last_refresh),
	STORED("LastBusy", "t", last_busy),
	COMPUTED("NextRefresh", "t", get_next_refresh),
	STORED("FullRefreshes", "t", refreshes[MODE_FULL]),
	STORED("FastRefreshes", "t", refreshes[MODE_FAST]),
	STORED("PartialRefreshes", "t", refreshes[MODE_PARTIAL]),
	STORED("FailedRefreshes", "t", failures),
	SD_BUS_VTABLE_END,
};
