/* SPDX-License-Identifier: MIT */
/*
 * Decides which deliveries are new, and in what order they were published.
 *
 * The session's messages (the stream) come in order, but lack what was published with QoS 0 while
 * the box was away, and whatever the broker lost. The replay of retained messages fills those gaps,
 * but has no order and mostly repeats what has been shown. So the ledger records every retained
 * message, and a replayed one is drawn only if the ledger lacks it or its display lost its scene.
 */
#pragma once

#include "mqtt/bus/queue.h"

struct inbox {
	struct ledger *ledger;
	struct queue *queue;

	enum phase phase;
	bool resumed;           /* the broker had kept our session */
	unsigned backlog;       /* how many new messages it had queued */
	uint64_t sequence;      /* the next one free */
	uint64_t before, after; /* sequence numbers kept free around the backlog */
	json_t *restoring;      /* the ledger's `lost` when this replay began */
	json_t *replayed;       /* by topic, the last digest that came tagged as a stored copy */

	/* Replayed messages, held until the replay is over, oldest first. */
	struct message *unseen;
	struct message *restored; /* seen before, and needed again for a lost scene */
};

void inbox_set_phase(struct inbox *inbox, enum phase phase);
void inbox_receive(struct inbox *inbox, const struct delivery *delivery);
void inbox_finish(struct inbox *inbox);
