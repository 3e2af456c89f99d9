/* SPDX-License-Identifier: MIT */
/* A link with a simulated panel at its far end. */
#pragma once

#include "panel/link.h"
#include "panel/sim/sim.h"

struct link_sim_setup {
	bool real_time;         /* waits take as long as on glass; otherwise no time at all */
	const char *glass_path; /* NULL, or a PNG to rewrite before each refresh ends */
};

/*
 * `sim` stays the caller's and must outlive the link, as glass outlives its wiring.
 * Each protocol report goes to the log as a warning that starts with "simulator: ".
 */
int link_sim_open(struct link **link, struct sim *sim, const struct link_sim_setup *setup,
                  struct error *error);
