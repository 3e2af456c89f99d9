/* SPDX-License-Identifier: MIT */
/* How a panel is connected, and the presets for boards. Plain data. */
#pragma once

#include <stdbool.h>

#include "common/error.h"

#define WIRING_PATH_SIZE 256
#define WIRING_LINE_SIZE 32

enum line_role {
	LINE_DC,
	LINE_RESET,
	LINE_BUSY,
	LINE_POWER,
	LINE_CS,
	LINE_COUNT,
};

/* The config keys, by enum line_role, then NULL. */
extern const char *const line_role_names[];

struct wiring {
	char spi[WIRING_PATH_SIZE];
	uint32_t spi_hz;
	bool three_wire;                 /* D/C travels as a ninth bit */
	char gpiochip[WIRING_PATH_SIZE]; /* a path or label; empty for the Raspberry Pi header's */
	char lines[LINE_COUNT][WIRING_LINE_SIZE]; /* an offset or a line's name; empty for none */
};

/* "waveshare" (the default) first, then NULL after the last. */
extern const char *const wiring_board_names[];

/* Fills in all but spi_hz from the preset at this index of wiring_board_names. */
void wiring_preset(struct wiring *wiring, unsigned board);

/* Refuses wiring that lacks a needed line or uses one twice. Opens nothing. */
int wiring_check(const struct wiring *wiring, struct error *error);

/* Whether the link drives or reads this line. 3-wire SPI leaves D/C alone, even if it is named. */
bool wiring_uses(const struct wiring *wiring, enum line_role role);

/* False if `line` is a name rather than an offset. */
bool wiring_line_offset(const char *line, unsigned *offset);

/* Says that two roles have the same line. Returns -EINVAL. */
int wiring_shared_line_error(const struct wiring *wiring, enum line_role a, enum line_role b,
                             struct error *error);
