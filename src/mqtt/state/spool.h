/* SPDX-License-Identifier: MIT */
/* Messages that the broker has delivered and epdd has not yet saved, one to a file. */
#pragma once

#include "mqtt/state/ledger.h"

/* Writes the message, and frees its payload. */
void spool_add(struct store *store, struct message *message);
void spool_remove(const struct store *store, const struct message *message);

/* Returns a list in order of sequence, and adds the retained ones to the ledger. */
struct message *spool_load(struct ledger *ledger);
