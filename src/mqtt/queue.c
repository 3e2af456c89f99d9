/* SPDX-License-Identifier: MIT */
#include "mqtt/queue.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/clock.h"
#include "common/log.h"
#include "mqtt/timer.h"

#define QUEUE_MAX_MESSAGES 2048
#define QUEUE_MAX_BYTES (64 * MIB)
/* The bus allows a sender 128 pending calls. */
#define QUEUE_MAX_CALLS 120
#define CALL_TIMEOUT (2 * MINUTE)
#define RETRY_DELAY (500 * MSEC)
/* In case it is the message that makes epdd vanish. */
#define MAX_TRIES 3
/* epdd saves a job within a second of accepting it. */
#define SAVED_AFTER (2 * SECOND)

struct queue {
	struct displays *displays;
	struct store *store;
	sd_event_source *timer;
	struct message *messages; /* by sequence */
	bool held;
};

/* The body may free the item. */
#define FOR_EACH_MESSAGE(item, queue)                                                              \
	for (struct message * (item) = (queue)->messages, *following;                              \
	     following = (item) ? (item)->next : NULL, (item); (item) = following)

static bool same_display(const struct message *a, const struct message *b)
{
	return strcmp(a->address.display, b->address.display) == 0;
}

static bool covers(const struct message *later, const struct message *earlier)
{
	return same_display(later, earlier) && request_covers(&later->request, &earlier->request);
}

static bool is_covered(const struct message *message)
{
	for (const struct message *later = message->next; later; later = later->next) {
		if (covers(later, message))
			return true;
		/* That one is never held back, and must not overtake this. */
		if (later->request.alone && same_display(later, message))
			break;
	}
	return false;
}

/*
 * Layers of equal z stack in the order of their first drawing, so the last drawing of a layer
 * takes the turn of the first. It overtakes only other drawings that merge.
 */
static struct message *stand_in_for(struct message *message)
{
	for (struct message *later = message->next; later; later = later->next) {
		if (!same_display(later, message))
			continue;
		if (later->stage != MESSAGE_WAITING || later->request.alone ||
		    later->request.method > METHOD_REMOVE)
			break;
		if (!covers(later, message))
			continue;
		if (!request_draws_layer(&message->request) ||
		    !request_draws_layer(&later->request))
			break;
		message = later;
	}
	return message;
}

/* A layer keeps its z unless one is given, so what the covered messages do to it must carry on. */
static void inherit_z(struct message *message)
{
	json_t *options = message->request.options;

	if (!request_draws_layer(&message->request) || json_object_get(options, "z"))
		return;
	for (struct message *m = message->queue->messages; m && m != message; m = m->next) {
		json_t *z = json_object_get(m->request.options, "z");

		if (m->stage != MESSAGE_WAITING || !covers(message, m))
			continue;
		if (m->request.method == METHOD_REMOVE)
			json_object_set_new(options, "z", json_string("0"));
		else if (z)
			json_object_set(options, "z", z);
	}
}

static void spend(struct message *message)
{
	if (!message->spent)
		spool_remove(message->queue->store, message);
	message->spent = true;
}

/* Publishes the result, with `outcome` over the defaults, and frees both. */
static void finish(struct message *message, json_t *outcome)
{
	struct queue *queue = message->queue;
	CLEANUP(json_decrefp) json_t *result = NULL;

	result = json_pack("{ss sO? sI ss ss ss si ss}", "topic", message->topic, "id",
	                   message->request.id, "job", (json_int_t)message->job, "outcome",
	                   "failed", "mode", "none", "reason", "", "milliseconds", 0, "error", "");
	json_object_update_new(result, outcome);
	spend(message);
	displays_publish_result(queue->displays, message->address.display, result);

	for (struct message **place = &queue->messages; *place; place = &(*place)->next) {
		if (*place == message) {
			*place = message->next;
			break;
		}
	}
	message_free(message);
	queue_wake(queue);
}

static void fail(struct message *message, const char *cause)
{
	log_warning("%s: %s", message->topic, cause);
	finish(message, json_pack("{ss}", "error", cause));
}

static void supersede(struct message *message)
{
	finish(message, json_pack("{ss ss}", "outcome", "superseded", "reason",
	                          "a later message covers it"));
}

static void retry(struct message *message)
{
	message->stage = MESSAGE_WAITING;
	message->job = 0;
	message->due = clock_us(CLOCK_MONOTONIC) + RETRY_DELAY;
	queue_wake(message->queue);
}

static bool is_loss_of_daemon(const sd_bus_error *error)
{
	return sd_bus_error_has_names(error, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_SERVICE_UNKNOWN,
	                              SD_BUS_ERROR_NAME_HAS_NO_OWNER, SD_BUS_ERROR_UNKNOWN_OBJECT,
	                              BUS_ERROR_STOPPING);
}

/* epdd went away with the message in its hands. */
static void recover(struct message *message)
{
	if (!message->spent && ++message->tries < MAX_TRIES)
		retry(message);
	else
		fail(message,
		     "epdd stopped before the job ended; it shows what it had saved when it is back");
}

static const char *describe(const sd_bus_error *error)
{
	return error->message ? error->message : error->name;
}

static int on_job_ended(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	struct message *message = userdata;
	json_t *outcome;

	(void)unused;
	message->call = sd_bus_slot_unref(message->call);
	if (error && is_loss_of_daemon(error)) {
		recover(message);
		return 0;
	}

	/* Sending an earlier job again would now put it on top of this one. */
	FOR_EACH_MESSAGE (earlier, message->queue) {
		if (earlier->stage == MESSAGE_ACCEPTED && earlier->job < message->job &&
		    same_display(earlier, message))
			spend(earlier);
	}
	if (error) {
		fail(message, describe(error));
		return 0;
	}
	outcome = json_from_bus(reply);
	if (message->expired)
		json_object_update_new(outcome, json_pack("{ss ss}", "outcome", "expired", "reason",
		                                          "its time was up, or may have been"));
	finish(message, outcome);
	return 0;
}

static int new_call(const struct message *message, const char *member, sd_bus_message **call)
{
	return displays_new_call(message->queue->displays, message->address.display, member, call);
}

static int await_job(struct message *message)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	int r = new_call(message, "Wait", &call);

	if (r >= 0)
		r = sd_bus_message_append(call, "t", message->job);
	return r < 0 ? r
	             : sd_bus_call_async(NULL, &message->call, call, on_job_ended, message, NEVER);
}

static void accept_job(struct message *message, sd_bus_message *reply)
{
	struct queue *queue = message->queue;
	int r = sd_bus_message_read(reply, "t", &message->job);

	FOR_EACH_MESSAGE (earlier, queue) {
		if (earlier == message)
			break;
		if (earlier->stage == MESSAGE_WAITING && covers(message, earlier))
			supersede(earlier);
	}
	message->stage = MESSAGE_ACCEPTED;
	message->due = clock_us(CLOCK_MONOTONIC) + SAVED_AFTER;
	displays_note_message(queue->displays, message->address.display);
	queue_wake(queue);

	if (r >= 0)
		r = await_job(message);
	if (r < 0)
		fail(message, strerror(-r));
}

static int on_reply(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	struct message *message = userdata;

	(void)unused;
	message->call = sd_bus_slot_unref(message->call);
	if (!error)
		accept_job(message, reply);
	else if (sd_bus_error_has_name(error, SD_BUS_ERROR_NO_REPLY))
		recover(message);
	else if (is_loss_of_daemon(error) || sd_bus_error_has_name(error, BUS_ERROR_QUEUE_FULL))
		retry(message);
	else
		fail(message, describe(error));
	return 0;
}

/* Returns whether a call is now pending. Otherwise the message has ended. */
static bool send_message(struct message *message)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	struct request *request = &message->request;
	uint64_t now = clock_us(CLOCK_BOOTTIME);
	int r;

	if (request->method == METHOD_SNAPSHOT) {
		displays_publish_glass(message->queue->displays, message->address.display);
		finish(message, json_pack("{ss}", "outcome", "unchanged"));
		return false;
	}
	if (request->expire && message->deadline <= now) {
		request_become_removal(request);
		message->expired = true;
	}
	/* These change no picture, so losing one in a crash is better than repeating it. */
	if (request->method == METHOD_REFRESH || request->method == METHOD_SLEEP)
		spend(message);
	inherit_z(message);

	r = new_call(message, method_members[request->method], &call);
	if (r >= 0)
		r = request_append(request, message->deadline - now, call);
	if (r >= 0)
		r = sd_bus_call_async(NULL, &message->call, call, on_reply, message, CALL_TIMEOUT);
	if (r < 0) {
		fail(message, r == -EINVAL
		                      ? "the text has a character that Unicode forbids; remove it"
		                      : strerror(-r));
		return false;
	}
	message->stage = MESSAGE_SENT;
	return true;
}

static bool display_is_busy(const struct message *message, uint64_t now)
{
	FOR_EACH_MESSAGE (other, message->queue) {
		bool pausing = other->stage == MESSAGE_WAITING && other->due > now;

		if ((other->stage == MESSAGE_SENT || pausing) && same_display(other, message))
			return true;
	}
	return false;
}

static void send_messages(struct queue *queue, uint64_t now)
{
	struct error error;
	unsigned calls = 0;

	FOR_EACH_MESSAGE (message, queue) {
		if (message->stage != MESSAGE_WAITING)
			calls++;
		else if (displays_resolve(queue->displays, message->address.display, &error) < 0)
			fail(message, error.message);
	}
	FOR_EACH_MESSAGE (message, queue) {
		struct message *chosen;

		if (calls >= QUEUE_MAX_CALLS || message->stage != MESSAGE_WAITING ||
		    display_is_busy(message, now))
			continue;
		chosen = stand_in_for(message);
		if (is_covered(chosen))
			continue;
		/* One that has ended is freed, and has woken the queue for another round. */
		if (!send_message(chosen))
			return;
		calls++;
	}
}

static int on_timer(sd_event_source *timer, uint64_t due, void *userdata)
{
	uint64_t now = clock_us(CLOCK_MONOTONIC);
	struct queue *queue = userdata;

	(void)due;
	FOR_EACH_MESSAGE (message, queue) {
		if (message->due > now)
			timer_start(timer, message->due - now);
		else if (message->stage == MESSAGE_ACCEPTED)
			spend(message);
	}
	if (!queue->held && displays_present(queue->displays))
		send_messages(queue, now);
	return 0;
}

/* Drops the oldest, but a covered one if there is any, so that the newest content always fits. */
static void make_room(struct queue *queue)
{
	for (;;) {
		struct message *oldest = NULL, *covered = NULL;
		size_t count = 0, bytes = 0;

		FOR_EACH_MESSAGE (message, queue) {
			count++;
			bytes += message->size;
		}
		if (count <= QUEUE_MAX_MESSAGES && bytes <= QUEUE_MAX_BYTES)
			return;

		for (struct message *m = queue->messages; m && !covered; m = m->next) {
			if (m->stage != MESSAGE_WAITING)
				continue;
			oldest = oldest ? oldest : m;
			covered = is_covered(m) ? m : NULL;
		}
		if (covered)
			supersede(covered);
		else if (oldest)
			fail(oldest,
			     "too many messages are waiting for epdd; send this one again later");
		else
			return;
	}
}

void queue_add(struct queue *queue, struct message *message)
{
	struct message **place = &queue->messages;

	message->queue = queue;
	if (message->refused) {
		fail(message, message->error.message);
		return;
	}
	while (*place && (*place)->sequence < message->sequence)
		place = &(*place)->next;
	message->next = *place;
	*place = message;

	spool_add(queue->store, message);
	make_room(queue);
	queue_wake(queue);
}

void queue_wake(struct queue *queue)
{
	timer_start(queue->timer, 0);
}

void queue_hold(struct queue *queue, bool held)
{
	queue->held = held;
	queue_wake(queue);
}

int queue_new(struct queue **out, sd_bus *bus, struct displays *displays, struct store *store,
              uint64_t *sequence)
{
	CLEANUP(queue_freep) struct queue *queue = calloc(1, sizeof(*queue));
	int r;

	if (!queue)
		return -ENOMEM;
	*queue = (struct queue){ .displays = displays, .store = store };
	r = timer_new(sd_bus_get_event(bus), &queue->timer, on_timer, queue);
	if (r < 0)
		return r;

	queue->messages = spool_load(store);
	FOR_EACH_MESSAGE (message, queue) {
		message->queue = queue;
		*sequence = message->sequence + 1;
	}
	*out = TAKE(queue);
	return 0;
}

/* What epdd has not accepted stays in the spool for the next start. */
void queue_free(struct queue *queue)
{
	FOR_EACH_MESSAGE (message, queue) {
		if (message->stage == MESSAGE_ACCEPTED)
			spend(message);
		message_free(message);
	}
	sd_event_source_disable_unref(queue->timer);
	free(queue);
}
