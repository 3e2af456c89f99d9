/* SPDX-License-Identifier: MIT */
/* Filters and orders what the broker delivers, and passes it to the queue. */
#include "mqtt/state/inbox.h"

#include <string.h>

#include "common/clock.h"
#include "common/log.h"

#define INBOX_MAX_REPLAYS 256
/* A broker's queue holds at least this many, so a shorter backlog is a complete one. */
#define SHORTEST_FULL_BACKLOG 100

static void pass_on(struct inbox *inbox, struct message *message)
{
	if (message->retained)
		ledger_note_retained(inbox->ledger, message);
	queue_add(inbox->queue, message);
}

/*
 * By sequence, which for a restored message is its order of arrival, and then by the publisher's
 * time. Without either, a group's message goes before the box's own, and then the order is text,
 * image, qr, command.
 */
static bool goes_before(const struct message *a, const struct message *b)
{
	if (a->sequence != b->sequence)
		return a->sequence < b->sequence;
	if (a->request.time != b->request.time)
		return a->request.time < b->request.time;
	if (a->address.group != b->address.group)
		return a->address.group;
	if (a->address.leaf != b->address.leaf)
		return a->address.leaf < b->address.leaf;
	return strcmp(a->topic, b->topic) < 0;
}

static void hold_replay(struct inbox *inbox, struct message **list, struct message *message)
{
	struct message **place = list;
	size_t count = 0, bytes = message->size;

	for (struct message *held = *list; held; held = held->next) {
		count++;
		bytes += held->size;
		if (goes_before(held, message))
			place = &held->next;
	}
	if (count >= INBOX_MAX_REPLAYS || bytes > 2 * PAYLOAD_MAX_BYTES) {
		log_warning("Too much is retained for this box; passing over %s", message->topic);
		ledger_keep_retained(inbox->ledger, message);
		message_free(message);
		return;
	}
	message->next = *place;
	*place = message;
}

/* NULL if none is held for the topic. */
static struct message *take_replay(struct message **list, const char *topic)
{
	for (struct message **place = list; *place; place = &(*place)->next) {
		struct message *held = *place;

		if (strcmp(held->topic, topic) == 0) {
			*place = held->next;
			return held;
		}
	}
	return NULL;
}

static void drop_replay(struct message **list, const char *topic)
{
	struct message *held = take_replay(list, topic);

	if (held)
		message_free(held);
}

/*
 * While the replay's subscription is in place, mosquitto 2.0.11 tags a message that is published as
 * retained just as it tags a stored copy. But a topic has only one of those, and it comes first.
 */
static bool is_stored_copy(struct inbox *inbox, const struct message *message)
{
	const char *last = json_get_string(inbox->replayed, message->topic);
	const bool stored = !*last || strcmp(last, message->digest) == 0;

	if (!inbox->replayed)
		inbox->replayed = json_object();
	if (*last || json_object_size(inbox->replayed) < INBOX_MAX_REPLAYS)
		json_object_set_new(inbox->replayed, message->topic, json_string(message->digest));
	return stored;
}

/* What is held for a topic may be a publication that the newer one does not cover. */
static void replace_held(struct inbox *inbox, const struct message *newer, bool publication)
{
	struct message *held = take_replay(&inbox->unseen, newer->topic);

	drop_replay(&inbox->restored, newer->topic);
	if (held && publication && strcmp(held->digest, newer->digest) != 0) {
		held->sequence = inbox->sequence++;
		pass_on(inbox, held);
	} else if (held) {
		message_free(held);
	}
}

static void release_replays(struct inbox *inbox)
{
	const char *display;
	json_t *unused;

	for (uint64_t rank = 0; inbox->unseen; rank++) {
		struct message *message = inbox->unseen;

		inbox->unseen = message->next;
		message->sequence += rank;
		pass_on(inbox, message);
	}
	queue_add_first(inbox->queue, TAKE(inbox->restored), inbox->sequence);
	json_object_foreach (inbox->restoring, display, unused) {
		json_object_del(inbox->ledger->lost, display);
	}
}

static bool is_needed_again(const struct inbox *inbox, const struct message *message)
{
	return json_object_get(inbox->restoring, message->address.display) && !message->refused &&
	       message->request.method <= METHOD_CLEAR && !queue_holds(inbox->queue, message);
}

static void receive_seen_replay(struct inbox *inbox, struct message *message)
{
	ledger_keep_retained(inbox->ledger, message);
	if (!is_needed_again(inbox, message)) {
		message_free(message);
		return;
	}
	message->sequence = json_get_count(inbox->ledger->arrivals, message->topic);
	hold_replay(inbox, &inbox->restored, message);
}

static void receive_replay(struct inbox *inbox, struct message *message, bool with_qos,
                           struct age_clues clues)
{
	bool queued_if_new = with_qos && inbox->resumed;
	int seen = ledger_find_retained(inbox->ledger, message);

	/*
	 * An earlier payload is back. Either it was published again, as "Open" follows "Closed", or
	 * the broker went back to an old database. Only the first would have been in the backlog.
	 */
	bool published_again = seen > 0 && inbox->phase == PHASE_BACKLOG;
	bool rolled_back = seen > 0 && !published_again && queued_if_new &&
	                   inbox->backlog < SHORTEST_FULL_BACKLOG;
	bool is_old = seen == 0 || rolled_back || inbox->ledger->was_damaged;

	/* Only what is new can have been published since the last contact. */
	clues.not_before = is_old || inbox->phase == PHASE_LIVE ? 0 : inbox->ledger->contact;
	message_set_times(message, &clues);

	if (is_old) {
		receive_seen_replay(inbox, message);
	} else if (inbox->phase == PHASE_LIVE || published_again) {
		message->sequence = inbox->sequence++;
		pass_on(inbox, message);
	} else {
		/* A full queue drops the newest, so what it should have held comes after it. */
		message->sequence = queued_if_new && inbox->phase == PHASE_REPLAY ? inbox->after
		                                                                  : inbox->before;
		hold_replay(inbox, &inbox->unseen, message);
	}
}

static void receive_stream(struct inbox *inbox, struct message *message,
                           const struct delivery *delivery, struct age_clues clues)
{
	bool in_backlog = inbox->phase == PHASE_BACKLOG;
	bool repeat = delivery->packet_id &&
	              ledger_note_delivery(inbox->ledger, message, delivery->packet_id);

	if (repeat && in_backlog) {
		message_free(message);
		return;
	}
	inbox->backlog += in_backlog;
	if (delivery->maybe_retained)
		ledger_note_maybe_retained(inbox->ledger, message);

	/* An empty payload is how a retained message is deleted. */
	if (delivery->size == 0 && (delivery->retained || delivery->maybe_retained)) {
		if (delivery->retained)
			ledger_note_retained(inbox->ledger, message);
		message_free(message);
		return;
	}
	clues.not_before = in_backlog ? inbox->ledger->contact : clues.now;
	message_set_times(message, &clues);
	message->sequence = inbox->sequence++;
	pass_on(inbox, message);
}

void inbox_receive(struct inbox *inbox, const struct delivery *delivery)
{
	struct message *message = message_new(delivery->topic, delivery->payload, delivery->size);
	const struct age_clues clues = {
		.now = clock_us(CLOCK_BOOTTIME),
		.wall_clock = clock_us(CLOCK_REALTIME),
		.message_expiry = delivery->message_expiry,
	};

	if (!message) {
		log_error("Out of memory; dropping a message to %s", delivery->topic);
		return;
	}
	/* Other programs may use this user property too, so another form is no error. */
	if (delivery->time && !message->request.time)
		request_set_time(&message->request, delivery->time, &(struct error){ 0 });
	message->retained = delivery->retained;

	const bool stored = delivery->replayed && is_stored_copy(inbox, message);
	if (delivery->retained)
		replace_held(inbox, message, !stored && delivery->size > 0);
	if (stored)
		receive_replay(inbox, message, delivery->packet_id != 0, clues);
	else
		receive_stream(inbox, message, delivery, clues);
	if (inbox->phase == PHASE_LIVE && (delivery->retained || delivery->packet_id))
		ledger_save(inbox->ledger);
}

static uint64_t reserve_sequences(struct inbox *inbox)
{
	inbox->sequence += INBOX_MAX_REPLAYS;
	return inbox->sequence - INBOX_MAX_REPLAYS;
}

/* On connecting, and when the replay is repeated for a lost scene. */
static void start_catching_up(struct inbox *inbox, bool resumed)
{
	inbox->resumed = resumed;
	inbox->backlog = 0;
	inbox->before = reserve_sequences(inbox);
	/* A new session counts its packets from the start. */
	if (!resumed)
		json_array_clear(inbox->ledger->deliveries);
}

void inbox_set_phase(struct inbox *inbox, enum phase phase)
{
	if (inbox->phase == PHASE_OFFLINE)
		start_catching_up(inbox, phase == PHASE_BACKLOG);
	else if (inbox->phase == PHASE_LIVE)
		start_catching_up(inbox, true);

	if (phase == PHASE_REPLAY) {
		json_object_clear(inbox->replayed);
		inbox->after = reserve_sequences(inbox);
		inbox->restoring = json_copy(inbox->ledger->lost);
	}
	if (phase == PHASE_LIVE) {
		release_replays(inbox);
		inbox->ledger->was_damaged = false;
		inbox->ledger->contact = clock_us(CLOCK_BOOTTIME);
	}
	if (phase == PHASE_LIVE || phase == PHASE_OFFLINE) {
		inbox_finish(inbox);
		ledger_save(inbox->ledger);
	}
	inbox->phase = phase;
}

/* Drops what is held. The ledger still calls for it, so the next replay brings it again. */
void inbox_finish(struct inbox *inbox)
{
	while (inbox->unseen)
		drop_replay(&inbox->unseen, inbox->unseen->topic);
	while (inbox->restored)
		drop_replay(&inbox->restored, inbox->restored->topic);
	json_decref(TAKE(inbox->restoring));
	json_decref(TAKE(inbox->replayed));
}
