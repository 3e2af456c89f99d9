/* SPDX-License-Identifier: MIT */
/* The simulated IT8951, and what it can tell beyond sim_status(). */
#pragma once

#include "panel/sim/core.h"

extern const struct sim_family sim_it8951;

struct sim_it8951_status {
	const char *waveform; /* of the last refresh to start: INIT, DU, GC16, A2, or "" */
	struct rect area;     /* of that refresh, in the controller's columns */
	unsigned vcom;        /* millivolts below zero */
};

struct sim_it8951_status sim_it8951_status(const struct sim *sim);
