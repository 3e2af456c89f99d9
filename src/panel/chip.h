/* SPDX-License-Identifier: MIT */
/* A controller: what all the panels built on it have in common. Each family lists its own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "common/palette.h"

struct family;

enum thermometer {
	THERMOMETER_NONE,
	THERMOMETER_DEGREES, /* a signed byte */
	THERMOMETER_256THS,  /* signed, 16 bits, high byte first */
	THERMOMETER_HALVES,  /* signed, 8 bits, starting at bit 6 of the first byte */
};

struct chip {
	const char *id;   /* after "controller =" */
	const char *name; /* for people, where it differs */
	const struct family *family;
	uint32_t max_hz;
	unsigned ram_columns, ram_rows; /* pixels, for each controller */
	bool two_selects; /* a second controller, with its own chip select, has the right half */
	bool cascade;     /* a second one on the same select has it, from the far edge inwards */
	bool wide_x;      /* a column address is two bytes, in pixels */
	bool hides_old_plane;     /* it keeps the last picture where no command reaches */
	bool forgets_planes;      /* a refresh changes how it reads them, so each needs a reset */
	bool reset_loses_picture; /* the first refresh after a reset must be a full one */
	uint64_t unseen_refresh;  /* the longest waveform, where BUSY does not show one; else 0 */
	unsigned code_bits;       /* bits a pixel, for one plane of ink codes; else 0 */
	uint8_t codes[PALETTE_MAX_INKS]; /* by ink */
	enum thermometer thermometer;
	unsigned table_size; /* bytes in a waveform that the host uploads with one command */
	unsigned traits;     /* bits that only its family and that family's simulator know */

	/* Scripts, or NULL: see script.h. */
	const char *wake;     /* between the reset and the panel's init */
	const char *power_on; /* must hold BUSY, which shows that a panel is there */
	const char *power_off;
};

/* By its id, in any case. NULL, with the ids that there are, if unknown. */
struct error;
const struct chip *chip_find(const char *id, struct error *error);

/* The level of BUSY while the controller is busy. */
bool chip_busy_level(const struct chip *chip);
