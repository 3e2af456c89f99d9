/* SPDX-License-Identifier: MIT */
/*
 * Every deadline in the daemon is on the timeline: CLOCK_BOOTTIME, which counts suspend and
 * ignores steps of the wall clock. It starts ten years before the boot, so that moments from
 * earlier boots have a place on it and 0 is longer ago than any rule looks.
 */
#pragma once

#include "common/clock.h"
#include "common/parse.h"

#define TIMELINE_BOOT DURATION_MAX

static inline uint64_t timeline_now(void)
{
	return TIMELINE_BOOT + clock_us(CLOCK_BOOTTIME);
}

static inline uint64_t timeline_after(uint64_t moment, uint64_t duration)
{
	return duration > NEVER - moment ? NEVER : moment + duration;
}

/* 0 if `moment` is still to come. */
static inline uint64_t timeline_since(uint64_t moment, uint64_t now)
{
	return now > moment ? now - moment : 0;
}

/* For showing only. Rounded, so that the same deadline reads the same each time. NEVER gives 0. */
static inline uint64_t timeline_to_wall(uint64_t moment)
{
	const uint64_t grain = 100 * MSEC;

	return moment == NEVER ? 0
	                       : (clock_us(CLOCK_REALTIME) + moment - timeline_now() + grain / 2) /
	                                 grain * grain;
}
