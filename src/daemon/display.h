/* SPDX-License-Identifier: MIT */
/* One display on the event loop: its scheduler, joined to the panel, the disk and the clock. */
#pragma once

#include "daemon/hardware.h"
#include "daemon/saver.h"
#include "daemon/timer.h"

struct display;

struct display_listener {
	void (*job_ended)(void *context, uint64_t id, const struct job *job);
	/* Anything visible may have changed. The display must not be freed from in here. */
	void (*changed)(void *context);
	void *context;
};

struct display {
	struct display_config config;
	struct display_listener listener;
	struct scheduler scheduler;
	struct saver saver;
	struct timer timer;
	struct error sensor_warning;
	bool stop_is_final;

	struct task task;
	struct hardware hardware;
	struct operation_result result;
};

/* Loads the saved state. Nothing happens until display_run(). `folder` must outlive it. */
int display_new(struct display **display, sd_event *event, const struct display_config *config,
                const char *folder, struct display_listener listener);
void display_free(struct display *display);
DEFINE_CLEANUP(struct display *, display_free)

/* Does whatever is due. Call it after anything that touches the scheduler. */
void display_run(struct display *display);

/* For a config with the same hardware. */
void display_adopt_rules(struct display *display, const struct display_config *config);

/* `for_good` is false for a reload, which is no reason to obey on-stop. */
void display_stop(struct display *display, bool for_good);
bool display_has_stopped(const struct display *display);

bool display_is_hung(const struct display *display);
const char *display_state_name(const struct display *display);
const char *display_warning(const struct display *display);
