/* SPDX-License-Identifier: MIT */
/* Builds the reports from the displays' properties, and publishes those that changed. */
#include "mqtt/broker/reports.h"

#include <errno.h>
#include <string.h>

#include "common/clock.h"
#include "common/frame-png.h"
#include "mqtt/broker/discovery.h"

int reports_init(struct reports *reports)
{
	reports->statuses = json_object();
	return reports->statuses ? 0 : -ENOMEM;
}

void reports_finish(struct reports *reports)
{
	json_decref(reports->statuses);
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
static void publish_glass(struct reports *reports, const char *name, char digest[DIGEST_SIZE])
{
	const struct palette *palette =
		find_palette(json_object_get(displays_properties(reports->displays), name));
	CLEANUP(frame_unrefp) struct frame *frame = displays_snapshot(reports->displays, name);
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
	topic_format(topic, reports->settings->id, name, LEAF_GLASS);
	broker_publish(reports->broker, topic, png, size, true);
	memcpy(digest, current, DIGEST_SIZE);
}

void reports_publish_glass(struct reports *reports, const char *name)
{
	publish_glass(reports, name, (char[DIGEST_SIZE]){ "" });
}

static json_t *layer_names(const json_t *properties, const char *property)
{
	const json_t *layers = json_object_get(properties, property);
	json_t *names = json_array();

	for (size_t i = 0; i < json_array_size(layers); i++)
		json_array_append(names, json_array_get(json_array_get(layers, i), 0));
	return names;
}

static json_t *new_status(const struct reports *reports, const char *name, const json_t *properties,
                          const char *picture)
{
	const char *state = displays_present(reports->displays)
	                            ? json_get_string(properties, "State")
	                            : STATE_STOPPED;
	const char *fault = json_get_string(properties, "Fault");
	const char *warning = json_get_string(properties, "Warning");
	uint64_t refreshed = json_get_count(properties, "LastRefresh") / SECOND;

	return json_pack(
		"{ss sb ss ss sO? sO? sO? sO? so so sO? ss so? sO?}", "state", state, "problem",
		strcmp(state, STATE_STOPPED) == 0 || *fault || *warning, "fault", fault, "warning",
		warning, "panel", json_object_get(properties, "Panel"), "width",
		json_object_get(properties, "Width"), "height",
		json_object_get(properties, "Height"), "palette",
		json_object_get(properties, "Palette"), "layers", layer_names(properties, "Layers"),
		"pending_layers", layer_names(properties, "PendingLayers"), "queue_length",
		json_object_get(properties, "QueueLength"), "picture", picture, "last_refresh",
		refreshed ? json_integer((json_int_t)refreshed) : NULL, "last_message",
		json_object_get(reports->ledger->accepted, name));
}

static void publish_display(struct reports *reports, const char *name, const json_t *properties)
{
	const json_t *before = reports->announced ? json_object_get(reports->statuses, name) : NULL;
	char topic[TOPIC_SIZE], picture[DIGEST_SIZE];
	json_t *status;

	if (!before)
		discovery_publish(reports->broker, reports->settings, name,
		                  json_get_string(properties, "Panel"));
	snprintf(picture, sizeof(picture), "%s", json_get_string(before, "picture"));
	if (displays_present(reports->displays))
		publish_glass(reports, name, picture);

	status = new_status(reports, name, properties, picture);
	if (!json_equal(status, before))
		broker_publish_json(reports->broker,
		                    topic_format(topic, reports->settings->id, name, LEAF_STATUS),
		                    status, true);
	json_object_set_new(reports->statuses, name, status);
}

static void withdraw_display(struct reports *reports, const char *name)
{
	const char *box = reports->settings->id;
	char topic[TOPIC_SIZE];

	discovery_publish(reports->broker, reports->settings, name, NULL);
	broker_publish(reports->broker, topic_format(topic, box, name, LEAF_STATUS), NULL, 0, true);
	broker_publish(reports->broker, topic_format(topic, box, name, LEAF_GLASS), NULL, 0, true);
	json_object_del(reports->ledger->accepted, name);
	json_object_del(reports->ledger->scenes, name);
	json_object_del(reports->statuses, name);
}

void reports_update(struct reports *reports)
{
	const char *name,
		*box_status = displays_present(reports->displays) ? "online" : "no-daemon";
	char topic[TOPIC_SIZE];
	json_t *value;
	void *next;

	if (!broker_is_live(reports->broker))
		return;
	json_object_foreach_safe (reports->statuses, next, name, value) {
		if (!json_object_get(displays_properties(reports->displays), name))
			withdraw_display(reports, name);
	}
	json_object_foreach (displays_properties(reports->displays), name, value) {
		publish_display(reports, name, value);
	}
	if (!reports->announced || strcmp(box_status, reports->box_status) != 0)
		broker_publish(reports->broker,
		               topic_format(topic, reports->settings->id, NULL, LEAF_STATUS),
		               box_status, strlen(box_status), true);
	reports->box_status = box_status;
	reports->announced = true;
}

void reports_reset(struct reports *reports)
{
	reports->announced = false;
}

void reports_note_message(struct reports *reports, const char *name)
{
	json_object_set_new(reports->ledger->accepted, name,
	                    json_integer((json_int_t)(clock_us(CLOCK_REALTIME) / SECOND)));
	displays_list_soon(reports->displays);
}

void reports_publish_result(struct reports *reports, const char *name, const json_t *result)
{
	char topic[TOPIC_SIZE];

	topic_format(topic, reports->settings->id, displays_real_name(reports->displays, name),
	             LEAF_RESULT);
	broker_publish_json(reports->broker, topic, result, false);
}
