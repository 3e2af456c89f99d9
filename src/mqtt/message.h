/* SPDX-License-Identifier: MIT */
/* One publication, from its arrival until its result is out. */
#pragma once

#include "mqtt/digest.h"
#include "mqtt/request.h"

enum message_stage {
	MESSAGE_WAITING,
	MESSAGE_SENT,     /* to epdd, which has not replied */
	MESSAGE_ACCEPTED, /* as a job, which has not ended */
};

struct message {
	char topic[TOPIC_SIZE];
	struct address address;
	struct request request;
	bool refused; /* for the reason in `error` */
	struct error error;

	char digest[DIGEST_SIZE]; /* of the payload */
	bool retained;
	uint64_t sequence; /* its place in the order of publication */
	uint64_t deadline; /* on CLOCK_BOOTTIME: when its "expire" runs out */
	size_t size;

	/* The queue's own. */
	struct message *next;
	struct queue *queue;
	enum message_stage stage;
	sd_bus_slot *call;
	uint64_t job;
	uint64_t due; /* waiting: the next try; accepted: when epdd has surely saved it */
	unsigned tries;
	bool expired;
	bool spent; /* it must not be sent again */

	uint8_t payload[];
};

/* Bad input gives a message that is `refused`, with no payload. NULL when out of memory. */
struct message *message_new(const char *topic, const void *payload, size_t size);
void message_free(struct message *message);
DEFINE_CLEANUP(struct message *, message_free)

/* MQTT carries no date, so this is all there is to know of a message's age. */
struct age_clues {
	uint64_t now, wall_clock;
	uint64_t not_before; /* it was published after this; 0 if even that is unknown */
	uint64_t lease;      /* what is left of its message expiry interval; 0 if it has none */
};

/* Errs towards an early end, so that an alert is never shown after its time. */
void message_set_deadline(struct message *message, const struct age_clues *clues);
