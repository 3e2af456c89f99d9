/* SPDX-License-Identifier: MIT */
/*
 * What the simulator's families share. They take from a panel's file only how the glass is built,
 * how long its waveforms last and which uploaded tables are its own. They use none of the driver.
 */
#pragma once

#include "panel/chip.h"
#include "panel/sim/sim.h"

#define SIM_REGISTER_SIZE 255
/* RAM is a byte a pixel, and holds this until written. */
#define SIM_UNDEFINED 0xFF

/* One controller's two planes and address counters. */
struct sim_ram {
	uint8_t *picture, *second;
	int x, y;
};

/* What a reset clears. */
struct sim_volatile {
	uint8_t registers[256][SIM_REGISTER_SIZE]; /* the data of each command, as last sent */
	uint8_t register_sizes[256];
	bool high_voltage;
	bool asleep;
	bool windowed;      /* UltraChip: between 91 and 92 */
	bool sensed;        /* Solomon: the temperature register holds a true reading */
	enum mode waveform; /* Solomon: the one that is loaded, or MODE_AUTO */
	bool uploaded;
};

struct sim_refresh {
	enum mode mode; /* or MODE_GREY; MODE_AUTO while there is none */
	bool uploaded;
	bool powers_off;
	bool keeps_planes; /* the controller was told to leave them as they are */
	uint64_t duration; /* 0 for the time in the panel's file */
};

struct sim_family {
	void (*command)(struct sim *sim);
	/* `index` counts the command's data bytes. A register already holds this one. */
	void (*data)(struct sim *sim, size_t index, uint8_t byte);
	uint8_t (*reply)(struct sim *sim, size_t index);
	int status_command; /* the one that may come while busy, or -1 */
	bool busy_in_sleep;

	/* A controller without 8-bit commands has these instead, and no planes in sim->ram. */
	void (*transfer)(struct sim *sim, const uint8_t *out, uint8_t *in, size_t size);
	size_t (*memory_size)(const struct panel_model *model); /* of sim->memory, zero at first */
	void (*reset)(struct sim *sim);                         /* also called for a new one */
	void (*amend_status)(const struct sim *sim, struct sim_status *status); /* may be NULL */
};

extern const struct sim_family sim_solomon, sim_ultrachip;

const struct sim_family *sim_family_for(const struct chip *chip);

/* One chip select's controller, and its part of the glass. */
struct sim {
	const struct panel_model *model;
	const struct chip *chip;
	const struct sim_family *family;
	enum sim_planes planes;
	struct sim *twin; /* NULL, or the controller on the second chip select */
	bool selected;
	bool gentle_resets;
	void *memory;
	int celsius;
	bool powered, in_reset;
	struct sim_volatile state;
	struct sim_ram ram[2]; /* master and slave */

	int command;   /* the one that data belongs to, or -1 */
	bool dropping; /* data follows a command that went unheard, and was reported */
	size_t data_count;

	uint64_t now, busy_until;
	struct sim_refresh running, last;
	struct frame *glass, *target; /* in the controller's orientation */

	unsigned refreshes, reports;
	struct error last_report;
};

void sim_report(struct sim *sim, const char *format, ...) PRINTF_LIKE(2, 3);

/* One data byte of a command, or `preset` if it was not sent since the last reset. */
static inline unsigned sim_register(const struct sim *sim, unsigned command, unsigned index,
                                    unsigned preset)
{
	return index < sim->state.register_sizes[command] ? sim->state.registers[command][index]
	                                                  : preset;
}

void sim_clear_registers(struct sim *sim);
void sim_lose_ram(struct sim *sim);
void sim_hold_busy(struct sim *sim, uint64_t duration);
void sim_fall_asleep(struct sim *sim);

/* Starts to drive the glass towards sim->target, which equals the glass between refreshes. */
void sim_start_refresh(struct sim *sim, struct sim_refresh refresh);

/* What a waveform does to a pixel, by the values that RAM holds for it. */
#define SIM_UNDRIVEN 0xFE
struct sim_outcomes {
	uint8_t ink[2][2]; /* [second plane][picture]: an ink or SIM_UNDRIVEN */
	bool ignores_second;
	bool forgives_second; /* it may be undefined where the pixel is right either way */
};

/*
 * Applies them to `count` pixels of sim->target, `step` apart, from consecutive cells of RAM.
 * Returns false if that took any undefined ones.
 */
bool sim_drive_run(const struct sim_outcomes *outcomes, const struct sim_ram *ram, size_t cell,
                   uint8_t *target, int step, unsigned count);

/* The outcomes of the grey waveform, where `picture` is the first plane on the wire or not. */
struct sim_outcomes sim_grey_outcomes(const struct sim *sim, bool picture_is_first);

/* The last step that sends a command between the reset and this waveform's refresh, or NULL. */
const struct step *sim_last_sent(const struct panel_model *model, enum mode waveform,
                                 uint8_t command);

/*
 * Which of the glass's waveforms the registers hold: the one whose scripts last send, for each of
 * these commands, what the register begins with, or nothing. The first `table_count` of `commands`
 * carry tables, and the others the voltages and frame rate that go with
 * them. Returns MODE_BIT()s, MODE_GREY's too; with none, it has reported the table as foreign.
 */
unsigned sim_known_waveforms(struct sim *sim, const uint8_t *commands, size_t table_count,
                             size_t count);
