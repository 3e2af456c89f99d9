/* SPDX-License-Identifier: MIT */
/*
 * Decides which deliveries are news, and in what order they were published.
 *
 * The session's stream is in order, but lacks what was published with QoS 0 while the box was
 * away, and whatever the broker lost. The replay of retained messages fills those gaps, but has no
 * order and mostly repeats the past. So the ledger notes every retained message that the stream
 * brings, and of a replay only what the ledger lacks is news.
 */
#pragma once

#include "mqtt/queue.h"

#define INBOX_MAX_REPLAYS 256

struct inbox {
	struct store *store;
	struct queue *queue;

	enum phase phase;
	bool resumed;            /* the broker had kept our session */
	unsigned backlog;        /* how many new messages it had queued */
	uint64_t sequence;       /* the next one free */
	uint64_t before, after;  /* sequence numbers kept free around the backlog */
	struct message *replays; /* news, held until the replay is over, oldest first */
};

void inbox_set_phase(struct inbox *inbox, enum phase phase);
void inbox_receive(struct inbox *inbox, const struct delivery *delivery);
void inbox_finish(struct inbox *inbox);
