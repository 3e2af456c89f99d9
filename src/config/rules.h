/* SPDX-License-Identifier: MIT */
/* The rules of care that a display's config sets, and that the daemon's policy applies. */
#pragma once

#include <stdint.h>

/* A duration of NEVER turns its rule off. */
struct policy_rules {
	unsigned full_after;
	unsigned burst; /* refreshes that may follow each other at once; at least 1 */
	unsigned modes; /* MODE_BIT()s: the panel's, less those that the owner switched off */
	uint64_t settle, min_interval, refresh_every, sleep_after;
};
