/* SPDX-License-Identifier: MIT */
/* The entities that a display offers to Home Assistant, and their discovery messages. */
#include "mqtt/broker/discovery.h"

#include <string.h>

#include "mqtt/broker/topic.h"

static const struct entity {
	const char *component, *key, *name;
	enum leaf leaf;
	const char *topic_keys[2];
	const char *extras[4][2];
} entities[] = {
	{ "notify", "text", "Text", LEAF_TEXT, { "command_topic" }, { { NULL } } },
	{ "image",
	  "glass",
	  "Glass",
	  LEAF_GLASS,
	  { "image_topic" },
	  { { "content_type", "image/png" } } },
	{ "button",
	  "clear",
	  "Clear",
	  LEAF_COMMAND,
	  { "command_topic" },
	  { { "payload_press", "{\"method\":\"clear\"}" } } },
	{ "button",
	  "refresh",
	  "Refresh",
	  LEAF_COMMAND,
	  { "command_topic" },
	  { { "payload_press", "{\"method\":\"refresh\"}" } } },
	{ "binary_sensor",
	  "problem",
	  "Problem",
	  LEAF_STATUS,
	  { "state_topic", "json_attributes_topic" },
	  { { "device_class", "problem" },
	    { "entity_category", "diagnostic" },
	    { "value_template", "{{ 'ON' if value_json.problem else 'OFF' }}" },
	    /* Home Assistant drops an attribute that is named "state". */
	    { "json_attributes_template",
	      "{{ dict(value_json, display_state=value_json.state) | tojson }}" } } },
	{ "sensor",
	  "result",
	  "Last result",
	  LEAF_RESULT,
	  { "state_topic", "json_attributes_topic" },
	  { { "entity_category", "diagnostic" },
	    { "value_template", "{{ value_json.outcome }}" } } },
};

static json_t *new_config(const struct entity *entity, const char *box, const char *display,
                          const char *panel)
{
	char topic[TOPIC_SIZE];
	json_t *device, *config;

	device = json_pack("{s[o] so ss ss}", "identifiers",
	                   json_sprintf(TOPIC_ROOT "/%s/%s", box, display), "name",
	                   json_sprintf("%s %s", box, display), "model", panel, "sw_version",
	                   EPDD_VERSION);
	config =
		json_pack("{ss so so s{ss ss}}", "name", entity->name, "unique_id",
	                  json_sprintf(TOPIC_ROOT "/%s/%s/%s", box, display, entity->key), "device",
	                  device, "origin", "name", "epdd-mqtt", "sw_version", EPDD_VERSION);

	topic_format(topic, box, display, entity->leaf);
	for (size_t i = 0; i < ARRAY_SIZE(entity->topic_keys) && entity->topic_keys[i]; i++)
		json_object_set_new(config, entity->topic_keys[i], json_string(topic));
	for (size_t i = 0; i < ARRAY_SIZE(entity->extras) && entity->extras[i][0]; i++)
		json_object_set_new(config, entity->extras[i][0],
		                    json_string(entity->extras[i][1]));

	/*
	 * Home Assistant skips an entity that is unavailable. So those that send stay available,
	 * and use QoS 1, which makes the broker queue their messages for a box that is away.
	 */
	if (entity->leaf <= LEAF_COMMAND)
		json_object_set_new(config, "qos", json_integer(1));
	else
		json_object_update_new(
			config, json_pack("{ss ss}", "availability_topic",
		                          topic_format(topic, box, NULL, LEAF_STATUS),
		                          "availability_template",
		                          "{{ 'online' if value == 'online' else 'offline' }}"));
	return config;
}

void discovery_publish(struct broker *broker, const struct settings *settings, const char *display,
                       const char *panel)
{
	for (size_t i = 0; settings->discovery && i < ARRAY_SIZE(entities); i++) {
		const struct entity *entity = &entities[i];
		CLEANUP(json_decrefp) json_t *config = NULL;
		char topic[TOPIC_SIZE];

		snprintf(topic, sizeof(topic), "%s/%s/%s/%s_%s/config", settings->discovery_prefix,
		         entity->component, settings->id, display, entity->key);
		/* Our names may have dots, and Home Assistant's may not. */
		for (char *dot = topic + strlen(settings->discovery_prefix);
		     (dot = strchr(dot, '.'));)
			*dot = '_';

		if (panel) {
			config = new_config(entity, settings->id, display, panel);
			broker_publish_json(broker, topic, config, true);
		} else {
			broker_publish(broker, topic, NULL, 0, true);
		}
	}
}
