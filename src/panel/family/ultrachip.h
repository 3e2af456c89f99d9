/* SPDX-License-Identifier: MIT */
/* UltraChip's commands, which the controllers of packed colour share. */
#pragma once

#include "panel/family/scripted.h"

enum {
	UC_POWER_OFF = 0x02,
	UC_POWER_ON = 0x04,
	UC_DEEP_SLEEP = 0x07,
	UC_FIRST_PLANE = 0x10,
	UC_REFRESH = 0x12,
	UC_SECOND_PLANE = 0x13,
	UC_AUTO_SEQUENCE = 0x17,
	UC_READ_TEMPERATURE = 0x40,
	UC_READ_STATUS = 0x71,
	UC_WINDOW = 0x90,
	UC_WINDOW_ON = 0x91,
	UC_WINDOW_OFF = 0x92,
};

/* Bits of chip->traits. */
enum {
	UC_POLARITY_IN_LOW_BITS = 1 << 0, /* of command 50; the others have it in bits 4 and 5 */
};

/* Longer than Solomon's, since our frame-rate command, 30, burns waveforms on one of those. */
#define UC_IDLE_WATCH (30 * MSEC)

bool ultrachip_forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size);
enum effect ultrachip_follow(const struct chip *chip, struct chip_state *state, uint8_t command,
                             const uint8_t *data, size_t size);
int ultrachip_read_temperature(struct driver *driver, int *celsius, struct error *error);
