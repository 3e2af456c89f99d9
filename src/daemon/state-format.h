/* SPDX-License-Identifier: MIT */
/*
 * The state file. Numbers are 64 bits, little-endian; a string is its length, then its bytes; a
 * frame is its width, height and inks.
 *
 *   "epdd-state\n", the version, a zlib stream, the CRC-32 of all that came before
 *
 * Version 1's stream holds the panel's name, the boot id and the clocks at saving, the history and
 * the counters, the glass, the base, and the layers from the lowest up. Every later release must
 * read it: tests/daemon/state-v1.bin holds us to that.
 */
#pragma once

#include "daemon/state.h"

#define STATE_MAGIC "epdd-state\n"
#define STATE_VERSION 1
#define STATE_MAX_BYTES (48 * MIB)

/* The caller frees *data. */
int state_encode(const struct state *state, const struct panel_model *model,
                 const struct moment *now, uint8_t **data, size_t *size);

/* Refuses a file that is damaged, from a later release or for another panel. */
int state_decode(const uint8_t *data, size_t size, const struct panel_model *model,
                 struct state *state, struct moment *then, struct error *error);
