/* SPDX-License-Identifier: MIT */
/* A panel modelled from the bytes and pin levels alone. Time comes from the caller. */
#pragma once

#include "common/frame.h"
#include "panel/model.h"

/* What a controller does with its two planes after a refresh. No datasheet says. */
enum sim_planes {
	SIM_PLANES_SWAP,
	SIM_PLANES_COPY,
	SIM_PLANES_KEEP,
};

struct sim_status {
	uint64_t now;
	bool busy_level;
	uint64_t busy_until; /* when BUSY next changes by itself, or NEVER */
	bool refreshing;
	bool high_voltage;
	bool asleep;        /* or unpowered */
	unsigned refreshes; /* finished ones */
	enum mode last_mode;
	bool last_grey;     /* it was the four-grey waveform, which counts as full */
	bool last_uploaded; /* its waveform came from the host, not from the panel's own memory */
	unsigned reports;   /* breaches of the protocol so far */
	struct error last_report;
};

struct sim;

/* Powered, with white glass. NULL when out of memory. */
struct sim *sim_new(const struct panel_model *model, enum sim_planes planes);
void sim_free(struct sim *sim);
DEFINE_CLEANUP(struct sim *, sim_free)

const struct panel_model *sim_model(const struct sim *sim);

/* Moves the simulator's clock, which starts at 0, forward to `now`. */
void sim_advance(struct sim *sim, uint64_t now);

void sim_set_reset(struct sim *sim, bool high);
void sim_set_power(struct sim *sim, bool on);
void sim_set_temperature(struct sim *sim, int celsius);

/* Chooses who hears what follows, by enum link_chips. A panel with one chip select ignores it. */
void sim_select(struct sim *sim, unsigned chips);

/* Lets registers outlast a reset of a controller that is awake, as some vendors' drivers need. */
void sim_set_gentle_resets(struct sim *sim);

/* The bytes under one chip select, for a controller with no D/C. `in` may be NULL. */
void sim_transfer(struct sim *sim, const uint8_t *out, uint8_t *in, size_t size);

void sim_write(struct sim *sim, bool dc, const uint8_t *bytes, size_t size);
void sim_read(struct sim *sim, uint8_t *bytes, size_t size);

struct sim_status sim_status(const struct sim *sim);

/* A new frame of what the glass shows, landscape. NULL when out of memory. */
struct frame *sim_glass(const struct sim *sim);

/* Glass keeps its picture between runs; this puts one there. */
void sim_set_glass(struct sim *sim, const struct frame *picture);
