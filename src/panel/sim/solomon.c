/* SPDX-License-Identifier: MIT */
/* Simulates a Solomon controller, alone or as a cascaded pair. */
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
	FILL_SECOND = 0x46,
	FILL_PICTURE = 0x47,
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

static const uint8_t plain_commands[] = { 0x01, 0x03, 0x04, 0x0C, 0x10, 0x11, 0x12, 0x18,
	                                  0x1A, 0x1B, 0x20, 0x21, 0x22, 0x24, 0x26, 0x2C,
	                                  0x2F, 0x32, 0x37, 0x3A, 0x3B, 0x3C, 0x3F, 0x44,
	                                  0x45, 0x46, 0x47, 0x4E, 0x4F, 0x74, 0x7E, 0xFF };
/* The table, and then the voltages and frame time that it was tuned with. */
static const uint8_t waveform_commands[] = { WRITE_WAVEFORM, 0x03, 0x04, 0x2C, 0x3A, 0x3B, 0x3F };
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
	const uint8_t plain = picture ? INK_WHITE : INK_BLACK;

	if (mode == MODE_GREY)
		return sim_grey_outcomes(sim, true).ink[second][picture];
	if (mode == MODE_PARTIAL)
		return second == picture ? SIM_UNDRIVEN : plain;
	if (second && panel_has_colour(sim->model))
		return THIRD_INK;
	/* Black-and-white glass cannot be trusted with the red waveform. */
	return second && sim->chip->traits & SOLOMON_RED_WAVEFORM ? SIM_UNDRIVEN : plain;
}

static struct sim_outcomes outcomes_for(const struct sim *sim, enum mode mode)
{
	unsigned options = sim_register(sim, RAM_OPTIONS, 0, 0);
	struct sim_outcomes outcomes = { .forgives_second = sim->chip->hides_old_plane };

	for (unsigned second = 0; second < 2; second++)
		for (unsigned picture = 0; picture < 2; picture++)
			outcomes.ink[second][picture] =
				outcome(sim, mode, read_bit(second, options >> 4),
			                read_bit(picture, options));
	outcomes.ignores_second = memcmp(outcomes.ink[0], outcomes.ink[1], 2) == 0;
	return outcomes;
}

/* How far right of its place in RAM the glass shows a pixel. Narrow glass starts at source 8. */
static int column_shift(const struct sim *sim)
{
	const bool narrow = sim->glass->width <= 160;
	const bool skips = sim_register(sim, RAM_OPTIONS, 1, 0) & SKIP_8_SOURCES;

	if (sim->chip->traits & SOLOMON_SKIPS_SOURCES && sim->state.register_sizes[RAM_OPTIONS] > 1)
		return 8 * (skips - narrow);
	return -(int)solomon_glass(sim->model)->first_column;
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
	unsigned first_cell = (unsigned)MAX_OF(-shift, 0), first_pixel = (unsigned)MAX_OF(shift, 0);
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
	if (last_gate + 1 < height)
		sim_report(sim, "command 01 drives only %u of the %u rows", last_gate + 1, height);
}

static bool stores(const struct sim *sim, enum mode waveform)
{
	return sim->model->waveform[waveform] &&
	       !sim_last_sent(sim->model, waveform, WRITE_WAVEFORM);
}

/* What the vendor keeps in the slot for the register's temperature. */
static enum mode stored_waveform(const struct sim *sim)
{
	const unsigned celsius = sim_register(sim, WRITE_TEMPERATURE, 0, 0);
	const struct step *grey = sim_last_sent(sim->model, MODE_GREY, WRITE_TEMPERATURE);

	if (sim->state.sensed || (int8_t)celsius < FAST_SLOT_CELSIUS)
		return MODE_FULL;
	return stores(sim, MODE_GREY) && grey && grey->size > 0 && grey->data[0] == celsius
	               ? MODE_GREY
	               : MODE_FAST;
}

static void load_waveform(struct sim *sim, unsigned steps)
{
	/* Glass with a single waveform ignores the mode, and some drivers leave it as it resets. */
	const bool differential = steps & DIFFERENTIAL &&
	                          (stores(sim, MODE_PARTIAL) || sim->state.register_sizes[STEPS]);

	sim->state.uploaded = false;
	sim->state.waveform = differential ? MODE_PARTIAL : stored_waveform(sim);
}

/* The MODE_BIT()s of the glass's waveforms that the uploaded one is. With none it has reported. */
static unsigned identify_table(struct sim *sim)
{
	if (sim->state.register_sizes[WRITE_WAVEFORM] < sim->chip->table_size) {
		sim_report(sim, "the uploaded waveform is incomplete: %u bytes of %u",
		           sim->state.register_sizes[WRITE_WAVEFORM], sim->chip->table_size);
		return 0;
	}
	return sim_known_waveforms(sim, waveform_commands, 1, sizeof(waveform_commands));
}

/* Returns false, with the glass untouched, for a table that it refuses. */
static bool display(struct sim *sim, unsigned steps)
{
	const unsigned known =
		sim->state.uploaded ? identify_table(sim) : MODE_BIT(sim->state.waveform);
	struct sim_refresh refresh = {
		.mode = MODE_GREY,
		.uploaded = sim->state.uploaded,
		.powers_off = steps & ANALOG_OFF,
	};

	if (!known)
		return false;
	while (!(known & MODE_BIT(refresh.mode)))
		refresh.mode--;
	scan(sim, refresh.mode);
	if (!refresh.uploaded && refresh.mode != MODE_FULL && !stores(sim, refresh.mode))
		sim_report(sim, "this glass is not known to have a %s waveform of its own",
		           waveform_name(refresh.mode));
	/* Some glass has one table for both. */
	if (known & MODE_BIT(MODE_FULL) && refresh.mode == MODE_GREY &&
	    frame_find_stray_ink(sim->target, 2, false) == frame_size(sim->target))
		refresh.mode = MODE_FULL;
	sim_start_refresh(sim, refresh);
	return true;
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
		if (!sim->state.high_voltage || sim->state.waveform == MODE_AUTO)
			sim_report(sim, "refresh without %s",
			           sim->state.high_voltage ? "a waveform" : "the high voltage");
		else if (display(sim, steps))
			return;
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
	} else if (command == WRITE_SECOND && sim->chip->hides_old_plane) {
		sim_report(sim, "command 26 to a controller with one plane");
		sim->command = -1;
		sim->dropping = true;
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
	} else if (command == WRITE_WAVEFORM) {
		sim->state.register_sizes[WRITE_WAVEFORM] = 0;
	} else if ((command == WRITE_PICTURE || command == WRITE_SECOND) &&
	           sim->chip->traits & SOLOMON_REWINDS) {
		sim->ram[0].x = column(sim, X_COUNTER, 0, 0);
		sim->ram[0].y = word(sim, Y_COUNTER, 0, 0);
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
	case FILL_SECOND:
	case FILL_PICTURE:
		/* Only the pattern of one step, which covers all of RAM, is in use. */
		memset(command == FILL_SECOND ? ram->second : ram->picture, byte >> 7,
		       (size_t)sim->chip->ram_columns * sim->chip->ram_rows);
		sim_hold_busy(sim, LOAD_TIME);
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
