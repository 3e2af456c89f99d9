/* SPDX-License-Identifier: MIT */
/* Whether two displays can be wired as they say, however their devices and lines are spelled. */
#pragma once

#include "panel/wiring.h"

/* What a wiring occupies. Equal things have equal names here. */
struct footprint {
	char spi[WIRING_PATH_SIZE];
	char chip[WIRING_PATH_SIZE];
	char lines[LINE_COUNT][WIRING_LINE_SIZE]; /* the chip select's pin too, if it is known */
	bool kernel_select;                       /* the chip select is that of the SPI device */
	bool cs_assumed;                          /* the owner did not name that pin */
};

/*
 * With `look` it asks the devices that are there, and takes no line. Otherwise, and for devices
 * that are missing, it goes by spelling.
 */
void footprint_find(const struct wiring *wiring, bool look, struct footprint *footprint);

/* Refuses a shared chip select or line. `other_name` is the display that `other` belongs to. */
int footprint_check_apart(const struct footprint *own, const struct footprint *other,
                          const char *other_name, struct error *error);

/* Whether `other` uses the pin that `own` only assumes to be its chip select. */
bool footprint_takes_assumed_select(const struct footprint *own, const struct footprint *other);
