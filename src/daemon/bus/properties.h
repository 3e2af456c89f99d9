/* SPDX-License-Identifier: MIT */
/* A display's properties as they were last announced. */
#pragma once

#include "daemon/display.h"

/* sd-bus reads the basic ones straight from here, so the types are its own. */
struct properties {
	const char *name, *panel;
	int simulated;
	uint32_t width, height;

	unsigned modes;
	uint32_t burst;
	uint64_t min_interval;

	const char *state;
	struct error fault, warning;
	uint64_t layer_edits;
	uint32_t queue_length, since_full;
	uint64_t last_refresh, blocked_until, last_busy;
	uint64_t refreshes[MODE_COUNT], failures;
};

struct property_changes {
	const char *names[24]; /* ends with NULL */
	unsigned count;
	bool health; /* Fault or Warning is among them */
};

void properties_init(struct properties *properties, const struct display *display);
struct property_changes properties_update(struct properties *properties,
                                          const struct display *display);
