/* SPDX-License-Identifier: MIT */
/* Timers on the timeline, as sd-event sources. */
#include "daemon/timer.h"

#include "daemon/timeline.h"

static int on_time(sd_event_source *source, uint64_t time, void *userdata)
{
	const struct timer *timer = userdata;

	(void)source;
	(void)time;
	timer->fire(timer->context);
	return 0;
}

int timer_init(struct timer *timer, sd_event *event, void (*fire)(void *context), void *context)
{
	*timer = (struct timer){ .fire = fire, .context = context };
	/* An accuracy of 0 would mean sd-event's default of 250 ms. */
	return sd_event_add_time(event, &timer->source, CLOCK_BOOTTIME, NEVER, 1, on_time, timer);
}

void timer_finish(struct timer *timer)
{
	timer->source = sd_event_source_disable_unref(timer->source);
}

void timer_set(struct timer *timer, uint64_t moment)
{
	sd_event_source_set_time(timer->source, MAX_OF(moment, TIMELINE_BOOT + 1) - TIMELINE_BOOT);
	sd_event_source_set_enabled(timer->source,
	                            moment == NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}
