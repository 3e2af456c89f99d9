/* SPDX-License-Identifier: MIT */
/* What the simulators of UltraChip's controllers and of packed colour share. */
#pragma once

#include "panel/family/ultrachip.h"
#include "panel/sim/core.h"

extern const struct sim_family sim_packed;

/* Power, windows, deep sleep and replies. `refresh` is called with the high voltage on. */
void sim_uc_command(struct sim *sim, void (*refresh)(struct sim *sim));
void sim_uc_data(struct sim *sim, size_t index, uint8_t byte);
uint8_t sim_uc_reply(struct sim *sim, size_t index);

/* Puts a byte's pixels, of `bits` each, into the next cells of a plane. */
void sim_uc_store(struct sim *sim, uint8_t *plane, unsigned bits, uint8_t byte);

/* As sim_drive_run(). */
typedef bool sim_uc_drive(const void *context, const struct sim_ram *ram, size_t cell,
                          uint8_t *target, int step, unsigned count);

/* Calls `drive` for each row that a refresh scans. Returns false if any call did. */
bool sim_uc_scan(struct sim *sim, sim_uc_drive *drive, const void *context);
