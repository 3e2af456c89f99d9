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

struct refresh {
	enum mode mode;      /* one that the model has */
	struct frame *shown; /* what the glass shows; NULL if unknown, which needs MODE_FULL */
	struct frame *next;  /* both are the model's size; the driver may keep references */
	int celsius;         /* or TEMPERATURE_UNKNOWN */
};

struct driver;

/* Sends nothing yet. `link` stays the caller's. NULL when out of memory. */
struct driver *driver_new(const struct panel_model *model, struct link *link,
                          uint64_t busy_timeout);
void driver_free(struct driver *driver);
DEFINE_CLEANUP(struct driver *, driver_free)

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

/* High voltage off, then deep sleep. Does nothing if asleep. */
int driver_sleep(struct driver *driver, struct error *error);

/* Wakes the panel if need be. -EOPNOTSUPP where the panel or the wiring cannot tell. */
int driver_read_temperature(struct driver *driver, int *celsius, struct error *error);
