/* SPDX-License-Identifier: MIT */
#include "daemon/task.h"

#include <errno.h>
#include <sys/eventfd.h>

#include "common/clock.h"
#include "common/macros.h"

static void *run(void *argument)
{
	struct task *task = argument;

	task->work(task->context);
	eventfd_write(task->fd, 1);
	return NULL;
}

static void join(struct task *task)
{
	if (task->running && task->threaded)
		pthread_join(task->thread, NULL);
	task->running = false;
}

static int on_done(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct task *task = userdata;
	eventfd_t count;

	(void)source;
	(void)events;
	if (eventfd_read(fd, &count) == 0) {
		join(task);
		task->done(task->context);
	}
	return 0;
}

int task_init(struct task *task, sd_event *event, void (*work)(void *context),
              void (*done)(void *context), void *context)
{
	*task = (struct task){ .work = work,
		               .done = done,
		               .context = context,
		               .fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) };
	if (task->fd < 0)
		return -errno;

	int r = sd_event_add_io(event, &task->source, task->fd, EPOLLIN, on_done, task);
	if (r < 0) {
		close(task->fd);
		return r;
	}
	return sd_event_source_set_io_fd_own(task->source, true);
}

void task_finish(struct task *task)
{
	join(task);
	task->source = sd_event_source_disable_unref(task->source);
}

void task_start(struct task *task, uint64_t time_limit)
{
	task->running = true;
	task->deadline = clock_us(CLOCK_MONOTONIC) + time_limit;
	task->threaded = pthread_create(&task->thread, NULL, run, task) == 0;
	/* With no thread to be had, a stalled loop is better than a lost picture. */
	if (!task->threaded)
		run(task);
}

bool task_is_hung(const struct task *task)
{
	return task->running && clock_us(CLOCK_MONOTONIC) > task->deadline;
}
