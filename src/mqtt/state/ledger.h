/* SPDX-License-Identifier: MIT */
/* What the bridge has already seen, kept in ledger.json so that no restart repeats it. */
#pragma once

#include "mqtt/payload/message.h"
#include "mqtt/settings.h"
#include "mqtt/state/store.h"

struct ledger {
	struct store *store;
	char scope[DIGEST_SIZE]; /* of the broker and the groups; `contact` holds only for these */
	bool was_damaged;        /* so a retained message that seems new may be old */
	uint64_t contact; /* on CLOCK_BOOTTIME: all published before this has come; 0 if unknown */

	json_t *retained;   /* by topic: the digests of its retained messages, newest first */
	json_t *arrivals;   /* by topic: numbers that give the order in which the newest came */
	json_t *deliveries; /* the latest with QoS 1, which a broker may deliver again */
	json_t *accepted;   /* by display: when it last took a message, in seconds since 1970 */
	json_t *scenes;     /* by display: its SceneId */
	json_t *lost;       /* its keys are the displays that need their retained messages again */
};

/* Call ledger_finish() even after a failure. */
int ledger_load(struct ledger *ledger, struct store *store, const struct settings *settings,
                struct error *error);
void ledger_save(struct ledger *ledger);
void ledger_finish(struct ledger *ledger);

/* How many retained messages have followed this one on its topic, or -1 if it was never seen. */
int ledger_find_retained(const struct ledger *ledger, const struct message *message);

/* Records a retained message as the newest of its topic, and the last of all to arrive. */
void ledger_note_retained(struct ledger *ledger, const struct message *message);

/* Records that the broker still retains this message. The order of arrival does not change. */
void ledger_keep_retained(struct ledger *ledger, const struct message *message);

/* Records a message that may not be retained as seen, without displacing its topic's newest. */
void ledger_note_maybe_retained(struct ledger *ledger, const struct message *message);

/* Returns whether the same message came under the same packet identifier before. */
bool ledger_note_delivery(struct ledger *ledger, const struct message *message, int packet_id);

/* Compares a display's SceneId with the one recorded, and adds it to `lost` if they differ. */
void ledger_note_scene(struct ledger *ledger, const char *display, const json_t *properties,
                       bool is_first);
