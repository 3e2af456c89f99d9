/* SPDX-License-Identifier: MIT */
/* One-shot timers on sd-event. */
#pragma once

#include <systemd/sd-event.h>

#include "common/macros.h"

/* A timer that is off until timer_start(). */
static inline int timer_new(sd_event *event, sd_event_source **timer,
                            sd_event_time_handler_t handler, void *userdata)
{
	int r = sd_event_add_time(event, timer, CLOCK_MONOTONIC, 0, 1, handler, userdata);

	return r < 0 ? r : sd_event_source_set_enabled(*timer, SD_EVENT_OFF);
}

/* Fires once, after `delay`, unless it is already due sooner. */
static inline void timer_start(sd_event_source *timer, uint64_t delay)
{
	uint64_t now = 0, due = NEVER;

	sd_event_now(sd_event_source_get_event(timer), CLOCK_MONOTONIC, &now);
	if (sd_event_source_get_enabled(timer, NULL) > 0)
		sd_event_source_get_time(timer, &due);
	sd_event_source_set_time(timer, MIN_OF(due, now + delay));
	sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}
