/* SPDX-License-Identifier: MIT */
/* A one-shot timer on the timeline. */
#pragma once

#include <systemd/sd-event.h>

struct timer {
	void (*fire)(void *context);
	void *context;
	sd_event_source *source;
};

int timer_init(struct timer *timer, sd_event *event, void (*fire)(void *context), void *context);
void timer_finish(struct timer *timer);

/* NEVER switches it off. */
void timer_set(struct timer *timer, uint64_t moment);
