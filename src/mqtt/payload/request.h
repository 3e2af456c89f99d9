/* SPDX-License-Identifier: MIT */
/* What a payload asks of a display. */
#pragma once

#include "common/content.h"
#include "common/parse.h"
#include "mqtt/json.h"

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
	uint64_t delay, expire; /* 0 if not given; expire starts when the delay ends */
	bool no_merge;          /* merge=false */
	bool partly_covers;     /* it has a region, or may let the old picture show through */
};

void request_finish(struct request *request);

/* Seconds since 1970. */
int request_set_time(struct request *request, const char *seconds, struct error *error);

bool request_draws_layer(const struct request *request);

/* True if `later` leaves no trace of `earlier` on their display. The relation is transitive. */
bool request_covers(const struct request *later, const struct request *earlier);

/* Turns an expired drawing into what would be left of it: the removal of its layer. */
void request_become_removal(struct request *request);
