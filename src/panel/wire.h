/* SPDX-License-Identifier: MIT */
/*
 * The driver's only way to its link. Every command passes the guard
 * against those that program the panel's one-time memory (-EPERM).
 */
#pragma once

#include "panel/link.h"
#include "panel/model.h"

struct wire;

/* NULL when out of memory. Release it with free(). */
struct wire *wire_new(const struct panel_model *model, struct link *link, uint64_t busy_timeout);

/* Takes on the board's reset pulse, and the fixed waits if the owner asked for them. */
void wire_follow_wiring(struct wire *wire, const struct wiring *wiring);

/* From here on, errors blame the connection and not the config. */
void wire_note_success(struct wire *wire);

/* The bare link, for a family with no 8-bit commands, which guards its own. NULL for the others. */
struct link *wire_link(struct wire *wire);

/* Powers and resets the panel, then checks BUSY's idle level. Nothing may be sent before. */
int wire_reset(struct wire *wire, struct error *error);

/* Gives a waveform that another program began the time to end. Sends nothing. */
void wire_outwait(struct wire *wire);

/* Resets the panel and cuts its supply, as far as the lines still work. */
void wire_cut(struct wire *wire);

/* Chooses who hears the commands that follow. Does nothing on a panel with one chip select. */
void wire_select(struct wire *wire, enum link_chips chips);

int wire_send(struct wire *wire, uint8_t command, const uint8_t *data, size_t size,
              struct error *error);
int wire_query(struct wire *wire, uint8_t command, uint8_t *reply, size_t size,
               struct error *error);
void wire_pause(struct wire *wire, uint64_t duration);

/* Waits out whatever the last command began, if anything. */
int wire_wait(struct wire *wire, struct error *error);

/* Waits out work that takes about `expected`, and fails if BUSY does not show it. */
int wire_wait_for_work(struct wire *wire, uint64_t expected, uint64_t *took, struct error *error);

/* The same for a waveform, which has a fixed wait of its own. Fixed waits leave *took alone. */
int wire_wait_for_refresh(struct wire *wire, uint64_t expected, uint64_t *took,
                          struct error *error);

#define WIRE_SEND(wire, error, command, ...)                                                       \
	wire_send(wire, command, (const uint8_t[]){ __VA_ARGS__ },                                 \
	          sizeof((const uint8_t[]){ __VA_ARGS__ }), error)
