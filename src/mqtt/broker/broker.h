/* SPDX-License-Identifier: MIT */
/* The connection to the broker: libmosquitto on sd-event, reconnecting for ever. */
#pragma once

#include <systemd/sd-event.h>

#include "mqtt/json.h"
#include "mqtt/settings.h"

/* Each connection goes through these in order. A new session has no backlog. */
enum phase {
	PHASE_OFFLINE,
	PHASE_BACKLOG, /* what the broker queued for us comes, oldest first */
	PHASE_REPLAY,  /* the retained messages come, in no order */
	PHASE_LIVE,
};

struct delivery {
	const char *topic;
	const void *payload;
	size_t size;
	bool retained;       /* it was published so */
	bool replayed;       /* it is tagged as the broker's stored copy, which may be of any age */
	bool maybe_retained; /* it came during a replay, when the broker does not say */
	int packet_id;       /* 0 with QoS 0 */
	uint64_t message_expiry; /* what is left of MQTT's expiry interval; 0 if it has none */
	const char *time;        /* its user property "time", or NULL */
};

struct broker_listener {
	void (*phase)(void *userdata, enum phase phase);
	void (*delivery)(void *userdata, const struct delivery *delivery);
	void (*contact)(void *userdata); /* the broker was heard from while live */
	void *userdata;
};

struct broker;

/* Connects once the event loop runs. `settings` must outlive it. */
int broker_new(struct broker **out, sd_event *event, const struct settings *settings,
               const struct broker_listener *listener, struct error *error);

/* Has the broker publish the last will, so the box shows as offline. */
void broker_free(struct broker *broker);
DEFINE_CLEANUP(struct broker *, broker_free)

bool broker_is_live(const struct broker *broker);

/* Fetches the retained messages once more. Only while live. */
void broker_replay(struct broker *broker);

/* With QoS 1. While offline, the message is kept for the next connection. */
void broker_publish(struct broker *broker, const char *topic, const void *payload, size_t size,
                    bool retain);
void broker_publish_json(struct broker *broker, const char *topic, const json_t *value,
                         bool retain);
