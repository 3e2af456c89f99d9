/* SPDX-License-Identifier: MIT */
/* Runs a blocking function on a thread of its own, then a callback on the event loop. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <systemd/sd-event.h>

struct worker {
	void (*work)(void *context);
	void (*done)(void *context);
	void *context;
	sd_event_source *source;
	int fd;
	pthread_t thread;
	bool running, threaded;
	uint64_t deadline;
};

int worker_init(struct worker *worker, sd_event *event, void (*work)(void *context),
                void (*done)(void *context), void *context);

/* Waits for running work, without calling `done`. Harmless on a zeroed worker. */
void worker_finish(struct worker *worker);

/* The worker must be idle. Until `done`, whatever `work` uses belongs to its thread. */
void worker_start(struct worker *worker, uint64_t time_limit);

/* True if the work is past its time limit, which only a hang can cause. */
bool worker_is_hung(const struct worker *worker);
