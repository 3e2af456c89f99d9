/* SPDX-License-Identifier: MIT */
/*
 * Lists epdd's displays again a moment after any signal from it. The calls block, since epdd
 * answers them even during a refresh.
 */
#include "mqtt/bus/displays.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/clock.h"
#include "common/log.h"
#include "mqtt/bus/call.h"
#include "mqtt/timer.h"

#define SETTLE_DELAY (200 * MSEC)
#define RETRY_DELAY (5 * SECOND)
#define CALL_TIMEOUT (10 * SECOND)
/* As long as epdd.service may take to stop. */
#define REMOVAL_DELAY (3 * MINUTE)

#define MATCH_OWNER                                                                                \
	"type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" BUS_NAME "'"
#define MATCH_SIGNALS "type='signal',sender='" BUS_NAME "',path_namespace='" BUS_ROOT_PATH "'"

struct displays {
	sd_bus *bus;
	void (*listed)(void *userdata);
	void *userdata;
	sd_event_source *timer;
	sd_bus_slot *owner_match, *signal_match;
	bool present, absence_reported;
	char first[NAME_MAX_LENGTH + 1];
	json_t *properties; /* by display, as epdd last listed them */
	uint64_t removal_due;
};

static json_t *call_for_json(sd_bus_message *call, sd_bus_error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	return sd_bus_call(NULL, call, CALL_TIMEOUT, error, &reply) < 0 ? NULL
	                                                                : json_from_bus(reply);
}

static bool is_stopped(const json_t *properties)
{
	return !properties || strcmp(json_get_string(properties, "State"), STATE_STOPPED) == 0;
}

/*
 * A daemon that stops or reloads drops its displays one by one, as each ends its refresh. So a
 * missing one counts as stopped, and as removed only once others have started or time has passed.
 */
static void adopt_listing(struct displays *displays, json_t *objects)
{
	CLEANUP(json_decrefp) json_t *before = displays->properties;
	uint64_t now = clock_us(CLOCK_MONOTONIC);
	bool settled = !displays->present;
	const char *key;
	json_t *value;

	displays->properties = json_object();
	json_object_foreach (objects, key, value) {
		json_t *properties = json_object_get(value, BUS_DISPLAY_INTERFACE);
		const char *name = json_get_string(properties, "Name");

		settled |= properties && is_stopped(json_object_get(before, name));
		json_object_set(displays->properties, name, properties);
	}
	json_object_foreach (before, key, value) {
		if (settled || json_object_get(displays->properties, key))
			continue;
		if (!is_stopped(value))
			displays->removal_due = now + REMOVAL_DELAY;
		if (now >= displays->removal_due)
			continue;
		json_object_set_new(value, "State", json_string(STATE_STOPPED));
		json_object_set(displays->properties, key, value);
		timer_start(displays->timer, displays->removal_due - now);
	}
}

static bool list_displays(struct displays *displays, sd_bus_error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *list = NULL, *get = NULL;
	CLEANUP(json_decrefp) json_t *objects = NULL, *first = NULL;

	if (call_new(displays->bus, BUS_NAME, BUS_ROOT_PATH, "org.freedesktop.DBus.ObjectManager",
	             "GetManagedObjects", &list) < 0 ||
	    call_new(displays->bus, BUS_NAME, BUS_DISPLAY_PREFIX "/" BUS_FIRST_DISPLAY,
	             "org.freedesktop.DBus.Properties", "Get", &get) < 0 ||
	    sd_bus_message_append(get, "ss", BUS_DISPLAY_INTERFACE, "Name") < 0)
		return false;
	objects = call_for_json(list, error);
	first = objects ? call_for_json(get, error) : NULL;
	if (!json_is_string(first))
		return false;

	snprintf(displays->first, sizeof(displays->first), "%s", json_string_value(first));
	adopt_listing(displays, objects);
	return true;
}

static int on_timer(sd_event_source *timer, uint64_t now, void *userdata)
{
	CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
	struct displays *displays = userdata;
	bool absent;

	(void)now;
	displays->present = list_displays(displays, &error);
	absent = sd_bus_error_has_names(&error, SD_BUS_ERROR_NAME_HAS_NO_OWNER,
	                                SD_BUS_ERROR_SERVICE_UNKNOWN);
	if (!displays->present && !displays->absence_reported)
		log_warning("Messages wait for epdd: %s",
		            absent || !error.message ? "it is not running" : error.message);
	displays->absence_reported = !displays->present;

	/* No signal will say when a daemon that is there but silent has recovered. */
	if (!displays->present && !absent)
		timer_start(timer, RETRY_DELAY);
	displays->listed(displays->userdata);
	return 0;
}

static int on_signal(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	struct displays *displays = userdata;
	bool new_owner = sd_bus_message_is_signal(signal, NULL, "NameOwnerChanged") > 0;
	bool new_display = sd_bus_message_is_signal(signal, NULL, "InterfacesAdded") > 0;

	(void)unused;
	if (new_owner)
		displays->present = false;
	timer_start(displays->timer, new_owner || new_display ? 0 : SETTLE_DELAY);
	return 0;
}

int displays_new(struct displays **out, sd_bus *bus, void (*listed)(void *userdata), void *userdata)
{
	CLEANUP(displays_freep) struct displays *displays = malloc(sizeof(*displays));
	int r;

	if (!displays)
		return -ENOMEM;
	*displays = (struct displays){
		.bus = bus,
		.listed = listed,
		.userdata = userdata,
		.properties = json_object(),
	};
	if (!displays->properties)
		return -ENOMEM;
	r = timer_new(sd_bus_get_event(bus), &displays->timer, on_timer, displays);
	if (r >= 0)
		r = sd_bus_add_match(bus, &displays->owner_match, MATCH_OWNER, on_signal, displays);
	if (r >= 0)
		r = sd_bus_add_match(bus, &displays->signal_match, MATCH_SIGNALS, on_signal,
		                     displays);
	if (r < 0)
		return r;
	timer_start(displays->timer, 0);
	*out = TAKE(displays);
	return 0;
}

void displays_free(struct displays *displays)
{
	sd_bus_slot_unref(displays->owner_match);
	sd_bus_slot_unref(displays->signal_match);
	sd_event_source_disable_unref(displays->timer);
	json_decref(displays->properties);
	free(displays);
}

void displays_list_now(struct displays *displays)
{
	timer_start(displays->timer, 0);
}

void displays_list_soon(struct displays *displays)
{
	timer_start(displays->timer, SETTLE_DELAY);
}

bool displays_present(const struct displays *displays)
{
	return displays->present;
}

json_t *displays_properties(const struct displays *displays)
{
	return displays->properties;
}

const char *displays_real_name(const struct displays *displays, const char *name)
{
	return displays->first[0] && strcmp(name, BUS_FIRST_DISPLAY) == 0 ? displays->first : name;
}

int displays_resolve(const struct displays *displays, char name[NAME_MAX_LENGTH + 1],
                     struct error *error)
{
	if (displays_real_name(displays, name) != name)
		memcpy(name, displays->first, sizeof(displays->first));
	if (json_object_get(displays->properties, name))
		return 0;
	return error_set(error, ENOENT, "this box has no display \"%s\"; its first one is \"%s\"",
	                 name, displays->first);
}

struct frame *displays_snapshot(const struct displays *displays, const char *name)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL, *reply = NULL;
	uint32_t width, height;
	struct frame *frame;
	const void *inks;
	size_t size;

	if (call_new_for_display(displays->bus, BUS_NAME, name, "Snapshot", &call) < 0 ||
	    sd_bus_call(NULL, call, CALL_TIMEOUT, NULL, &reply) < 0 ||
	    sd_bus_message_read(reply, "uu", &width, &height) < 0 ||
	    sd_bus_message_read_array(reply, SD_BUS_TYPE_BYTE, &inks, &size) < 0 ||
	    size != (size_t)width * height)
		return NULL;
	frame = frame_new(width, height, INK_WHITE);
	if (frame)
		memcpy(frame->inks, inks, size);
	return frame;
}
