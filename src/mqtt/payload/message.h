/* SPDX-License-Identifier: MIT */
/* One publication, from its arrival until its result is published. */
#pragma once

#include "mqtt/broker/topic.h"
#include "mqtt/payload/digest.h"
#include "mqtt/payload/request.h"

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

	uint8_t *payload; /* NULL once it has been written to the spool */
	size_t size;
	char digest[DIGEST_SIZE]; /* of the payload */
	bool retained;
	uint64_t sequence; /* its place in the order of publication */
	uint64_t appears;  /* on CLOCK_BOOTTIME: when its "delay" ends */
	uint64_t deadline; /* on CLOCK_BOOTTIME: when its "expire" runs out */
	struct message *next;

	/* Used only by the queue. */
	struct queue *queue;
	enum message_stage stage;
	sd_bus_slot *call;
	uint64_t job;
	char *daemon; /* the unique name of the process that gave `job` its number */
	uint64_t due; /* waiting: the next try; accepted: when epdd has surely saved it */
	unsigned tries;
	bool expired;
	bool no_resend; /* it has left the spool, and is not sent again if epdd goes away */
};

/* Bad input gives a message that is `refused`, with no payload. NULL when out of memory. */
struct message *message_new(const char *topic, const void *payload, size_t size);
void message_free(struct message *message);
DEFINE_CLEANUP(struct message *, message_free)

/* What is known of a message's age, besides its own "time". MQTT itself carries no date. */
struct age_clues {
	uint64_t now, wall_clock;
	uint64_t not_before;     /* it was published after this; 0 if that is unknown */
	uint64_t message_expiry; /* what is left of MQTT's expiry interval; 0 if it has none */
};

/*
 * Sets `appears` and `deadline`, which count from publication. If the age is uncertain, the start
 * errs late and the end errs early, so a layer is never shown outside the time it was meant for.
 */
void message_set_times(struct message *message, const struct age_clues *clues);
