/* SPDX-License-Identifier: MIT */
/* Notices when the wall clock is set, as it is on a board with no battery once the network is up.
 */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/state/state.h"

struct wall_clock {
	void (*was_set)(void *context, const struct moment *now);
	void *context;
	struct moment last;
	sd_event_source *alarm, *check;
};

int wall_clock_watch(struct wall_clock *clock, sd_event *event,
                     void (*was_set)(void *context, const struct moment *now), void *context);
void wall_clock_finish(struct wall_clock *clock);
