/* SPDX-License-Identifier: MIT */
/* How a panel is connected, and the presets for boards. Plain data. */
#pragma once

#include <stdbool.h>

#include "common/error.h"

#define WIRING_PATH_SIZE 256
#define WIRING_LINE_SIZE 32

#define WIRING_SHARED_SELECT_ADVICE                                                                \
	"give each display its own \"spi\" (such as /dev/spidev0.1), or each a \"cs\" on a free GPIO"

enum line_role {
	LINE_DC,
	LINE_RESET,
	LINE_BUSY,
	LINE_POWER,
	LINE_CS,
	LINE_CS2, /* the second controller of a panel that has two */
	LINE_COUNT,
};

static inline bool line_is_select(enum line_role role)
{
	return role == LINE_CS || role == LINE_CS2;
}

/* The config keys, by enum line_role, then NULL. */
extern const char *const line_role_names[];

/* How a board's maker pulses RES#. */
struct reset_timing {
	uint64_t low, high; /* each pulse is low for this long, and then high for that long */
	unsigned pulses;
	/*
	 * 0, or the longest that RES# may stay low, on boards where it also cuts the supply. A
	 * pulse that a busy computer stretched beyond this must be repeated.
	 */
	uint64_t low_limit;
};

struct wiring {
	char spi[WIRING_PATH_SIZE];
	uint32_t spi_hz;
	bool three_wire;                 /* D/C travels as a ninth bit */
	char gpiochip[WIRING_PATH_SIZE]; /* a path or label; empty for the Raspberry Pi header's */
	char lines[LINE_COUNT][WIRING_LINE_SIZE]; /* an offset or a line's name; empty for none */
	/*
	 * "cs" comes from a preset, not from the owner. It stands for the usual pin of spidev0.0,
	 * and is driven only if that is the device, the chip is a Raspberry Pi's, and nobody else
	 * has the line.
	 */
	bool cs_optional;
	struct reset_timing reset;
	bool timed;     /* BUSY is unreliable: fixed waits stand in for it, and it fails nothing */
	bool two_chips; /* the panel needs "cs" and "cs2", both as plain GPIOs */
	bool no_dc;     /* the panel's controller has no D/C input */
};

/* The values of the "board" key: "waveshare" (the default) first, and NULL after the last. */
extern const char *const wiring_board_names[];

/*
 * Fills in all but spi_hz. `preset` is what the panel's file names: a maker from
 * wiring_board_names, or one of that maker's boards with other pins or times; NULL is "waveshare".
 * `board` is NULL, or the maker that the owner named instead. Fails if there is no such preset.
 */
int wiring_from_board(struct wiring *wiring, const char *preset, const char *board,
                      struct error *error);

/* The one of wiring_board_names that stands for a preset. */
const char *wiring_maker(const char *preset);

/* Whether the preset takes the kernel's two chip selects for itself, which an overlay must free. */
bool wiring_needs_overlay(const char *preset);

/* Refuses wiring that lacks a needed line or uses one twice. Opens nothing. */
int wiring_check(const struct wiring *wiring, struct error *error);

/* Whether the link drives or reads this line. 3-wire SPI leaves D/C alone, even if it is named. */
bool wiring_uses(const struct wiring *wiring, enum line_role role);

/* As wiring_uses(), but false for an optional chip select. */
bool wiring_claims(const struct wiring *wiring, enum line_role role);

/* False if `line` is a name rather than an offset. */
bool wiring_line_offset(const char *line, unsigned *offset);

/* Whether two lines of a Raspberry Pi's header are the same, by offset or by name. */
bool wiring_same_line(const char *a, const char *b);

/* Says that two roles have the same line. Returns -EINVAL. */
int wiring_shared_line_error(const struct wiring *wiring, enum line_role a, enum line_role b,
                             struct error *error);
