/* SPDX-License-Identifier: MIT */
/*
 * Hands messages to epdd in their order, one call at a time for each display, and publishes how
 * each one ended. A message that a later one would cover is held back: it ends as "superseded"
 * once epdd accepts the later one, and gets its turn after all if epdd refuses that.
 */
#pragma once

#include "mqtt/broker/reports.h"

struct queue;

/* Starts with what the spool holds, and gives the first sequence number after that. */
int queue_new(struct queue **out, sd_bus *bus, struct reports *reports, uint64_t *sequence);
void queue_free(struct queue *queue);
DEFINE_CLEANUP(struct queue *, queue_free)

/* Takes the message, whose `sequence` may be lower than that of one taken before. */
void queue_add(struct queue *queue, struct message *message);

/* Takes a list that goes ahead of every other message. `sequence` is the next one free. */
void queue_add_first(struct queue *queue, struct message *list, uint64_t sequence);

/* Whether a message with the same topic and payload is waiting to be sent. */
bool queue_holds(const struct queue *queue, const struct message *message);

/* Nothing is sent while held, because something newer may be about to come. */
void queue_hold(struct queue *queue, bool held);

/* Call when the displays have changed. */
void queue_wake(struct queue *queue);
