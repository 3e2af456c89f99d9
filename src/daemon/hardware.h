/* SPDX-License-Identifier: MIT */
/* A display's link and driver, opened when needed and dropped at any failure. It blocks. */
#pragma once

#include "config/config.h"
#include "daemon/operation.h"
#include "panel/sim/sim.h"

struct hardware {
	const struct display_config *config;
	struct sim *sim;
	struct link *link;
	struct driver *driver;
	bool awake;
	bool has_worked; /* outlives the driver, so that its errors do not blame "panel" */
};

/* A simulated panel starts out showing `glass`. Opens nothing. */
int hardware_init(struct hardware *hardware, const struct display_config *config,
                  const struct frame *glass);
void hardware_finish(struct hardware *hardware);

/* `refresh` is for OPERATION_REFRESH. */
struct operation_result hardware_run(struct hardware *hardware, enum operation operation,
                                     const struct refresh *refresh);

/* Puts a panel to sleep that a crashed daemon may have left in any state. */
int hardware_recover(const struct display_config *config, struct error *error);

/* Longer than hardware_run() can take unless the kernel never returns. */
uint64_t hardware_time_limit(const struct display_config *config);
