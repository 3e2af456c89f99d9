/* SPDX-License-Identifier: MIT */
/* Waveforms that the host uploads to an UltraChip controller. */
#pragma once

#include "panel/sim/core.h"

/* Which of the glass's waveforms they are. Incomplete or foreign ones give MODE_AUTO and a report.
 */
enum mode sim_uploaded_waveform(struct sim *sim);

/* The ink in which a table leaves black-and-white film, or SIM_UNDRIVEN. */
uint8_t sim_play_table(const struct sim *sim, unsigned command);

/* For a controller whose tables 22 and 23 change roles with every refresh. */
size_t sim_tables_memory_size(const struct panel_model *model);
void sim_tables_reset(struct sim *sim);
void sim_tables_have_run(struct sim *sim);
