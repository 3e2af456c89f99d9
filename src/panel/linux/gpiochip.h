/* SPDX-License-Identifier: MIT */
/* From the config's words to a GPIO chip and its lines. */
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

bool gpiochip_same_device(const char *path_a, const char *path_b);

struct gpiochip_line {
	unsigned offset;
	struct gpio_line_info info;
	bool wanted; /* false if the role has no line, or its line is left to the kernel */
};

/* Finds the line that `wiring` gives this role, and who holds it. -ENOENT if there is none. */
int gpiochip_find_line(const struct gpiochip *chip, const struct wiring *wiring,
                       enum line_role role, struct gpiochip_line *line, struct error *error);

/* Says who holds the line and how to free it. Returns -EBUSY. */
int gpiochip_line_held_error(const struct gpiochip *chip, const struct wiring *wiring,
                             enum line_role role, const struct gpiochip_line *line,
                             struct error *error);
