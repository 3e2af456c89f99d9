/* SPDX-License-Identifier: MIT */
/*
 * Any sign of change from epdd leads, a moment later, to one fresh listing, and only what then
 * differs is published. The calls block, since epdd answers them even during a refresh.
 */
#include "mqtt/displays.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/clock.h"
#include "common/frame-png.h"
#include "common/log.h"
#include "mqtt/discovery.h"
#include "mqtt/timer.h"

#define SETTLE_DELAY (200 * MSEC)
#define RETRY_DELAY (5 * SECOND)
#define CALL_TIMEOUT (10 * SECOND)
/* As long as epdd.service may take to stop. */
#define REMOVAL_DELAY (3 * MINUTE)
#define STOPPED "stopped"

#define MATCH_OWNER                                                                                \
	"type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" BUS_NAME "'"
#define MATCH_SIGNALS "type='signal',sender='" BUS_NAME "',path_namespace='" BUS_ROOT_PATH "'"

struct displays {
	struct displays_setup setup;
	sd_event_source *timer;
	sd_bus_slot *owner_match, *signal_match;
	bool present, absence_reported;
	char first[NAME_MAX_LENGTH + 1];
	json_t *properties; /* by display, as epdd last listed them */
	uint64_t removal_due;

	/* What the broker has. */
	json_t *statuses; /* by display */
	const char *box_status;
	bool announced;
};

static int new_call(const struct displays *displays, const char *path, const char *interface,
                    const char *member, sd_bus_message **call)
{
	int r = sd_bus_message_new_method_call(displays->setup.bus, call, BUS_NAME, path, interface,
	                                       member);

	return r < 0 ? r : sd_bus_message_set_auto_start(*call, false);
}

int displays_new_call(const struct displays *displays, const char *name, const char *member,
                      sd_bus_message **call)
{
	CLEANUP(freep) char *path = NULL;
	int r = sd_bus_path_encode(BUS_DISPLAY_PREFIX, name, &path);

	return r < 0 ? r : new_call(displays, path, BUS_DISPLAY_INTERFACE, member, call);
}

static json_t *call_for_json(sd_bus_message *call, sd_bus_error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	return sd_bus_call(NULL, call, CALL_TIMEOUT, error, &reply) < 0 ? NULL
	                                                                : json_from_bus(reply);
}

static bool is_stopped(const json_t *properties)
{
	return !properties || strcmp(json_get_string(properties, "State"), STOPPED) == 0;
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
		json_object_set_new(value, "State", json_string(STOPPED));
		json_object_set(displays->properties, key, value);
		timer_start(displays->timer, displays->removal_due - now);
	}
}

static bool list_displays(struct displays *displays, sd_bus_error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *list = NULL, *get = NULL;
	CLEANUP(json_decrefp) json_t *objects = NULL, *first = NULL;

	if (new_call(displays, BUS_ROOT_PATH, "org.freedesktop.DBus.ObjectManager",
	             "GetManagedObjects", &list) < 0 ||
	    new_call(displays, BUS_DISPLAY_PREFIX "/" BUS_FIRST_DISPLAY,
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

static struct frame *take_snapshot(const struct displays *displays, const char *name)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL, *reply = NULL;
	uint32_t width, height;
	struct frame *frame;
	const void *inks;
	size_t size;

	if (displays_new_call(displays, name, "Snapshot", &call) < 0 ||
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

static const struct palette *find_palette(const json_t *properties)
{
	const json_t *inks = json_object_get(properties, "Palette");
	char *names[PALETTE_MAX_INKS + 1] = { NULL };

	for (size_t i = 0; i < PALETTE_MAX_INKS; i++)
		names[i] = (char *)json_string_value(json_array_get(inks, i));
	return palette_with_inks(names);
}

/* Publishes the picture unless it is the one that has this `digest`, which it updates. */
static void publish_glass(struct displays *displays, const char *name, char digest[DIGEST_SIZE])
{
	const struct palette *palette = find_palette(json_object_get(displays->properties, name));
	CLEANUP(frame_unrefp) struct frame *frame = take_snapshot(displays, name);
	CLEANUP(freep) uint8_t *png = NULL;
	char topic[TOPIC_SIZE], current[DIGEST_SIZE];
	struct error error;
	size_t size;

	if (!frame || !palette)
		return;
	digest_compute(current, frame->inks, frame_size(frame));
	if (strcmp(current, digest) == 0 ||
	    frame_png_encode(frame, palette, &png, &size, &error) < 0)
		return;
	topic_format(topic, displays->setup.settings->id, name, LEAF_GLASS);
	broker_publish(displays->setup.broker, topic, png, size, true);
	memcpy(digest, current, DIGEST_SIZE);
}

void displays_publish_glass(struct displays *displays, const char *name)
{
	publish_glass(displays, name, (char[DIGEST_SIZE]){ "" });
}

static json_t *new_status(const struct displays *displays, const char *name,
                          const json_t *properties, const char *picture)
{
	const json_t *layers = json_object_get(properties, "Layers");
	const char *state = displays->present ? json_get_string(properties, "State") : STOPPED;
	const char *fault = json_get_string(properties, "Fault");
	const char *warning = json_get_string(properties, "Warning");
	uint64_t refreshed = json_get_count(properties, "LastRefresh") / SECOND;
	json_t *layer_names = json_array();

	for (size_t i = 0; i < json_array_size(layers); i++)
		json_array_append(layer_names, json_array_get(json_array_get(layers, i), 0));
	return json_pack("{ss sb ss ss sO? sO? sO? sO? so sO? ss so? sO?}", "state", state,
	                 "problem", strcmp(state, STOPPED) == 0 || *fault || *warning, "fault",
	                 fault, "warning", warning, "panel", json_object_get(properties, "Panel"),
	                 "width", json_object_get(properties, "Width"), "height",
	                 json_object_get(properties, "Height"), "palette",
	                 json_object_get(properties, "Palette"), "layers", layer_names,
	                 "queue_length", json_object_get(properties, "QueueLength"), "picture",
	                 picture, "last_refresh",
	                 refreshed ? json_integer((json_int_t)refreshed) : NULL, "last_message",
	                 json_object_get(displays->setup.store->accepted, name));
}

static void publish_display(struct displays *displays, const char *name, const json_t *properties)
{
	const struct displays_setup *setup = &displays->setup;
	const json_t *before =
		displays->announced ? json_object_get(displays->statuses, name) : NULL;
	char topic[TOPIC_SIZE], picture[DIGEST_SIZE];
	json_t *status;

	if (!before)
		discovery_publish(setup->broker, setup->settings, name,
		                  json_get_string(properties, "Panel"));
	snprintf(picture, sizeof(picture), "%s", json_get_string(before, "picture"));
	if (displays->present)
		publish_glass(displays, name, picture);

	status = new_status(displays, name, properties, picture);
	if (!json_equal(status, before))
		broker_publish_json(setup->broker,
		                    topic_format(topic, setup->settings->id, name, LEAF_STATUS),
		                    status, true);
	json_object_set_new(displays->statuses, name, status);
}

static void withdraw_display(struct displays *displays, const char *name)
{
	const struct displays_setup *setup = &displays->setup;
	const char *box = setup->settings->id;
	char topic[TOPIC_SIZE];

	discovery_publish(setup->broker, setup->settings, name, NULL);
	broker_publish(setup->broker, topic_format(topic, box, name, LEAF_STATUS), NULL, 0, true);
	broker_publish(setup->broker, topic_format(topic, box, name, LEAF_GLASS), NULL, 0, true);
	json_object_del(setup->store->accepted, name);
	json_object_del(displays->statuses, name);
}

static void publish_changes(struct displays *displays)
{
	const struct displays_setup *setup = &displays->setup;
	const char *name, *box_status = displays->present ? "online" : "no-daemon";
	char topic[TOPIC_SIZE];
	json_t *value;
	void *next;

	json_object_foreach_safe (displays->statuses, next, name, value) {
		if (!json_object_get(displays->properties, name))
			withdraw_display(displays, name);
	}
	json_object_foreach (displays->properties, name, value) {
		publish_display(displays, name, value);
	}
	if (!displays->announced || strcmp(box_status, displays->box_status) != 0)
		broker_publish(setup->broker,
		               topic_format(topic, setup->settings->id, NULL, LEAF_STATUS),
		               box_status, strlen(box_status), true);
	displays->box_status = box_status;
	displays->announced = true;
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
	if (displays->present)
		displays->setup.listed(displays->setup.userdata);
	else if (!displays->absence_reported)
		log_warning("Messages wait for epdd: %s",
		            absent || !error.message ? "it is not running" : error.message);
	displays->absence_reported = !displays->present;

	/* No signal will say when a daemon that is there but silent has recovered. */
	if (!displays->present && !absent)
		timer_start(timer, RETRY_DELAY);
	if (broker_is_live(displays->setup.broker))
		publish_changes(displays);
	return 0;
}

static int on_signal(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	struct displays *displays = userdata;
	bool new_owner = sd_bus_message_is_signal(signal, NULL, "NameOwnerChanged") > 0;

	(void)unused;
	if (new_owner)
		displays->present = false;
	timer_start(displays->timer, new_owner ? 0 : SETTLE_DELAY);
	return 0;
}

int displays_new(struct displays **out, const struct displays_setup *setup)
{
	CLEANUP(displays_freep) struct displays *displays = malloc(sizeof(*displays));
	int r;

	if (!displays)
		return -ENOMEM;
	*displays = (struct displays){
		.setup = *setup,
		.properties = json_object(),
		.statuses = json_object(),
	};
	if (!displays->properties || !displays->statuses)
		return -ENOMEM;
	r = timer_new(sd_bus_get_event(setup->bus), &displays->timer, on_timer, displays);
	if (r >= 0)
		r = sd_bus_add_match(setup->bus, &displays->owner_match, MATCH_OWNER, on_signal,
		                     displays);
	if (r >= 0)
		r = sd_bus_add_match(setup->bus, &displays->signal_match, MATCH_SIGNALS, on_signal,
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
	json_decref(displays->statuses);
	free(displays);
}

bool displays_present(const struct displays *displays)
{
	return displays->present;
}

static const char *real_name(const struct displays *displays, const char *name)
{
	return displays->first[0] && strcmp(name, BUS_FIRST_DISPLAY) == 0 ? displays->first : name;
}

int displays_resolve(const struct displays *displays, char name[NAME_MAX_LENGTH + 1],
                     struct error *error)
{
	if (real_name(displays, name) != name)
		memcpy(name, displays->first, sizeof(displays->first));
	if (json_object_get(displays->properties, name))
		return 0;
	return error_set(error, ENOENT, "this box has no display \"%s\"; its first one is \"%s\"",
	                 name, displays->first);
}

void displays_announce(struct displays *displays)
{
	displays->announced = false;
	timer_start(displays->timer, 0);
}

void displays_note_message(struct displays *displays, const char *name)
{
	json_object_set_new(displays->setup.store->accepted, name,
	                    json_integer((json_int_t)(clock_us(CLOCK_REALTIME) / SECOND)));
	timer_start(displays->timer, SETTLE_DELAY);
}

void displays_publish_result(struct displays *displays, const char *name, const json_t *result)
{
	char topic[TOPIC_SIZE];

	topic_format(topic, displays->setup.settings->id, real_name(displays, name), LEAF_RESULT);
	broker_publish_json(displays->setup.broker, topic, result, false);
}
