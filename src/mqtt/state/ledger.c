/* SPDX-License-Identifier: MIT */
/* Loads, updates and saves ledger.json. */
#include "mqtt/state/ledger.h"

#include <limits.h>
#include <string.h>

#include "common/bus-names.h"
#include "common/log.h"

#define LEDGER_FILE "ledger.json"
#define LEDGER_MAX_TOPICS 512
#define LEDGER_MAX_HISTORY 16
#define LEDGER_MAX_DELIVERIES 1024
/* The name that format 1 gives to `was_damaged`. */
#define KEY_WAS_DAMAGED "amnesia"

static void read_file(struct ledger *ledger)
{
	CLEANUP(json_decrefp) json_t *file = NULL;
	json_t *retained, *deliveries, *accepted;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/" LEDGER_FILE, ledger->store->folder);
	if (access(path, F_OK) < 0)
		return;
	file = json_load_file(path, 0, NULL);
	retained = json_object_get(file, "retained");
	deliveries = json_object_get(file, "deliveries");
	accepted = json_object_get(file, "accepted");
	if (json_get_count(file, "version") != STORE_VERSION || !json_is_object(retained) ||
	    !json_is_array(deliveries) || !json_is_object(accepted)) {
		store_set_aside(path);
		ledger->was_damaged = true;
		return;
	}

	json_object_update(ledger->retained, retained);
	json_array_extend(ledger->deliveries, deliveries);
	json_object_update(ledger->accepted, accepted);
	/* These three are optional. */
	json_object_update(ledger->arrivals, json_object_get(file, "arrivals"));
	json_object_update(ledger->scenes, json_object_get(file, "scenes"));
	json_object_update(ledger->lost, json_object_get(file, "lost"));

	ledger->was_damaged = json_is_true(json_object_get(file, KEY_WAS_DAMAGED));
	if (strcmp(json_get_string(file, "boot"), ledger->store->boot) == 0 &&
	    strcmp(json_get_string(file, "scope"), ledger->scope) == 0)
		ledger->contact = json_get_count(file, "contact");
}

static void digest_scope(char digest[DIGEST_SIZE], const struct settings *settings)
{
	char groups[DIGEST_SIZE], scope[512];

	digest_compute(groups, settings->groups, sizeof(settings->groups));
	snprintf(scope, sizeof(scope), "%s %s", groups, settings->broker);
	digest_compute(digest, scope, strlen(scope));
}

int ledger_load(struct ledger *ledger, struct store *store, const struct settings *settings,
                struct error *error)
{
	*ledger = (struct ledger){
		.store = store,
		.retained = json_object(),
		.arrivals = json_object(),
		.deliveries = json_array(),
		.accepted = json_object(),
		.scenes = json_object(),
		.lost = json_object(),
	};
	if (!ledger->retained || !ledger->arrivals || !ledger->deliveries || !ledger->accepted ||
	    !ledger->scenes || !ledger->lost)
		return error_no_memory(error);
	digest_scope(ledger->scope, settings);
	read_file(ledger);
	return 0;
}

void ledger_save(struct ledger *ledger)
{
	CLEANUP(json_decrefp) json_t *file = NULL;
	CLEANUP(freep) char *text = NULL;

	file = json_pack("{si ss ss sI sb sO sO sO sO sO sO}", "version", STORE_VERSION, "boot",
	                 ledger->store->boot, "scope", ledger->scope, "contact",
	                 (json_int_t)ledger->contact, KEY_WAS_DAMAGED, ledger->was_damaged,
	                 "retained", ledger->retained, "arrivals", ledger->arrivals, "deliveries",
	                 ledger->deliveries, "accepted", ledger->accepted, "scenes", ledger->scenes,
	                 "lost", ledger->lost);
	text = json_dumps(file, JSON_COMPACT);
	if (text)
		store_write(ledger->store, LEDGER_FILE, text, strlen(text));
}

void ledger_finish(struct ledger *ledger)
{
	json_decref(ledger->retained);
	json_decref(ledger->arrivals);
	json_decref(ledger->deliveries);
	json_decref(ledger->accepted);
	json_decref(ledger->scenes);
	json_decref(ledger->lost);
}

static int list_find(const json_t *list, const char *wanted)
{
	for (size_t i = 0; i < json_array_size(list); i++) {
		const char *entry = json_string_value(json_array_get(list, i));

		if (entry && strcmp(entry, wanted) == 0)
			return (int)i;
	}
	return -1;
}

/* Moves or adds `entry` to the front. Returns whether it was in the list. */
static bool list_promote(json_t *list, const char *entry, size_t limit)
{
	int index = list_find(list, entry);

	json_array_remove(list, index >= 0 ? (size_t)index : limit - 1);
	json_array_insert_new(list, 0, json_string(entry));
	return index >= 0;
}

int ledger_find_retained(const struct ledger *ledger, const struct message *message)
{
	return list_find(json_object_get(ledger->retained, message->topic), message->digest);
}

void ledger_keep_retained(struct ledger *ledger, const struct message *message)
{
	json_t *topics = ledger->retained, *history = json_object_get(topics, message->topic);

	history = json_is_array(history) ? json_incref(history) : json_array();
	list_promote(history, message->digest, LEDGER_MAX_HISTORY);

	/* An object keeps the order of insertion, so its first topic is the least recently used. */
	json_object_del(topics, message->topic);
	if (json_object_size(topics) >= LEDGER_MAX_TOPICS) {
		const char *oldest = json_object_iter_key(json_object_iter(topics));

		json_object_del(ledger->arrivals, oldest);
		json_object_del(topics, oldest);
	}
	json_object_set_new(topics, message->topic, history);
}

void ledger_note_retained(struct ledger *ledger, const struct message *message)
{
	uint64_t last = 0;
	const char *topic;
	json_t *unused;

	json_object_foreach (ledger->arrivals, topic, unused) {
		last = MAX_OF(last, json_get_count(ledger->arrivals, topic));
	}
	ledger_keep_retained(ledger, message);
	json_object_set_new(ledger->arrivals, message->topic, json_integer((json_int_t)last + 1));
}

void ledger_note_maybe_retained(struct ledger *ledger, const struct message *message)
{
	json_t *history = json_object_get(ledger->retained, message->topic);

	if (json_array_size(history) == 0) {
		ledger_note_retained(ledger, message);
	} else if (list_find(history, message->digest) < 0) {
		json_array_remove(history, LEDGER_MAX_HISTORY - 1);
		json_array_insert_new(history, 1, json_string(message->digest));
	}
}

bool ledger_note_delivery(struct ledger *ledger, const struct message *message, int packet_id)
{
	char delivery[TOPIC_SIZE + DIGEST_SIZE + 16], digest[DIGEST_SIZE];

	snprintf(delivery, sizeof(delivery), "%d %s %s", packet_id, message->digest,
	         message->topic);
	digest_compute(digest, delivery, strlen(delivery));
	return list_promote(ledger->deliveries, digest, LEDGER_MAX_DELIVERIES);
}

void ledger_note_scene(struct ledger *ledger, const char *display, const json_t *properties,
                       bool is_first)
{
	const char *id = json_get_string(properties, "SceneId");
	const char *known = json_get_string(ledger->scenes, display);
	/* With no id to compare, only a display that has never been refreshed is surely empty. */
	bool lost = *known || json_get_count(properties, "LastRefresh") == 0;

	if (!*id || strcmp(id, known) == 0)
		return;
	if (lost && (json_object_size(ledger->retained) > 0 || ledger->was_damaged)) {
		log_info("Display %s has a new scene; fetching its retained messages again",
		         display);
		json_object_set_new(ledger->lost, display, json_true());
		if (is_first)
			json_object_set_new(ledger->lost, BUS_FIRST_DISPLAY, json_true());
	}
	json_object_set_new(ledger->scenes, display, json_string(id));
	ledger_save(ledger);
}
