/* SPDX-License-Identifier: MIT */
/* A thread for each piece of work, and an eventfd by which the loop hears of its end. */
#include "daemon/worker.h"

#include <errno.h>
#include <sys/eventfd.h>

#include "common/clock.h"
#include "common/macros.h"

static void *run(void *argument)
{
	struct worker *worker = argument;

	worker->work(worker->context);
	eventfd_write(worker->fd, 1);
	return NULL;
}

static void join(struct worker *worker)
{
	if (worker->running && worker->threaded)
		pthread_join(worker->thread, NULL);
	worker->running = false;
}

static int on_done(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct worker *worker = userdata;
	eventfd_t count;

	(void)source;
	(void)events;
	if (eventfd_read(fd, &count) == 0) {
		join(worker);
		worker->done(worker->context);
	}
	return 0;
}

int worker_init(struct worker *worker, sd_event *event, void (*work)(void *context),
                void (*done)(void *context), void *context)
{
	*worker = (struct worker){ .work = work,
		                   .done = done,
		                   .context = context,
		                   .fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) };
	if (worker->fd < 0)
		return -errno;

	int r = sd_event_add_io(event, &worker->source, worker->fd, EPOLLIN, on_done, worker);
	if (r < 0) {
		close(worker->fd);
		return r;
	}
	return sd_event_source_set_io_fd_own(worker->source, true);
}

void worker_finish(struct worker *worker)
{
	join(worker);
	worker->source = sd_event_source_disable_unref(worker->source);
}

void worker_start(struct worker *worker, uint64_t time_limit)
{
	worker->running = true;
	worker->deadline = clock_us(CLOCK_MONOTONIC) + time_limit;
	worker->threaded = pthread_create(&worker->thread, NULL, run, worker) == 0;
	/* With no thread to be had, a stalled loop is better than a lost picture. */
	if (!worker->threaded)
		run(worker);
}

bool worker_is_hung(const struct worker *worker)
{
	return worker->running && clock_us(CLOCK_MONOTONIC) > worker->deadline;
}
