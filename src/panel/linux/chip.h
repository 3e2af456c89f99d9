/* SPDX-License-Identifier: MIT */
/* From the config's words to a GPIO chip and its lines. */
#pragma once

#include "panel/linux/gpio.h"
#include "panel/wiring.h"

struct chip {
	struct gpio_chip *gpio;
	char path[WIRING_PATH_SIZE];
};

/* `wanted` is a path, a name in /dev, a label, or empty for the Raspberry Pi header's chip. */
int chip_open(struct chip *chip, const char *wanted, struct error *error);
void chip_close(struct chip *chip);

struct chip_line {
	unsigned offset;
	struct gpio_line_info info;
};

/* Finds the line that `wiring` gives this role, and who holds it. -ENOENT if there is none. */
int chip_find_line(const struct chip *chip, const struct wiring *wiring, enum line_role role,
                   struct chip_line *line, struct error *error);

/* Whether the kernel already drives this line as the chip select of the wiring's SPI device. */
bool chip_line_selects(const struct chip_line *line, const struct wiring *wiring);

/* Says who holds the line and how to free it. Returns -EBUSY. */
int chip_line_held_error(const struct chip *chip, enum line_role role, const struct chip_line *line,
                         struct error *error);
