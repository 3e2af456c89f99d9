/* SPDX-License-Identifier: MIT */
/* The operations and helpers that every family with scripts shares. */
#pragma once

#include "panel/family/family.h"

int scripted_probe(struct driver *driver, struct error *error);
int scripted_refresh(struct driver *driver, const struct refresh *refresh, struct error *error);
int scripted_sleep(struct driver *driver, struct error *error);
int scripted_power_off(struct driver *driver, struct error *error);

#define SCRIPTED_OPERATIONS                                                                        \
	.probe = scripted_probe, .refresh = scripted_refresh, .sleep = scripted_sleep,             \
	.power_off = scripted_power_off

/* Resets the panel and sends its init, unless it is awake. */
int scripted_wake(struct driver *driver, struct error *error);

/* A `pack` for two planes of a bit a pixel. For greys, `picture` is the first plane. */
bool scripted_pack_bits(const struct panel_model *model, const struct refresh *refresh,
                        enum mode waveform, struct planes *planes);

/* Sends a command whose data are an area of a plane. */
int scripted_send_area(struct wire *wire, uint8_t command, const struct plane *plane,
                       struct rect area, struct error *error);

/* Reads a register that holds the temperature. `status` is one that never reads 00 or FF. */
int scripted_read_thermometer(struct driver *driver, uint8_t command, size_t size, uint8_t status,
                              int *celsius, struct error *error);
