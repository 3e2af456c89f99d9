/* SPDX-License-Identifier: MIT */
/* A spool file is a line of JSON, then the payload. Its name is the message's sequence number. */
#include "mqtt/state/spool.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <string.h>

#include "common/clock.h"
#include "common/file.h"

#define SPOOL_NAME "%020" PRIu64 ".message"
#define SPOOL_PATTERN "[0-9]*.message"
#define SPOOL_MAX_BYTES (PAYLOAD_MAX_BYTES + 4 * KIB)

void spool_add(struct store *store, struct message *message)
{
	CLEANUP(freep) uint8_t *payload = TAKE(message->payload);
	CLEANUP(json_decrefp) json_t *header = NULL;
	CLEANUP(freep) char *file = NULL;
	char name[32];
	size_t length;

	header =
		json_pack("{si ss ss sb ss sI sI sI}", "version", STORE_VERSION, "topic",
	                  message->topic, "digest", message->digest, "retained", message->retained,
	                  "boot", store->boot, "deadline", (json_int_t)message->deadline, "appears",
	                  (json_int_t)message->appears, "time", (json_int_t)message->request.time);
	length = json_dumpb(header, NULL, 0, JSON_COMPACT);
	file = length ? malloc(length + 1 + message->size) : NULL;
	if (!file)
		return;
	json_dumpb(header, file, length, JSON_COMPACT);
	file[length] = '\n';
	memcpy(file + length + 1, payload, message->size);

	snprintf(name, sizeof(name), SPOOL_NAME, message->sequence);
	store_write(store, name, file, length + 1 + message->size);
}

void spool_remove(const struct store *store, const struct message *message)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/" SPOOL_NAME, store->folder, message->sequence);
	unlink(path);
}

/* Saved times hold only within their boot. After a reboot, only the message's "time" is left. */
static void restore_times(struct message *message, const json_t *header, const char *boot)
{
	const struct age_clues clues = {
		.now = clock_us(CLOCK_BOOTTIME),
		.wall_clock = clock_us(CLOCK_REALTIME),
	};

	if (!message->request.time)
		message->request.time = json_get_count(header, "time");
	if (strcmp(json_get_string(header, "boot"), boot) != 0) {
		message_set_times(message, &clues);
		return;
	}
	message->appears = json_get_count(header, "appears");
	message->deadline = json_get_count(header, "deadline");
}

static struct message *read_message(const struct store *store, const char *path)
{
	CLEANUP(message_freep) struct message *message = NULL;
	CLEANUP(json_decrefp) json_t *header = NULL;
	CLEANUP(freep) uint8_t *file = NULL;
	const uint8_t *payload;
	struct error error;
	size_t size, length;

	if (file_read(path, SPOOL_MAX_BYTES, &file, &size, &error) < 0)
		return NULL;
	payload = memchr(file, '\n', size);
	if (!payload)
		return NULL;
	length = (size_t)(++payload - file);
	header = json_loadb((char *)file, length, 0, NULL);
	if (json_get_count(header, "version") != STORE_VERSION)
		return NULL;

	message = message_new(json_get_string(header, "topic"), payload, size - length);
	if (!message || message->refused ||
	    strcmp(message->digest, json_get_string(header, "digest")) != 0)
		return NULL;
	message->retained = json_is_true(json_object_get(header, "retained"));
	restore_times(message, header, store->boot);
	return TAKE(message);
}

static int is_spool_file(const struct dirent *entry)
{
	return fnmatch(SPOOL_PATTERN, entry->d_name, 0) == 0;
}

struct message *spool_load(struct ledger *ledger)
{
	const struct store *store = ledger->store;
	CLEANUP(freep) struct dirent **entries = NULL;
	struct message *list = NULL, **end = &list;
	int count = scandir(store->folder, &entries, is_spool_file, alphasort);

	for (int i = 0; i < count; i++) {
		CLEANUP(freep) struct dirent *entry = entries[i];
		struct message *message;
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "%s/%s", store->folder, entry->d_name);
		message = read_message(store, path);
		if (!message) {
			store_set_aside(path);
			continue;
		}
		message->sequence = strtoull(entry->d_name, NULL, 10);
		/* A crash may have come between spooling it and saving the ledger. */
		if (message->retained && ledger_find_retained(ledger, message) < 0)
			ledger_note_retained(ledger, message);
		*end = message;
		end = &message->next;
	}
	return list;
}
