/* SPDX-License-Identifier: MIT */
/*
 * Puts frames on a panel through a link. Every call blocks until the panel is done. After any
 * failure the driver has switched the high voltage off as best it can, and its next call starts
 * from a reset. No call that succeeds leaves it on.
 *
 * Besides the link's own errors: -EPROTO when BUSY rests at the wrong level for the model,
 * -ETIMEDOUT when it sticks, and -ENXIO when it never moves.
 */
#pragma once

#include <limits.h>

#include "common/frame.h"
#include "panel/link.h"
#include "panel/model.h"

#define TEMPERATURE_UNKNOWN INT_MIN
/* A process that is kept off the processor can miss a pulse of BUSY as short as a probe's. */
#define PROBE_TRIES 3

struct refresh {
	enum mode mode;      /* one of panel_modes_for() */
	struct frame *shown; /* what the glass shows; NULL if unknown, which needs MODE_FULL */
	struct frame *next;  /* both are the model's size */
	int celsius;         /* or TEMPERATURE_UNKNOWN */
};

struct driver;

/* Sends nothing yet. `link` stays the caller's. NULL when out of memory. */
struct driver *driver_new(const struct panel_model *model, struct link *link,
                          uint64_t busy_timeout);
void driver_free(struct driver *driver);
DEFINE_CLEANUP(struct driver *, driver_free)

/* What the owner's config and the panel's past add to its file. A new driver has all zeros. */
struct driver_setup {
	const struct wiring *wiring; /* NULL, or outlives the driver: its reset and `timed` count */
	bool has_worked;             /* it has answered before, so errors do not blame "panel" */
	unsigned vcom_millivolts;    /* without the minus sign, where the family needs it; else 0 */
};

void driver_configure(struct driver *driver, const struct driver_setup *setup);

/*
 * Resets the panel, which ends whatever a crashed program left running, checks that it answers
 * like the model's controller, and puts it to sleep. The picture stays.
 */
int driver_probe(struct driver *driver, struct error *error);

/*
 * driver_probe() for just after a crash: a refresh that is still running may first end. A sleeping
 * Solomon controller looks busy, so with one this takes longer than a full refresh.
 */
int driver_recover(struct driver *driver, struct error *error);

/* Wakes the panel if need be. *drove says whether the waveform may have started, failure or not. */
int driver_refresh(struct driver *driver, const struct refresh *refresh, bool *drove,
                   struct error *error);

/* How long the last refresh's waveform held BUSY, or 0 if that was not measured. */
uint64_t driver_busy_time(const struct driver *driver);

/* High voltage off, then deep sleep. Does nothing if asleep. */
int driver_sleep(struct driver *driver, struct error *error);

/* Wakes the panel if need be. -EOPNOTSUPP where the panel or the wiring cannot tell. */
int driver_read_temperature(struct driver *driver, int *celsius, struct error *error);
