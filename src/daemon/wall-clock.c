/* SPDX-License-Identifier: MIT */
/* Compares the clocks whenever the loop has woken, and has the kernel wake it at each step. */
#include "daemon/wall-clock.h"

#include <errno.h>
#include <sys/timerfd.h>

#include "daemon/state/store.h"
#include "daemon/timeline.h"

/* A timer that never runs out, and that the kernel cancels when the clock is set. */
static int arm(int fd)
{
	const struct itimerspec never = { .it_value.tv_sec = sizeof(time_t) > 4
		                                                     ? (time_t)(INT64_C(1) << 32)
		                                                     : INT32_MAX };

	return timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL) < 0
	               ? -errno
	               : 0;
}

static int on_alarm(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	uint64_t count;

	(void)source, (void)events, (void)userdata;
	/* If it has really run out, it is switched off, or it would fire without end. */
	return read(fd, &count, sizeof(count)) < 0 ? arm(fd) : -ETIME;
}

static int on_wake(sd_event_source *source, void *userdata)
{
	struct wall_clock *clock = userdata;
	const struct moment now = moment_now();

	(void)source;
	/* A stall between the two readings would look like a step. */
	if (timeline_now() - now.timeline > CLOCK_STEP / 4)
		return 0;
	if (moment_wall_was_set(&clock->last, &now))
		clock->was_set(clock->context, &now);
	clock->last = now;
	return 0;
}

int wall_clock_watch(struct wall_clock *clock, sd_event *event,
                     void (*was_set)(void *context, const struct moment *now), void *context)
{
	CLEANUP(closep) int fd = timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC | TFD_NONBLOCK);
	int r = fd < 0 ? -errno : arm(fd);

	*clock =
		(struct wall_clock){ .was_set = was_set, .context = context, .last = moment_now() };
	if (r >= 0)
		r = sd_event_add_io(event, &clock->alarm, fd, EPOLLIN, on_alarm, clock);
	if (r < 0)
		return r;
	sd_event_source_set_io_fd_own(clock->alarm, true);
	fd = -1;
	return sd_event_add_post(event, &clock->check, on_wake, clock);
}

void wall_clock_finish(struct wall_clock *clock)
{
	sd_event_source_disable_unref(clock->alarm);
	sd_event_source_disable_unref(clock->check);
}
