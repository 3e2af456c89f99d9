/* SPDX-License-Identifier: MIT */
/* The GPIO chip and the lines that a wiring names. */
#pragma once

#include "panel/linux/gpio.h"
#include "panel/wiring.h"

struct gpiochip {
	struct gpio_chip *gpio;
	char path[WIRING_PATH_SIZE];
};

/* `wanted` is a path, a name in /dev, a label, or empty for the Raspberry Pi header's chip. */
int gpiochip_open(struct gpiochip *chip, const char *wanted, struct error *error);
void gpiochip_close(struct gpiochip *chip);

/* Whether `wanted` is a path or a name in /dev, and not a label. If so, gives the path. */
bool gpiochip_path(const char *wanted, char path[WIRING_PATH_SIZE]);

/* Whether this is the label of the chip behind a Raspberry Pi's header. */
bool gpiochip_is_header(const char *label);

struct gpiochip_line {
	unsigned offset;
	struct gpio_line_info info;
	bool wanted; /* false if the role has no line, or its line is left to the kernel */
};

/* Finds the line that `wiring` gives this role, and who holds it. -ENOENT if there is none. */
int gpiochip_find_line(const struct gpiochip *chip, const struct wiring *wiring,
                       enum line_role role, struct gpiochip_line *line, struct error *error);

/* Finds the line that the kernel drives as the chip select of the wiring's SPI device. */
bool gpiochip_find_kernel_select(const struct gpiochip *chip, const struct wiring *wiring,
                                 struct gpiochip_line *line);

/* Says who holds the line and how to free it. Returns -EBUSY. */
int gpiochip_line_held_error(const struct gpiochip *chip, const struct wiring *wiring,
                             enum line_role role, const struct gpiochip_line *line,
                             struct error *error);
