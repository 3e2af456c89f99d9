/* SPDX-License-Identifier: MIT */
#include "mqtt/inbox.h"

#include <string.h>

#include "common/clock.h"
#include "common/log.h"

/* A broker's queue holds at least this many, so a shorter backlog is a complete one. */
#define SHORTEST_FULL_BACKLOG 100

static void pass_on(struct inbox *inbox, struct message *message)
{
	if (message->retained)
		ledger_note_retained(inbox->store, message);
	queue_add(inbox->queue, message);
}

/* By the publisher's time; failing that a box's own beats its group's, and then by leaf. */
static bool goes_before(const struct message *a, const struct message *b)
{
	if (a->request.time != b->request.time)
		return a->request.time < b->request.time;
	if (a->address.group != b->address.group)
		return a->address.group;
	if (a->address.leaf != b->address.leaf)
		return a->address.leaf < b->address.leaf;
	return strcmp(a->topic, b->topic) < 0;
}

static void hold_replay(struct inbox *inbox, struct message *message)
{
	struct message **place = &inbox->replays;
	size_t count = 0, bytes = message->size;

	for (struct message *held = inbox->replays; held; held = held->next) {
		count++;
		bytes += held->size;
		if (goes_before(held, message))
			place = &held->next;
	}
	if (count >= INBOX_MAX_REPLAYS || bytes > 2 * PAYLOAD_MAX_BYTES) {
		log_warning("Too much is retained for this box; passing over %s", message->topic);
		ledger_note_retained(inbox->store, message);
		message_free(message);
		return;
	}
	message->next = *place;
	*place = message;
}

static void drop_replay(struct inbox *inbox, const char *topic)
{
	for (struct message **place = &inbox->replays; *place; place = &(*place)->next) {
		struct message *held = *place;

		if (strcmp(held->topic, topic) == 0) {
			*place = held->next;
			message_free(held);
			return;
		}
	}
}

static void release_replays(struct inbox *inbox)
{
	for (uint64_t rank = 0; inbox->replays; rank++) {
		struct message *message = inbox->replays;

		inbox->replays = message->next;
		message->sequence += rank;
		pass_on(inbox, message);
	}
}

static void receive_replay(struct inbox *inbox, struct message *message, bool with_qos)
{
	bool queued_if_new = with_qos && inbox->resumed;
	int seen = ledger_find_retained(inbox->store, message);

	/*
	 * An earlier payload is back. Either it was published again, as "Open" follows "Closed", or
	 * the broker went back to an old database. Only the first would have been in the backlog.
	 */
	bool rolled_back = seen > 0 && queued_if_new && inbox->backlog < SHORTEST_FULL_BACKLOG;

	if (seen == 0 || rolled_back || inbox->store->amnesia) {
		ledger_note_retained(inbox->store, message);
		message_free(message);
	} else if (inbox->phase == PHASE_LIVE) {
		message->sequence = inbox->sequence++;
		pass_on(inbox, message);
	} else {
		/* A full queue drops the newest, so what it should have held comes after it. */
		message->sequence = queued_if_new && inbox->phase == PHASE_REPLAY ? inbox->after
		                                                                  : inbox->before;
		hold_replay(inbox, message);
	}
}

static void receive_stream(struct inbox *inbox, struct message *message,
                           const struct delivery *delivery)
{
	bool in_backlog = inbox->phase == PHASE_BACKLOG;
	bool repeat = delivery->packet_id &&
	              ledger_note_delivery(inbox->store, message, delivery->packet_id);

	if (repeat && in_backlog) {
		message_free(message);
		return;
	}
	inbox->backlog += in_backlog;
	if (delivery->retained && delivery->size == 0) {
		/* This is how a retained message is deleted. */
		ledger_note_retained(inbox->store, message);
		message_free(message);
		return;
	}
	message->sequence = inbox->sequence++;
	pass_on(inbox, message);
}

void inbox_receive(struct inbox *inbox, const struct delivery *delivery)
{
	struct message *message = message_new(delivery->topic, delivery->payload, delivery->size);
	struct age_clues clues = {
		.now = clock_us(CLOCK_BOOTTIME),
		.wall_clock = clock_us(CLOCK_REALTIME),
		.lease = delivery->lease,
	};
	bool fresh = !delivery->replayed && inbox->phase != PHASE_BACKLOG;

	if (!message) {
		log_error("Out of memory; dropping a message to %s", delivery->topic);
		return;
	}
	/* A user property is not ours alone, so a "time" in another form is no error. */
	if (delivery->time && !message->request.time)
		request_set_time(&message->request, delivery->time, &(struct error){ 0 });
	message->retained = delivery->retained;

	if (fresh)
		clues.not_before = clues.now;
	else if (inbox->phase != PHASE_LIVE)
		clues.not_before = inbox->store->contact;
	message_set_deadline(message, &clues);

	if (delivery->retained)
		drop_replay(inbox, message->topic);
	if (delivery->replayed)
		receive_replay(inbox, message, delivery->packet_id != 0);
	else
		receive_stream(inbox, message, delivery);
	if (inbox->phase == PHASE_LIVE && (delivery->retained || delivery->packet_id))
		ledger_save(inbox->store);
}

static uint64_t reserve_sequences(struct inbox *inbox)
{
	inbox->sequence += INBOX_MAX_REPLAYS;
	return inbox->sequence - INBOX_MAX_REPLAYS;
}

void inbox_set_phase(struct inbox *inbox, enum phase phase)
{
	if (inbox->phase == PHASE_OFFLINE) {
		inbox->resumed = phase == PHASE_BACKLOG;
		inbox->backlog = 0;
		inbox->before = reserve_sequences(inbox);
		/* A new session counts its packets from the start. */
		if (!inbox->resumed)
			json_array_clear(inbox->store->deliveries);
	}
	if (phase == PHASE_REPLAY)
		inbox->after = reserve_sequences(inbox);
	if (phase == PHASE_LIVE) {
		release_replays(inbox);
		inbox->store->amnesia = false;
		inbox->store->contact = clock_us(CLOCK_BOOTTIME);
	}
	if (phase == PHASE_OFFLINE)
		inbox_finish(inbox);
	if (phase == PHASE_LIVE || phase == PHASE_OFFLINE)
		ledger_save(inbox->store);
	inbox->phase = phase;
}

/* The ledger does not have them yet, so the next replay brings them again. */
void inbox_finish(struct inbox *inbox)
{
	while (inbox->replays)
		drop_replay(inbox, inbox->replays->topic);
}
