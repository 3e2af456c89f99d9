/* SPDX-License-Identifier: MIT */
/*
 * One display on the event loop: its scheduler, joined to the panel, the disk and the clock. The
 * panel and the disk each have a worker, so that neither holds up the loop.
 */
#pragma once

#include "daemon/hardware.h"
#include "daemon/schedule/scheduler.h"
#include "daemon/state/store.h"
#include "daemon/timer.h"
#include "daemon/worker.h"

/* Writes that nothing waits for are this far apart, so that a flood of jobs spares an SD card. */
#define SAVE_PACE (500 * MSEC)
#define SAVE_RETRY MINUTE
#define SAVE_TIME_LIMIT (2 * MINUTE)

/* While a worker runs, only its thread may write to the other members of its struct. */
struct panel_work {
	struct worker worker;
	struct hardware hardware;
	struct plan plan;
	struct operation_result result;
	bool released; /* at a stop; its last work is to close the devices */
};

struct disk_work {
	struct worker worker;
	struct store store;
	struct state state;
	uint64_t revision, started;
	bool last; /* the save at a stop */
	int status;
	struct error error;
};

struct display {
	struct display_config config;
	struct scheduler *scheduler;
	struct timer timer;
	struct panel_work panel;
	struct disk_work disk;
	uint64_t settled_revision; /* the last that was written, or that failed to be */
	struct error disk_warning, sensor_warning, logged_fault;
	bool stop_is_final;

	/* Jobs may have ended, and anything visible changed. It must not free the display. */
	void (*changed)(void *context);
	void *context;
};

/* Loads the saved state. Nothing happens until display_run(). `folder` must outlive it. */
int display_new(struct display **display, sd_event *event, const struct display_config *config,
                const char *folder, void (*changed)(void *context), void *context);
void display_free(struct display *display);
DEFINE_CLEANUP(struct display *, display_free)

/* Does whatever is due. Call it after anything that touches the scheduler. */
void display_run(struct display *display);
/* The same on the next turn of the loop, ahead of any other call. */
void display_run_soon(struct display *display);

/* The number of a job that has ended and is saved, each exactly once; else 0. */
uint64_t display_take_ended_job(struct display *display);

/* For a config with the same hardware. */
void display_adopt_rules(struct display *display, const struct display_config *config);

/* `for_good` is false for a reload, which is no reason to obey on-stop. */
void display_stop(struct display *display, bool for_good);
bool display_is_stopping(const struct display *display);
bool display_has_stopped(const struct display *display);

bool display_is_hung(const struct display *display);
const char *display_warning(const struct display *display);
