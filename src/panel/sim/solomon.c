/* SPDX-License-Identifier: MIT */
/* The SSD1677, SSD1680, SSD1681 and SSD1683, alone or as a cascaded pair. */
#include <string.h>

#include "panel/family/solomon.h"
#include "panel/sim/core.h"

#define SOFT_RESET_TIME (2 * MSEC)
#define LOAD_TIME (5 * MSEC)
#define POWER_ON_TIME (96 * MSEC)
#define POWER_OFF_TIME (140 * MSEC)
/* Vendors keep the fast waveform in a slot for temperatures that glass never has. */
#define FAST_SLOT_CELSIUS 90
#define THIRD_INK 2

enum {
	GATES = 0x01,
	DEEP_SLEEP = 0x10,
	ENTRY_MODE = 0x11,
	SOFT_RESET = 0x12,
	WRITE_TEMPERATURE = 0x1A,
	READ_TEMPERATURE = 0x1B,
	ACTIVATE = 0x20,
	RAM_OPTIONS = 0x21,
	STEPS = 0x22,
	WRITE_PICTURE = 0x24,
	WRITE_SECOND = 0x26,
	READ_STATUS = 0x2F,
	WRITE_WAVEFORM = 0x32,
	X_RANGE = 0x44,
	Y_RANGE = 0x45,
	X_COUNTER = 0x4E,
	Y_COUNTER = 0x4F,
	TO_SLAVE = 0x80,
};

/* The bits of STEPS. */
enum {
	ANALOG_OFF = 0x02,
	DISPLAY = 0x04,
	DIFFERENTIAL = 0x08,
	LOAD_WAVEFORM = 0x10,
	READ_SENSOR = 0x20,
	ANALOG_ON = 0x40,
};

/* The bits of RAM_OPTIONS: a nibble for each plane, then a byte for the outputs. */
enum {
	READ_AS_ZERO = 0x4,
	READ_INVERTED = 0x8,
	CLOCK_THE_SLAVE = 0x10,
	SKIP_8_SOURCES = 0x80,
};

static const uint8_t plain_commands[] = { 0x01, 0x03, 0x04, 0x0C, 0x10, 0x11, 0x12, 0x18, 0x1A,
	                                  0x1B, 0x20, 0x21, 0x22, 0x24, 0x26, 0x2C, 0x2F, 0x32,
	                                  0x37, 0x3A, 0x3B, 0x3C, 0x3F, 0x44, 0x45, 0x4E, 0x4F };
static const uint8_t slave_commands[] = { 0x91, 0xA4, 0xA6, 0xC4, 0xC5, 0xCE, 0xCF };
static const uint8_t otp_commands[] = { 0x08, 0x09, 0x28, 0x29, 0x2A, 0x30, 0x36, 0x38, 0x39 };

static int word(const struct sim *sim, unsigned command, unsigned index, unsigned preset)
{
	return (int)(sim_register(sim, command, index, preset & 0xFF) |
	             sim_register(sim, command, index + 1, preset >> 8) << 8);
}

/* The `nth` column address of a command, in bytes. */
static int column(const struct sim *sim, unsigned command, unsigned nth, unsigned preset)
{
	if (sim->chip->wide_x)
		return word(sim, command, 2 * nth, preset * 8) / 8;
	return (int)sim_register(sim, command, nth, preset);
}

/* Moves a counter one step through its range. Returns true if it wrapped. */
static bool count(int *counter, bool rises, int first, int last)
{
	bool wraps = *counter == last;

	*counter = wraps ? first : *counter + (rises ? 1 : -1);
	return wraps;
}

static void advance(struct sim *sim, struct sim_ram *ram, unsigned to, unsigned entry)
{
	int x_first = column(sim, to | X_RANGE, 0, 0);
	int x_last = column(sim, to | X_RANGE, 1, sim->chip->ram_columns / 8 - 1);
	int y_first = word(sim, to | Y_RANGE, 0, 0);
	int y_last = word(sim, to | Y_RANGE, 2, sim->chip->ram_rows - 1);
	bool x_rises = entry & 1, y_rises = entry & 2, y_runs_first = entry & 4;

	if (y_runs_first) {
		if (count(&ram->y, y_rises, y_first, y_last))
			count(&ram->x, x_rises, x_first, x_last);
	} else if (count(&ram->x, x_rises, x_first, x_last)) {
		count(&ram->y, y_rises, y_first, y_last);
	}
}

/* With X falling, a byte's bits land in reverse. No datasheet says so, but drivers rely on it. */
static void store(struct sim *sim, struct sim_ram *ram, uint8_t *plane, unsigned to, uint8_t byte)
{
	unsigned entry = sim_register(sim, to | ENTRY_MODE, 0, 3);
	int columns = (int)sim->chip->ram_columns;

	if (ram->x >= 0 && ram->x < columns / 8 && ram->y >= 0 &&
	    ram->y < (int)sim->chip->ram_rows) {
		uint8_t *cells = plane + ram->y * columns + ram->x * 8;

		for (int i = 0; i < 8; i++)
			cells[i] = byte >> (entry & 1 ? 7 - i : i) & 1;
	} else if (!sim->dropping) {
		sim_report(sim, "write outside RAM, at byte %d of row %d", ram->x, ram->y);
		sim->dropping = true;
	}
	advance(sim, ram, to, entry);
}

static unsigned read_bit(unsigned bit, unsigned option)
{
	return option & READ_AS_ZERO ? 0 : bit ^ !!(option & READ_INVERTED);
}

static uint8_t outcome(const struct sim *sim, enum mode mode, unsigned second, unsigned picture)
{
	if (panel_has_colour(sim->model) && second)
		return THIRD_INK;
	if (mode == MODE_PARTIAL && second == picture)
		return SIM_UNDRIVEN;
	/* On the SSD1683 a 1 there selects the red waveform, which this glass cannot be trusted
	 * with. */
	if (mode != MODE_PARTIAL && second && sim->chip->traits & SOLOMON_RED_WAVEFORM)
		return SIM_UNDRIVEN;
	return picture ? INK_WHITE : INK_BLACK;
}

static struct sim_outcomes outcomes_for(const struct sim *sim, enum mode mode)
{
	unsigned options = sim_register(sim, RAM_OPTIONS, 0, 0);
	struct sim_outcomes outcomes;

	for (unsigned second = 0; second < 2; second++)
		for (unsigned picture = 0; picture < 2; picture++)
			outcomes.ink[second][picture] =
				outcome(sim, mode, read_bit(second, options >> 4),
			                read_bit(picture, options));
	outcomes.ignores_second = memcmp(outcomes.ink[0], outcomes.ink[1], 2) == 0;
	return outcomes;
}

/* Narrow glass on an SSD1680 starts at source 8, and comes set up for that. */
static int column_shift(const struct sim *sim)
{
	bool narrow = sim->glass->width <= 160;
	bool skips =
		sim_register(sim, RAM_OPTIONS, 1, narrow ? SKIP_8_SOURCES : 0) & SKIP_8_SOURCES;

	return sim->chip->traits & SOLOMON_SKIPS_SOURCES ? 8 * (skips - narrow) : 0;
}

static void scan(struct sim *sim, enum mode mode)
{
	struct sim_outcomes outcomes = outcomes_for(sim, mode);
	unsigned width = sim->target->width, height = sim->target->height;
	unsigned last_gate = (unsigned)word(sim, GATES, 0, sim->chip->ram_rows - 1);
	bool gates_reversed = sim_register(sim, GATES, 2, 0) & 1;
	bool slave = sim->chip->cascade &&
	             sim_register(sim, RAM_OPTIONS, 1, CLOCK_THE_SLAVE) & CLOCK_THE_SLAVE;
	unsigned sources = sim->chip->cascade ? width / 2 : width;
	int shift = column_shift(sim);
	unsigned first_cell = shift < 0 ? 8 : 0, first_pixel = shift > 0 ? 8 : 0;
	bool defined = true;

	if (sim->chip->cascade && !slave)
		sim_report(sim, "command 21 stopped the second controller's clock");
	for (unsigned gate = 0; gate < height && gate <= last_gate; gate++) {
		size_t ram_row = gates_reversed ? last_gate - gate : gate;
		size_t cell = ram_row * sim->chip->ram_columns + first_cell;
		size_t y = sim->model->bottom_up ? height - 1 - gate : gate;
		uint8_t *row = sim->target->inks + y * width;

		if (ram_row >= sim->chip->ram_rows)
			continue;
		defined &= sim_drive_run(&outcomes, &sim->ram[0], cell, row + first_pixel, 1,
		                         sources - first_pixel);
		if (slave)
			defined &= sim_drive_run(&outcomes, &sim->ram[1], cell, row + width - 1, -1,
			                         sources);
	}
	if (!defined)
		sim_report(sim, "refresh from RAM that was never written");
}

static void load_waveform(struct sim *sim, unsigned steps)
{
	bool faked = !sim->state.sensed &&
	             (int8_t)sim_register(sim, WRITE_TEMPERATURE, 0, 0) >= FAST_SLOT_CELSIUS;
	/* Glass with a single waveform ignores the mode, and some drivers leave it as it resets. */
	bool differential =
		steps & DIFFERENTIAL && !panel_has_colour(sim->model) &&
		(sim->model->waveform[MODE_PARTIAL] || sim->state.register_sizes[STEPS]);

	sim->state.uploaded = false;
	if (differential)
		sim->state.waveform = MODE_PARTIAL;
	else
		sim->state.waveform = faked ? MODE_FAST : MODE_FULL;
}

static void display(struct sim *sim, unsigned steps)
{
	struct sim_refresh refresh = {
		.mode = sim->state.waveform,
		.uploaded = sim->state.uploaded,
		.powers_off = steps & ANALOG_OFF,
	};

	/* An uploaded waveform is taken on trust, as doing what the mode asks. */
	if (refresh.uploaded)
		refresh.mode = steps & DIFFERENTIAL ? MODE_PARTIAL : MODE_FULL;
	scan(sim, refresh.mode);
	sim_start_refresh(sim, refresh);
}

static void activate(struct sim *sim)
{
	unsigned steps = sim_register(sim, STEPS, 0, 0xFF);
	uint64_t duration = LOAD_TIME;

	if (steps & ANALOG_ON && !sim->state.high_voltage) {
		sim->state.high_voltage = true;
		duration += POWER_ON_TIME;
	}
	if (steps & READ_SENSOR)
		sim->state.sensed = true;
	if (steps & LOAD_WAVEFORM)
		load_waveform(sim, steps);

	if (steps & DISPLAY) {
		if (sim->state.high_voltage && sim->state.waveform != MODE_AUTO) {
			display(sim, steps);
			return;
		}
		sim_report(sim, "refresh without %s",
		           sim->state.high_voltage ? "a waveform" : "the high voltage");
	}
	if (steps & ANALOG_OFF && sim->state.high_voltage) {
		sim->state.high_voltage = false;
		duration += POWER_OFF_TIME;
	}
	sim_hold_busy(sim, duration);
}

static void on_command(struct sim *sim)
{
	int command = sim->command;

	if (memchr(otp_commands, command & ~TO_SLAVE, sizeof(otp_commands))) {
		sim_report(sim, "command %02X programs OTP", command);
	} else if (!memchr(plain_commands, command, sizeof(plain_commands)) &&
	           !(sim->chip->cascade &&
	             memchr(slave_commands, command, sizeof(slave_commands)))) {
		sim_report(sim, "unknown command %02X", command);
		sim->command = -1;
		sim->dropping = true;
	} else if (command == SOFT_RESET) {
		sim_clear_registers(sim);
		sim_hold_busy(sim, SOFT_RESET_TIME);
	} else if (command == ACTIVATE) {
		activate(sim);
	}
}

static void on_data(struct sim *sim, size_t index, uint8_t byte)
{
	unsigned command = (unsigned)sim->command;
	unsigned to = sim->chip->cascade ? command & TO_SLAVE : 0;
	struct sim_ram *ram = &sim->ram[to ? 1 : 0];

	switch (command & ~to) {
	case WRITE_PICTURE:
		store(sim, ram, ram->picture, to, byte);
		break;
	case WRITE_SECOND:
		store(sim, ram, ram->second, to, byte);
		break;
	case X_COUNTER:
		ram->x = column(sim, command, 0, 0);
		break;
	case Y_COUNTER:
		ram->y = word(sim, command, 0, 0);
		break;
	case WRITE_TEMPERATURE:
		sim->state.sensed = false;
		break;
	case WRITE_WAVEFORM:
		sim->state.waveform = MODE_FULL;
		sim->state.uploaded = true;
		break;
	case DEEP_SLEEP:
		if (index == 0 && byte & 3)
			sim_fall_asleep(sim);
		if (index == 0 && byte & 2)
			sim_lose_ram(sim);
		break;
	default:
		break;
	}
}

static uint8_t on_reply(struct sim *sim, size_t index)
{
	if (sim->command == READ_STATUS)
		return 0x01;
	if (sim->command != READ_TEMPERATURE) {
		sim_report(sim, "command %02X has no reply", sim->command);
		return 0;
	}
	if (sim->state.sensed)
		return index == 0 ? (uint8_t)sim->celsius : 0;
	return (uint8_t)sim_register(sim, WRITE_TEMPERATURE, index > 0, index ? 0xF0 : 0x7F);
}

const struct sim_family sim_solomon = {
	.command = on_command,
	.data = on_data,
	.reply = on_reply,
	.status_command = -1,
	.busy_in_sleep = true,
};
