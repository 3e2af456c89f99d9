/* SPDX-License-Identifier: MIT */
/* Sends waiting messages to epdd, follows their jobs, and retries when epdd goes away. */
#include "mqtt/bus/queue.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/clock.h"
#include "common/log.h"
#include "mqtt/bus/call.h"
#include "mqtt/bus/merge.h"
#include "mqtt/state/spool.h"
#include "mqtt/timer.h"

#define QUEUE_MAX_MESSAGES 2048
#define QUEUE_MAX_BYTES (64 * MIB)
/* For each display: jobs that epdd has accepted and not ended, as while the glass rests. */
#define QUEUE_MAX_JOBS 1024
/* The bus allows a sender 128 pending calls. Each display gets an equal share of these. */
#define QUEUE_MAX_CALLS 120
/* Leaves lower numbers free for queue_add_first(). */
#define FIRST_SEQUENCE (UINT64_C(1) << 32)
/* epdd may take 160 s to render on a small board. */
#define CALL_TIMEOUT (3 * MINUTE)
#define RETRY_DELAY (500 * MSEC)
/* In case the message itself is what crashes epdd. */
#define MAX_TRIES 3
/* epdd saves a job within a second of accepting it. */
#define SAVED_AFTER (2 * SECOND)

struct queue {
	sd_bus *bus;
	struct displays *displays;
	struct reports *reports;
	struct ledger *ledger;
	sd_event_source *timer;
	struct message *messages; /* by sequence */
	bool held;
};

/* The body may free the item. */
#define FOR_EACH_MESSAGE(item, queue)                                                              \
	for (struct message * (item) = (queue)->messages, *following;                              \
	     following = (item) ? (item)->next : NULL, (item); (item) = following)

static void forbid_resend(struct message *message)
{
	if (!message->no_resend)
		spool_remove(message->queue->ledger->store, message);
	message->no_resend = true;
}

/* For a job that epdd has accepted and saved: only its result is still to come. */
static void release_content(struct message *message)
{
	forbid_resend(message);
	free(TAKE(message->request.content));
	json_object_clear(message->request.options);
	message->size = 0;
}

/* Publishes the result, with `outcome` over the defaults, and frees both. */
static void finish(struct message *message, json_t *outcome)
{
	struct queue *queue = message->queue;
	CLEANUP(json_decrefp) json_t *result = NULL;

	result = json_pack("{ss sO? sI ss ss ss si ss ss}", "topic", message->topic, "id",
	                   message->request.id, "job", (json_int_t)message->job, "outcome",
	                   "failed", "mode", "none", "reason", "", "milliseconds", 0, "error", "",
	                   "warning", "");
	json_object_update_new(result, outcome);
	forbid_resend(message);
	reports_publish_result(queue->reports, message->address.display, result);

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

/* epdd went away before it answered. */
static void recover(struct message *message)
{
	if (!message->no_resend && ++message->tries < MAX_TRIES)
		retry(message);
	else
		fail(message,
		     "epdd stopped before the job ended; it shows what it had saved when it is back");
}

/*
 * The later jobs are lost too, and their numbers will mean nothing to the next epdd. A message that
 * is on its way may reach that one ahead of them, so it is sent again after them.
 */
static void recover_from_job(struct message *lost)
{
	const struct address address = lost->address;
	uint64_t first_lost = lost->job;

	FOR_EACH_MESSAGE (message, lost->queue) {
		const bool job_lost =
			message->stage == MESSAGE_ACCEPTED && message->job >= first_lost;
		const bool ahead = message->stage == MESSAGE_SENT && !message->no_resend;

		if (!(job_lost || ahead) || strcmp(message->address.display, address.display) != 0)
			continue;
		message->call = sd_bus_slot_unref(message->call);
		if (job_lost)
			recover(message);
		else
			retry(message);
	}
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
		recover_from_job(message);
		return 0;
	}

	/* Sending an earlier job again would now put it on top of this one. */
	FOR_EACH_MESSAGE (earlier, message->queue) {
		if (earlier->stage == MESSAGE_ACCEPTED && earlier->job < message->job &&
		    merge_same_display(earlier, message))
			forbid_resend(earlier);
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

static int new_call(const struct message *message, const char *daemon, const char *member,
                    sd_bus_message **call)
{
	return call_new_for_display(message->queue->bus, daemon, message->address.display, member,
	                            call);
}

static int await_job(struct message *message)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	int r = new_call(message, message->daemon, "Wait", &call);

	if (r >= 0)
		r = sd_bus_message_append(call, "t", message->job);
	return r < 0 ? r
	             : sd_bus_call_async(NULL, &message->call, call, on_job_ended, message, NEVER);
}

/*
 * Calls Wait for the display's oldest jobs, within its share of the pending calls. The others get
 * their turn as these end, for epdd keeps recent results. Two calls of the share are held back:
 * one to send a message, and one for a job with a delay, which ends even while the glass rests.
 */
static void await_jobs(struct queue *queue, const char *display, size_t share)
{
	size_t calls = 0;

	FOR_EACH_MESSAGE (message, queue) {
		calls += message->stage == MESSAGE_ACCEPTED && message->call &&
		         strcmp(message->address.display, display) == 0;
	}
	FOR_EACH_MESSAGE (message, queue) {
		int r;

		if (message->stage != MESSAGE_ACCEPTED || message->call ||
		    calls + (message->request.delay ? 1 : 2) >= share ||
		    strcmp(message->address.display, display) != 0)
			continue;
		r = await_job(message);
		if (r < 0)
			fail(message, strerror(-r));
		calls++;
	}
}

static void accept_job(struct message *message, sd_bus_message *reply)
{
	struct queue *queue = message->queue;
	int r = sd_bus_message_read(reply, "t", &message->job);

	free(message->daemon);
	message->daemon = strdup(sd_bus_message_get_sender(reply));
	if (!message->daemon)
		r = -ENOMEM;
	FOR_EACH_MESSAGE (earlier, queue) {
		if (earlier == message)
			break;
		if (earlier->stage == MESSAGE_WAITING && merge_covers(message, earlier))
			supersede(earlier);
	}
	message->stage = MESSAGE_ACCEPTED;
	message->due = clock_us(CLOCK_MONOTONIC) + SAVED_AFTER;
	reports_note_message(queue->reports, message->address.display);
	queue_wake(queue);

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

static void send_message(struct message *message)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	struct request *request = &message->request;
	uint64_t now = clock_us(CLOCK_BOOTTIME);
	int r;

	if (request->method == METHOD_SNAPSHOT) {
		reports_publish_glass(message->queue->reports, message->address.display);
		finish(message, json_pack("{ss}", "outcome", "unchanged"));
		return;
	}
	if (request->expire && message->deadline <= MAX_OF(now, message->appears)) {
		request_become_removal(request);
		message->expired = true;
	}
	/* These change no picture, so losing one in a crash is better than repeating it. */
	if (request->method == METHOD_REFRESH || request->method == METHOD_SLEEP)
		forbid_resend(message);
	merge_inherit_z(message->queue->messages, message);

	r = new_call(message, BUS_NAME, method_members[request->method], &call);
	if (r >= 0)
		r = call_append_message(call, message, now);
	if (r >= 0)
		r = sd_bus_call_async(NULL, &message->call, call, on_reply, message, CALL_TIMEOUT);
	if (r < 0) {
		fail(message, r == -EINVAL
		                      ? "the text has a character that Unicode forbids; remove it"
		                      : strerror(-r));
		return;
	}
	message->stage = MESSAGE_SENT;
}

static bool display_is_busy(const struct queue *queue, const char *display, uint64_t now)
{
	size_t jobs = 0;

	/* Its retained messages are being fetched again, and must be drawn first. */
	if (json_object_get(queue->ledger->lost, display))
		return true;
	FOR_EACH_MESSAGE (message, queue) {
		if (strcmp(message->address.display, display) != 0)
			continue;
		if (message->stage == MESSAGE_SENT ||
		    (message->stage == MESSAGE_WAITING && message->due > now))
			return true;
		jobs += message->stage == MESSAGE_ACCEPTED;
	}
	return jobs >= QUEUE_MAX_JOBS;
}

static void send_next(struct queue *queue, const char *display)
{
	FOR_EACH_MESSAGE (message, queue) {
		struct message *chosen;

		if (message->stage != MESSAGE_WAITING ||
		    strcmp(message->address.display, display) != 0)
			continue;
		chosen = merge_replacement(message);
		if (!merge_is_covered(chosen)) {
			send_message(chosen);
			return;
		}
	}
}

static void serve_displays(struct queue *queue, uint64_t now)
{
	json_t *displays = displays_properties(queue->displays), *unused;
	bool sending = !queue->held && displays_present(queue->displays);
	struct error error;
	const char *display;

	FOR_EACH_MESSAGE (message, queue) {
		/* No Wait will be made for a display that is gone. */
		bool unanswered = message->stage == MESSAGE_ACCEPTED && !message->call;

		if (sending && (message->stage == MESSAGE_WAITING || unanswered) &&
		    displays_resolve(queue->displays, message->address.display, &error) < 0)
			fail(message, error.message);
	}
	json_object_foreach (displays, display, unused) {
		await_jobs(queue, display, MAX_OF(3, QUEUE_MAX_CALLS / json_object_size(displays)));
		if (sending && !display_is_busy(queue, display, now))
			send_next(queue, display);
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
			release_content(message);
	}
	serve_displays(queue, now);
	return 0;
}

/*
 * Makes sure that the newest content always fits. First go the copies of what epdd has accepted,
 * then covered messages, and then the oldest.
 */
static void make_room(struct queue *queue)
{
	for (;;) {
		struct message *oldest = NULL, *covered = NULL, *accepted = NULL;
		size_t count = 0, bytes = 0;

		FOR_EACH_MESSAGE (message, queue) {
			count += message->stage != MESSAGE_ACCEPTED;
			bytes += message->size;
			if (!accepted && message->stage == MESSAGE_ACCEPTED && message->size)
				accepted = message;
		}
		if (count <= QUEUE_MAX_MESSAGES && bytes <= QUEUE_MAX_BYTES)
			return;
		if (bytes > QUEUE_MAX_BYTES && accepted) {
			release_content(accepted);
			continue;
		}

		for (struct message *m = queue->messages; m && !covered; m = m->next) {
			if (m->stage != MESSAGE_WAITING)
				continue;
			oldest = oldest ? oldest : m;
			covered = merge_is_covered(m) ? m : NULL;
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

	spool_add(queue->ledger->store, message);
	make_room(queue);
	queue_wake(queue);
}

void queue_add_first(struct queue *queue, struct message *list, uint64_t sequence)
{
	if (queue->messages)
		sequence = queue->messages->sequence;
	for (const struct message *message = list; message; message = message->next)
		sequence--;
	while (list) {
		struct message *message = list;

		list = message->next;
		message->sequence = sequence++;
		queue_add(queue, message);
	}
}

bool queue_holds(const struct queue *queue, const struct message *message)
{
	FOR_EACH_MESSAGE (other, queue) {
		if (other->stage == MESSAGE_WAITING && strcmp(other->topic, message->topic) == 0 &&
		    strcmp(other->digest, message->digest) == 0)
			return true;
	}
	return false;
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

int queue_new(struct queue **out, sd_bus *bus, struct reports *reports, uint64_t *sequence)
{
	CLEANUP(queue_freep) struct queue *queue = calloc(1, sizeof(*queue));
	int r;

	if (!queue)
		return -ENOMEM;
	*queue = (struct queue){
		.bus = bus,
		.displays = reports->displays,
		.reports = reports,
		.ledger = reports->ledger,
	};
	r = timer_new(sd_bus_get_event(bus), &queue->timer, on_timer, queue);
	if (r < 0)
		return r;

	*sequence = FIRST_SEQUENCE;
	queue->messages = spool_load(queue->ledger);
	FOR_EACH_MESSAGE (message, queue) {
		message->queue = queue;
		*sequence = MAX_OF(*sequence, message->sequence + 1);
	}
	*out = TAKE(queue);
	return 0;
}

/* What epdd has not accepted stays in the spool for the next start. */
void queue_free(struct queue *queue)
{
	FOR_EACH_MESSAGE (message, queue) {
		if (message->stage == MESSAGE_ACCEPTED)
			forbid_resend(message);
		message_free(message);
	}
	sd_event_source_disable_unref(queue->timer);
	free(queue);
}
