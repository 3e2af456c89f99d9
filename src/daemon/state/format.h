/* SPDX-License-Identifier: MIT */
/*
 * The state file. Numbers are 64 bits, little-endian. A string is its length, then its bytes.
 *
 *   version 1   "epdd-state\n", 1, a zlib stream, the CRC-32 of all that came before
 *   version 2   "epdd-state\n", 2, one or more records
 *   a record    "\nrecord\n", how much of the file had been synced when it was written, the
 *               stream's length, a zlib stream, the CRC-32 of the record so far
 *
 * A stream holds a whole state, in the order of code_state(). A frame is its width, its height and
 * its inks. If the record before has that frame in the same size, only the changes follow instead
 * of the inks: spans, each as its length, its distance from the last and its inks, and then 0. So a
 * small change is saved by appending a small record.
 *
 * A power cut can tear the records that were not yet synced. Reading stops at the first bad one,
 * and calls it damage only if a later record says that it had been synced.
 *
 * Every later release must read both versions: tests/daemon/state-v*.bin hold us to that.
 */
#pragma once

#include "daemon/state/state.h"

#define STATE_MAGIC "epdd-state\n"
#define STATE_RECORD_MAGIC "\nrecord\n"
#define STATE_VERSION 2
#define STATE_MAX_BYTES (96 * MIB)

/* What a state file holds, as far as the next record needs to know. */
struct state_file {
	struct state state;
	struct moment saved_at;
	size_t size;       /* 0 if nothing may be appended: it is torn, or of an older version */
	size_t first_size; /* up to the end of its first record */
	size_t synced_size;
};

/* A record to append to `file`, or with NULL a whole file. The caller frees *data. */
int state_encode(const struct state *state, const struct panel_model *model,
                 const struct moment *now, const struct state_file *file, uint8_t **data,
                 size_t *size);

/* Refuses a file that is damaged, from a later release or for another panel. */
int state_decode(const uint8_t *data, size_t size, const struct panel_model *model,
                 struct state_file *file, struct error *error);
