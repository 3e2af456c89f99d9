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
	UC_FIRST_TABLE = 0x20,
	UC_LAST_TABLE = 0x27,
	UC_READ_TEMPERATURE = 0x40,
	UC_READ_STATUS = 0x71,
	UC_WINDOW = 0x90,
	UC_WINDOW_ON = 0x91,
	UC_WINDOW_OFF = 0x92,
};

/* Bits of chip->traits. */
enum {
	UC_POLARITY_IN_LOW_BITS = 1 << 0, /* of command 50; the others have it in bits 4 and 5 */
	UC_NO_WINDOW = 1 << 1,            /* it lacks commands 90 to 92 */
	UC_SMALL = 1 << 2, /* a row address is one byte; no third ink; tables 23 and 24 only */
	UC_TWO_BIT_PICTURE = 1 << 3,   /* plane 10 has two bits a pixel; no waveform is stored */
	UC_SEVEN_BYTE_GROUPS = 1 << 4, /* in its tables, where the others have six */
	UC_ODD_TABLES = 1 << 5,        /* they have a layout of their own */
};

/* What the family's own keys set. */
struct ultrachip_glass {
	unsigned one_is_black; /* MODE_BIT()s */
	bool scan_reversed;    /* the picture is upright when sources and gates run backwards */
};

static inline const struct ultrachip_glass *ultrachip_glass(const struct panel_model *model)
{
	return model->family_settings;
}

static inline bool ultrachip_one_is_black(const struct panel_model *model, enum mode mode)
{
	return ultrachip_glass(model)->one_is_black & MODE_BIT(mode);
}

/* Longer than Solomon's, since our frame-rate command, 30, burns waveforms on one of those. */
#define UC_IDLE_WATCH (30 * MSEC)

bool ultrachip_forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size);
enum effect ultrachip_follow(const struct chip *chip, struct chip_state *state, uint8_t command,
                             const uint8_t *data, size_t size);
int ultrachip_read_temperature(struct driver *driver, int *celsius, struct error *error);
