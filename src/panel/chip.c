/* SPDX-License-Identifier: MIT */
#include "panel/chip.h"

#define SOLOMON                                                                                    \
	.family = FAMILY_SOLOMON, .wake = "12; pause 10; wait", .power_on = "22 C0; drive 20",     \
	.power_off = "22 83; 20; wait"

#define ULTRACHIP                                                                                  \
	.family = FAMILY_ULTRACHIP, .wake = "", .power_on = "drive 04", .power_off = "02; wait"

#define PACKED(bits) .family = FAMILY_PACKED, .code_bits = (bits), .power_on = "drive 04"

#define RAM(columns, rows) .ram_columns = (columns), .ram_rows = (rows)

/* In the palettes' order: black, white, red, yellow, green, blue, orange. */
#define CODES(...) .codes = { __VA_ARGS__ }

const struct chip chip_ssd1677 = {
	SOLOMON,
	RAM(960, 680),
	.wide_x = true,
};

const struct chip chip_ssd1680 = {
	SOLOMON,
	RAM(176, 296),
	.thermometer = THERMOMETER_256THS,
};

const struct chip chip_ssd1681 = {
	SOLOMON,
	RAM(200, 200),
};

const struct chip chip_ssd1683 = {
	SOLOMON,
	RAM(400, 300),
	.thermometer = THERMOMETER_DEGREES,
};

const struct chip chip_ssd1683_pair = {
	SOLOMON,
	RAM(400, 300),
	.cascade = true,
	.thermometer = THERMOMETER_DEGREES,
};

const struct chip chip_uc8151 = {
	ULTRACHIP,
	RAM(160, 296),
	.thermometer = THERMOMETER_DEGREES,
};

const struct chip chip_uc8179 = {
	ULTRACHIP,
	RAM(800, 600),
	.wide_x = true,
};

const struct chip chip_uc8276 = {
	ULTRACHIP,
	RAM(400, 300),
	.wide_x = true,
};

const struct chip chip_uc8159 = {
	PACKED(4),
	CODES(0, 3, 4),
	RAM(640, 480),
	.wide_x = true,
	.thermometer = THERMOMETER_HALVES,
	.wake = "",
	.power_off = "02; wait",
};

/* After 02 Waveshare waits for BUSY to fall, GxEPD2 and Inky for it to rise. A pause suits both. */
const struct chip chip_uc8159_acep = {
	PACKED(4),      CODES(0, 1, 4, 5, 2, 3, 6), RAM(640, 480),
	.wide_x = true, .wake = "pause 30",         .power_off = "02; pause 500",
};

/* No datasheet gave the RAM sizes from here on: they are those of the largest glass. */
const struct chip chip_acep = {
	PACKED(4),      CODES(0, 1, 4, 5, 2, 3, 6), RAM(800, 480),
	.wide_x = true, .wake = "pause 30",         .power_off = "02 00; wait",
};

const struct chip chip_spectra6 = {
	PACKED(4),      CODES(0, 1, 3, 2, 6, 5), RAM(800, 600),
	.wide_x = true, .wake = "pause 30",      .power_off = "02 00; wait",
};

const struct chip chip_jd7966x = {
	PACKED(2),      CODES(0, 1, 3, 2),  RAM(400, 300),
	.wide_x = true, .wake = "pause 30", .power_off = "02 00; wait",
};

static bool solomon_forbids(uint8_t command)
{
	/* Bit 7 addresses the second controller of a cascade. */
	switch (command & 0x7F) {
	case 0x08: /* burn initial code */
	case 0x09: /* stage initial code */
	case 0x28: /* measure VCOM */
	case 0x29: /* how long to measure it */
	case 0x2A: /* burn VCOM */
	case 0x30: /* burn waveforms */
	case 0x36: /* burn options */
	case 0x38: /* stage the user id */
	case 0x39: /* programming voltage */
		return true;
	default:
		return false;
	}
}

static bool ultrachip_forbids(uint8_t command, const uint8_t *data, size_t size)
{
	switch (command) {
	case 0x80: /* measure VCOM */
	case 0xA0: /* enter program mode */
	case 0xA1: /* burn */
	case 0xA2: /* read back */
		return true;
	case 0x65: /* anything but 00 connects the bus to the waveform flash, which can be erased */
		return size != 1 || data[0] != 0;
	default:
		return false;
	}
}

bool chip_forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size)
{
	if (chip->family == FAMILY_SOLOMON)
		return solomon_forbids(command);
	/* No proven driver needs host waveforms (20..29) or the undocumented 90..92 on this glass.
	 */
	if (chip->family == FAMILY_PACKED &&
	    ((command >= 0x20 && command <= 0x29) || (command >= 0x90 && command <= 0x92)))
		return true;
	return ultrachip_forbids(command, data, size);
}
