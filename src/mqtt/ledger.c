/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <limits.h>
#include <string.h>

#include "common/file.h"
#include "common/log.h"
#include "mqtt/store.h"

#define LEDGER_FILE "ledger.json"
#define LEDGER_MAX_TOPICS 512
#define LEDGER_MAX_HISTORY 16
#define LEDGER_MAX_DELIVERIES 1024

void store_write(struct store *store, const char *name, const void *data, size_t size)
{
	char path[PATH_MAX];
	struct error error;
	bool failed;

	snprintf(path, sizeof(path), "%s/%s", store->folder, name);
	failed = file_write(path, data, size, true, &error) < 0;
	if (failed && !store->failing)
		log_warning("%s; going on, but a restart may repeat or lose messages",
		            error.message);
	store->failing = failed;
}

void store_set_aside(const char *path)
{
	char aside[PATH_MAX + 16];

	snprintf(aside, sizeof(aside), "%s.damaged", path);
	log_warning("%s is damaged or from a later version; setting it aside as %s", path, aside);
	rename(path, aside);
}

static void ledger_load(struct store *store)
{
	CLEANUP(json_decrefp) json_t *ledger = NULL;
	json_t *retained, *deliveries, *accepted;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/" LEDGER_FILE, store->folder);
	if (access(path, F_OK) < 0)
		return;
	ledger = json_load_file(path, 0, NULL);
	retained = json_object_get(ledger, "retained");
	deliveries = json_object_get(ledger, "deliveries");
	accepted = json_object_get(ledger, "accepted");
	if (json_get_count(ledger, "version") != STORE_VERSION || !json_is_object(retained) ||
	    !json_is_array(deliveries) || !json_is_object(accepted)) {
		store_set_aside(path);
		store->amnesia = true;
		return;
	}

	json_object_update(store->retained, retained);
	json_array_extend(store->deliveries, deliveries);
	json_object_update(store->accepted, accepted);
	store->amnesia = json_is_true(json_object_get(ledger, "amnesia"));
	if (strcmp(json_get_string(ledger, "boot"), store->boot) == 0 &&
	    strcmp(json_get_string(ledger, "scope"), store->scope) == 0)
		store->contact = json_get_count(ledger, "contact");
}

void ledger_save(struct store *store)
{
	CLEANUP(json_decrefp) json_t *ledger = NULL;
	CLEANUP(freep) char *text = NULL;

	ledger =
		json_pack("{si ss ss sI sb sO sO sO}", "version", STORE_VERSION, "boot",
	                  store->boot, "scope", store->scope, "contact", (json_int_t)store->contact,
	                  "amnesia", store->amnesia, "retained", store->retained, "deliveries",
	                  store->deliveries, "accepted", store->accepted);
	text = json_dumps(ledger, JSON_COMPACT);
	if (text)
		store_write(store, LEDGER_FILE, text, strlen(text));
}

static void digest_scope(char digest[DIGEST_SIZE], const struct settings *settings)
{
	char groups[DIGEST_SIZE], scope[512];

	digest_compute(groups, settings->groups, sizeof(settings->groups));
	snprintf(scope, sizeof(scope), "%s %s", groups, settings->broker);
	digest_compute(digest, scope, strlen(scope));
}

int store_open(struct store *store, const struct settings *settings, struct error *error)
{
	const char *folder = settings->state_dir;
	sd_id128_t boot;

	*store = (struct store){
		.folder = strdup(folder),
		.lock = -1,
		.retained = json_object(),
		.deliveries = json_array(),
		.accepted = json_object(),
	};
	if (!store->folder || !store->retained || !store->deliveries || !store->accepted)
		return error_no_memory(error);
	if (sd_id128_get_boot(&boot) < 0)
		sd_id128_randomize(&boot);
	sd_id128_to_string(boot, store->boot);
	digest_scope(store->scope, settings);

	store->lock = file_lock_folder(folder);
	if (store->lock == -EWOULDBLOCK)
		return error_set(error, EBUSY,
		                 "another epdd-mqtt with this id is using %s; stop it first",
		                 folder);
	ledger_load(store);
	return 0;
}

void store_close(struct store *store)
{
	if (store->folder)
		closep(&store->lock);
	free(store->folder);
	json_decref(store->retained);
	json_decref(store->deliveries);
	json_decref(store->accepted);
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

int ledger_find_retained(const struct store *store, const struct message *message)
{
	return list_find(json_object_get(store->retained, message->topic), message->digest);
}

void ledger_note_retained(struct store *store, const struct message *message)
{
	json_t *topics = store->retained, *history = json_object_get(topics, message->topic);

	history = json_is_array(history) ? json_incref(history) : json_array();
	list_promote(history, message->digest, LEDGER_MAX_HISTORY);

	/* An object keeps the order of insertion, so its first topic is the longest unused. */
	json_object_del(topics, message->topic);
	if (json_object_size(topics) >= LEDGER_MAX_TOPICS)
		json_object_del(topics, json_object_iter_key(json_object_iter(topics)));
	json_object_set_new(topics, message->topic, history);
}

bool ledger_note_delivery(struct store *store, const struct message *message, int packet_id)
{
	char delivery[TOPIC_SIZE + DIGEST_SIZE + 16], digest[DIGEST_SIZE];

	snprintf(delivery, sizeof(delivery), "%d %s %s", packet_id, message->digest,
	         message->topic);
	digest_compute(digest, delivery, strlen(delivery));
	return list_promote(store->deliveries, digest, LEDGER_MAX_DELIVERIES);
}
