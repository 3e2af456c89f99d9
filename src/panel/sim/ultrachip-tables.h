/* SPDX-License-Identifier: MIT */
/* Waveforms that the host uploads to an UltraChip controller. */
#pragma once

#include "panel/sim/core.h"

/* Works out the UC8151's register waveform. False, with a report, if it cannot run. */
bool sim_run_tables(struct sim *sim, uint8_t inks[2][2], struct sim_refresh *refresh);
