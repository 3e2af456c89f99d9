/* SPDX-License-Identifier: MIT */
/* Controllers: what all the panels built on one have in common. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "common/palette.h"

enum family {
	FAMILY_SOLOMON,   /* SSD16xx: two addressed one-bit planes; BUSY is high while busy */
	FAMILY_ULTRACHIP, /* UC8151, UC8179, UC8276: two streamed one-bit planes; BUSY is low */
	FAMILY_PACKED,    /* UltraChip's commands, but one plane of ink codes; BUSY is low */
};

enum thermometer {
	THERMOMETER_NONE,
	THERMOMETER_DEGREES, /* a signed byte */
	THERMOMETER_256THS,  /* signed, 16 bits, high byte first */
	THERMOMETER_HALVES,  /* signed, 8 bits, starting at bit 6 of the first byte */
};

struct chip {
	enum family family;
	unsigned ram_columns, ram_rows; /* pixels, for each controller */
	bool cascade; /* a second controller drives the right half, from the far edge inwards */
	bool wide_x;  /* a column address is two bytes, in pixels */
	unsigned code_bits;              /* FAMILY_PACKED: bits a pixel */
	uint8_t codes[PALETTE_MAX_INKS]; /* FAMILY_PACKED: by ink */
	enum thermometer thermometer;

	/* Scripts: see script.h. */
	const char *wake;     /* between the reset and the row's init */
	const char *power_on; /* must hold BUSY, which shows that a panel is there */
	const char *power_off;
};

extern const struct chip chip_ssd1677, chip_ssd1680, chip_ssd1681, chip_ssd1683, chip_ssd1683_pair;
extern const struct chip chip_uc8151, chip_uc8179, chip_uc8276;
extern const struct chip chip_uc8159, chip_uc8159_acep, chip_acep, chip_spectra6, chip_jd7966x;

static inline bool chip_busy_level(const struct chip *chip)
{
	return chip->family == FAMILY_SOLOMON;
}

/* Whether a command could change the panel for good, or prepares one that does. */
bool chip_forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size);
