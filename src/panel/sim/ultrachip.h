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
