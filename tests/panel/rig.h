/* SPDX-License-Identifier: MIT */
/* A driver and a simulated panel, joined by a link that records and can misbehave. */
#pragma once

#include "panel/driver.h"
#include "panel/sim/sim.h"

#define RIG_LOG_SIZE 4096
#define RIG_VCOM 1520

enum busy_fault {
	BUSY_WORKS,
	BUSY_STUCK_LOW,
	BUSY_STUCK_HIGH,
};

struct rig {
	struct link link;
	struct link *inner;
	const struct panel_model *model; /* what the driver is told */
	struct sim *sim;
	struct driver *driver;
	struct frame *shown;
	int celsius;
	bool drove;
	struct error error;

	/* Commands as in scripts, with "reset" for a pulse and "[N]" for N bytes of long data. */
	char log[RIG_LOG_SIZE];
	size_t bytes;
	unsigned calls; /* of those that can fail */
	void (*on_send)(struct rig *rig, uint8_t command, const uint8_t *data, size_t size);
	void (*on_transfer)(struct rig *rig, const struct link_transfer *transfer);
	void *context;
	uint32_t digest; /* of every byte, reset, pause and wait */
	unsigned chips;  /* those that are selected */
	struct wiring wiring;

	unsigned failing_call; /* counted from 1; it gives -EIO, a send after half its data */
	enum busy_fault busy;
	bool sticks_in_refresh;    /* sets `busy` once a refresh is under way */
	bool busy_dies_in_refresh; /* it cannot be read while one is under way */
	bool reset_dies;           /* along with the failing call, and for good */
	bool unplugged;            /* bytes go nowhere */
	bool has_power_pin;        /* true at first */
	bool reset_cuts_power;     /* as on older Waveshare boards */
	uint64_t reset_lag;        /* how long BUSY keeps its busy level after a reset */
	uint64_t reset_ends;
	unsigned stretched_resets; /* this many pulses last 20 ms longer than asked */
	bool in_reset;
	unsigned resets;
	int reply; /* a byte that replaces every reply, -EOPNOTSUPP, or RIG_TRUE_REPLY */
};

#define RIG_TRUE_REPLY 256

/* These abort when out of memory or given an unknown name. */
const struct panel_model *rig_model(const char *name);
struct rig *rig_new(const struct panel_model *model, enum sim_planes planes);
struct rig *rig_new_mismatched(const struct panel_model *configured,
                               const struct panel_model *attached, enum sim_planes planes);
void rig_free(struct rig *rig);
DEFINE_CLEANUP(struct rig *, rig_free)

/* Gives the driver a board's wiring; NULL is the panel's own. */
void rig_use_board(struct rig *rig, const char *board, bool timed);

void rig_clear_log(struct rig *rig);

/* Refreshes to a copy of `next`, and keeps track of rig->shown as the daemon would. */
int rig_show(struct rig *rig, enum mode mode, const struct frame *next);

size_t rig_wrong_pixels(const struct rig *rig, const struct frame *expected);

/* Seeded by the caller's `seed`, which must not be 0. */
unsigned random_below(uint32_t *seed, unsigned limit);
void scribble(struct frame *frame, struct rect area, unsigned inks, uint32_t *seed);
struct frame *random_frame(const struct panel_model *model, uint32_t *seed);
