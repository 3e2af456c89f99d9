/* SPDX-License-Identifier: MIT */
/* The GPIO lines of one panel, by role. */
#pragma once

#include "panel/linux/gpiochip.h"

struct pins {
	struct gpiochip chip;
	struct gpio_line *lines[LINE_COUNT]; /* NULL for a role that has none */
	bool levels[LINE_COUNT];             /* of the outputs, to spare needless calls */
	bool busy_has_edges;
};

/*
 * Takes the lines with power on, RES# high and the panel deselected. BUSY is pulled to
 * `idle_level`. Call pins_close() whether or not this succeeds.
 */
int pins_open(struct pins *pins, const struct wiring *wiring, bool idle_level, struct error *error);
void pins_close(struct pins *pins);

/* Succeeds without effect if the role has no line. */
int pins_set(struct pins *pins, enum line_role role, bool level, struct error *error);

/* As in struct link_ops. */
int pins_await_busy_level(struct pins *pins, bool level, uint64_t timeout, struct error *error);
void pins_pause(uint64_t duration);

/*
 * Whether something drives the BUSY line high while RES# is only pulled up. It drives no pin, so it
 * is safe whatever board is there. Waits for at most `timeout`.
 */
bool pins_sense_high_busy(const struct wiring *wiring, uint64_t timeout);
