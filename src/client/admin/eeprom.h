/* SPDX-License-Identifier: MIT */
/* Pimoroni's Inky boards say what they are in a small EEPROM on I2C. */
#pragma once

#include "common/error.h"

#define EEPROM_DEFAULT_BUS "/dev/i2c-1"

struct inky_board {
	unsigned width, height;
	unsigned display_id;
};

/* `path` is an I2C bus, or a file that holds the EEPROM's bytes. */
int eeprom_read(const char *path, struct inky_board *board, struct error *error);
