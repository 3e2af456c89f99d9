/* SPDX-License-Identifier: MIT */
/*
 * What the bridge keeps on disk. The ledger says which messages it has seen. The spool holds
 * those that the broker has let go of and epdd has not yet saved, one to a file.
 * A disk that takes no writes is reported, and costs only the memory of them after a restart.
 */
#pragma once

#include "mqtt/message.h"
#include "mqtt/settings.h"

#define STORE_VERSION 1

struct store {
	char *folder;
	int lock;
	char boot[SD_ID128_STRING_MAX];
	char scope[DIGEST_SIZE]; /* of the broker and the groups, for which alone `contact` holds */
	bool failing;
	bool amnesia; /* the ledger was damaged, so what seems new may be old */

	uint64_t contact; /* on CLOCK_BOOTTIME: all published before this has come; 0 if unknown */
	json_t *retained; /* by topic: the digests of its retained messages, newest first */
	json_t *deliveries; /* the latest with QoS 1, which a broker may deliver again */
	json_t *accepted;   /* by display: when it last took a message, in seconds since 1970 */
};

/* In ledger.c. store_close() is needed even after a failure. */
int store_open(struct store *store, const struct settings *settings, struct error *error);
void store_close(struct store *store);
void store_write(struct store *store, const char *name, const void *data, size_t size);
void store_set_aside(const char *path);

void ledger_save(struct store *store);
void ledger_note_retained(struct store *store, const struct message *message);

/* How many retained messages have followed this one on its topic, or -1 if it was never seen. */
int ledger_find_retained(const struct store *store, const struct message *message);

/* Returns whether the same message came under the same packet identifier before. */
bool ledger_note_delivery(struct store *store, const struct message *message, int packet_id);

/* In spool.c. Loading gives a list in order of sequence. */
void spool_add(struct store *store, const struct message *message);
void spool_remove(const struct store *store, const struct message *message);
struct message *spool_load(struct store *store);
