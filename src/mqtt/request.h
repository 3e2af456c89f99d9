/* SPDX-License-Identifier: MIT */
/* What a payload asks of a display, and the D-Bus call that asks it. */
#pragma once

#include "common/content.h"
#include "mqtt/json.h"
#include "mqtt/topic.h"

#define PAYLOAD_MAX_BYTES CONTENT_BUS_IMAGE_MAX_BYTES

/* Those that draw come first, up to METHOD_REMOVE. */
enum method {
	METHOD_TEXT,
	METHOD_IMAGE,
	METHOD_QR,
	METHOD_PIXELS,
	METHOD_REMOVE,
	METHOD_CLEAR,
	METHOD_REFRESH,
	METHOD_SLEEP,
	METHOD_SNAPSHOT,
	METHOD_COUNT,
};

/* On the bus, by enum method. */
extern const char *const method_members[];

struct request {
	enum method method;
	void *content; /* a string, a picture file or inks */
	size_t size;
	unsigned width, height; /* of the inks */
	json_t *options;        /* strings by key, with an array of them for "set" */
	json_t *id;             /* the publisher's, for the result; may be NULL */
	uint64_t time;          /* when the publisher says it sent this, since 1970; 0 if unsaid */

	char layer[NAME_MAX_LENGTH + 1];
	uint64_t expire;
	bool alone;        /* merge=false */
	bool leaves_parts; /* it has a region, or may let the old picture show through */
};

/* `request` starts zeroed and needs request_finish() even after a failure. */
int request_parse(struct request *request, enum leaf leaf, const uint8_t *payload, size_t size,
                  struct error *error);
void request_finish(struct request *request);

/* The JSON form, in command.c. */
int request_parse_command(struct request *request, const char *text, struct error *error);

/* Seconds since 1970. */
int request_set_time(struct request *request, const char *seconds, struct error *error);

bool request_draws_layer(const struct request *request);

/* True if `later` leaves no trace of `earlier` on their display. The relation is transitive. */
bool request_covers(const struct request *later, const struct request *earlier);

/* For a layer whose time has run out: it would have replaced the layer, and then gone. */
void request_become_removal(struct request *request);

/* Adds the arguments to a call of method_members[], with `time_left` in place of "expire". */
int request_append(const struct request *request, uint64_t time_left, sd_bus_message *call);
