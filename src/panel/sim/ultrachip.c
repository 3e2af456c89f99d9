/* SPDX-License-Identifier: MIT */
/* UltraChip's controllers: two planes of a bit a pixel, and the commands that packed.c shares. */
#include "panel/sim/ultrachip.h"

#include <string.h>

#include "panel/sim/ultrachip-tables.h"

#define POWER_ON_TIME (60 * MSEC)
#define POWER_OFF_TIME (40 * MSEC)
#define THIRD_INK 2
#define COPY_NEW_TO_OLD 0x08 /* in a UC8179's DATA_SETTING */

enum {
	PANEL_SETTING = 0x00,
	POWER_OFF = 0x02,
	POWER_ON = 0x04,
	DEEP_SLEEP = 0x07,
	FIRST_PLANE = 0x10,
	REFRESH = 0x12,
	SECOND_PLANE = 0x13,
	AUTO_SEQUENCE = 0x17,
	READ_TEMPERATURE = 0x40,
	DATA_SETTING = 0x50,
	RESOLUTION = 0x61,
	READ_STATUS = 0x71,
	WINDOW = 0x90,
	WINDOW_ON = 0x91,
	WINDOW_OFF = 0x92,
	CASCADE_SETTING = 0xE0,
	FORCE_TEMPERATURE = 0xE5,
};

/* The bits of PANEL_SETTING. */
enum {
	SOURCES_FORWARD = 0x04,
	GATES_FORWARD = 0x08,
	BLACK_WHITE = 0x10,
	TABLES_FROM_REGISTERS = 0x20,
};

static const uint8_t otp_commands[] = { 0x80, 0xA0, 0xA1, 0xA2 };

static unsigned setting(const struct sim *sim)
{
	return sim_register(sim, PANEL_SETTING, 0, 0x0F);
}

static unsigned number(const struct sim *sim, unsigned command, unsigned index, unsigned size)
{
	unsigned first = sim_register(sim, command, index, 0);

	return size == 1 ? first : first << 8 | sim_register(sim, command, index + 1, 0);
}

/* The pixels that data fills and a refresh drives. Without 61, glass comes set to its own size. */
static struct rect active_area(const struct sim *sim)
{
	unsigned x_size = sim->chip->wide_x ? 2 : 1;
	unsigned y_size = sim->chip->traits & UC_SMALL ? 1 : 2;
	unsigned left, right, top, bottom;

	if (!sim->state.windowed) {
		if (!sim->state.register_sizes[RESOLUTION])
			return (struct rect){ 0, 0, sim->glass->width, sim->glass->height };
		return (struct rect){ 0, 0, number(sim, RESOLUTION, 0, x_size),
			              number(sim, RESOLUTION, x_size, y_size) };
	}
	left = number(sim, WINDOW, 0, x_size) & ~7U;
	right = number(sim, WINDOW, x_size, x_size) | 7;
	top = number(sim, WINDOW, 2 * x_size, y_size);
	bottom = number(sim, WINDOW, 2 * x_size + y_size, y_size);
	if (right < left || bottom < top)
		return (struct rect){ 0 };
	return (struct rect){ left, top, right - left + 1, bottom - top + 1 };
}

static void store(struct sim *sim, uint8_t *plane, unsigned bits, uint8_t byte)
{
	struct sim_ram *ram = &sim->ram[0];
	struct rect area = active_area(sim);
	unsigned count = 8 / bits;
	unsigned x = area.x + (unsigned)ram->x, y = area.y + (unsigned)ram->y;
	uint8_t *cells;

	if ((unsigned)ram->y >= area.height || x + count > sim->chip->ram_columns ||
	    y >= sim->chip->ram_rows) {
		sim_report(sim, "command %02X got more data than its plane holds", sim->command);
		sim->command = -1;
		sim->dropping = true;
		return;
	}
	cells = plane + (size_t)y * sim->chip->ram_columns + x;
	for (unsigned i = 0; i < count; i++)
		cells[i] = (uint8_t)((unsigned)byte >> (8 - bits * (i + 1)) & ((1U << bits) - 1));
	ram->x += (int)count;
	if ((unsigned)ram->x >= area.width) {
		ram->x = 0;
		ram->y++;
	}
}

/* A false temperature selects the other waveforms that the vendor stored. */
static enum mode stored_waveform(const struct sim *sim)
{
	unsigned celsius = sim_register(sim, FORCE_TEMPERATURE, 0, 0);

	if (!(sim_register(sim, CASCADE_SETTING, 0, 0) & 2))
		return MODE_FULL;
	if (celsius == 0x6E)
		return MODE_PARTIAL;
	if (celsius == 0x5F)
		return MODE_GREY;
	return celsius == 0x5A ? MODE_FAST : MODE_FULL;
}

/* Bit 0 set: 1 is white. Bit 1 set: 0 is the colour. */
static unsigned polarity(const struct sim *sim)
{
	const unsigned shift = sim->chip->traits & UC_POLARITY_IN_LOW_BITS ? 0 : 4;
	const unsigned bits = sim_register(sim, DATA_SETTING, 0, 0) >> shift & 3;

	if (!sim->state.register_sizes[DATA_SETTING])
		return (sim->model->zero_is_ink ? 2U : 0U) |
		       !ultrachip_one_is_black(sim->model, MODE_FULL);
	/* This one has a single bit for both planes. */
	return sim->chip->traits & UC_TWO_BIT_PICTURE ? (bits & 1) * 3 : bits;
}

static bool uses_tables(const struct sim *sim)
{
	return setting(sim) & TABLES_FROM_REGISTERS || sim->chip->traits & UC_TWO_BIT_PICTURE;
}

static bool in_three_ink_mode(const struct sim *sim)
{
	return !(setting(sim) & BLACK_WHITE) && !(sim->chip->traits & UC_SMALL);
}

/* The table that a pixel gets from its bit in plane 10 and its bit in plane 13. */
static unsigned table_for(const struct sim *sim, unsigned first, unsigned second)
{
	static const uint8_t by_old_and_new[2][2] = { { 0x24, 0x22 }, { 0x23, 0x21 } };
	const unsigned flip = !(polarity(sim) & 1);

	if (sim->chip->traits & UC_SMALL)
		return second ^ flip ? 0x23 : 0x24;
	if (!in_three_ink_mode(sim))
		return by_old_and_new[first ^ flip][second ^ flip];
	if (second == !(polarity(sim) & 2))
		return 0x22;
	return first ^ flip ? 0x23 : 0x24;
}

static uint8_t mono_outcome(const struct sim *sim, enum mode mode, unsigned old, unsigned next)
{
	/* A UC8175 has no tables for pixels that stay as they are; bit 1 leaves those alone. */
	if (sim->chip->traits & UC_SMALL && polarity(sim) & 2 && old == next)
		return SIM_UNDRIVEN;
	if (uses_tables(sim))
		return sim_play_table(sim, table_for(sim, old, next));
	if (mode == MODE_PARTIAL && old == next)
		return SIM_UNDRIVEN;
	return next == (polarity(sim) & 1) ? INK_WHITE : INK_BLACK;
}

static uint8_t colour_outcome(const struct sim *sim, unsigned colour, unsigned picture)
{
	if (colour == !(polarity(sim) & 2))
		return THIRD_INK;
	return picture == (polarity(sim) & 1) ? INK_WHITE : INK_BLACK;
}

static struct sim_outcomes outcomes_for(const struct sim *sim, enum mode mode)
{
	struct sim_outcomes outcomes = { 0 };

	if (mode == MODE_GREY)
		return sim_grey_outcomes(sim, false);
	for (unsigned second = 0; second < 2; second++)
		for (unsigned picture = 0; picture < 2; picture++)
			outcomes.ink[second][picture] =
				panel_has_colour(sim->model)
					? colour_outcome(sim, second, picture)
					: mono_outcome(sim, mode, second, picture);
	outcomes.ignores_second = memcmp(outcomes.ink[0], outcomes.ink[1], 2) == 0;
	return outcomes;
}

/* Returns false if that took undefined RAM. */
static bool scan(struct sim *sim, const struct sim_outcomes *outcomes)
{
	unsigned width = sim->target->width, height = sim->target->height;
	struct rect area = active_area(sim);
	unsigned right = MIN_OF(area.x + area.width, width);
	unsigned bottom = MIN_OF(area.y + area.height, height);
	unsigned direction =
		ultrachip_glass(sim->model)->scan_reversed ? ~setting(sim) : setting(sim);
	int step = direction & SOURCES_FORWARD ? 1 : -1;
	bool valid = true;

	for (unsigned y = area.y; y < bottom && area.x < right; y++) {
		size_t cell = (size_t)y * sim->chip->ram_columns + area.x;
		size_t row = direction & GATES_FORWARD ? y : height - 1 - y;
		uint8_t *first =
			sim->target->inks + row * width + (step > 0 ? area.x : width - 1 - area.x);

		valid &= sim_drive_run(outcomes, &sim->ram[0], cell, first, step, right - area.x);
	}
	return valid;
}

/* Three-ink mode suits black-and-white glass only with tables that are made for it. */
static bool suits_glass(const struct sim *sim)
{
	if (panel_has_colour(sim->model))
		return in_three_ink_mode(sim);
	return !in_three_ink_mode(sim) || uses_tables(sim);
}

/* Waveshare's 7.5-inch partial refresh builds on a plane that a UC8179 was told to keep. */
static bool keeps_planes(const struct sim *sim)
{
	return sim->chip->traits & UC_POLARITY_IN_LOW_BITS &&
	       !(sim_register(sim, DATA_SETTING, 0, 0) & COPY_NEW_TO_OLD);
}

static void start_refresh(struct sim *sim)
{
	struct sim_refresh refresh = {
		.uploaded = uses_tables(sim),
		.powers_off = sim->command == AUTO_SEQUENCE,
		.keeps_planes = keeps_planes(sim),
	};
	struct sim_outcomes outcomes;

	if (!suits_glass(sim)) {
		sim_report(sim, "command 00 selects the wrong number of inks for this glass");
		return;
	}
	refresh.mode = refresh.uploaded ? sim_uploaded_waveform(sim) : stored_waveform(sim);
	if (refresh.mode == MODE_AUTO)
		return;
	outcomes = outcomes_for(sim, refresh.mode);
	if (!scan(sim, &outcomes))
		sim_report(sim, "refresh from RAM that was never written");
	sim_start_refresh(sim, refresh);
	sim_tables_have_run(sim);
}

void sim_uc_command(struct sim *sim, void (*refresh)(struct sim *sim))
{
	switch (sim->command) {
	case POWER_ON:
	case POWER_OFF:
		sim->state.high_voltage = sim->command == POWER_ON;
		sim_hold_busy(sim, sim->state.high_voltage ? POWER_ON_TIME : POWER_OFF_TIME);
		break;
	case FIRST_PLANE:
	case SECOND_PLANE:
		sim->ram[0].x = sim->ram[0].y = 0;
		break;
	case REFRESH:
		if (sim->state.high_voltage)
			refresh(sim);
		else
			sim_report(sim, "refresh without the high voltage");
		break;
	case WINDOW_ON:
	case WINDOW_OFF:
		sim->state.windowed = sim->command == WINDOW_ON;
		break;
	default:
		if (memchr(otp_commands, sim->command, sizeof(otp_commands)))
			sim_report(sim, "command %02X programs OTP", sim->command);
	}
}

uint8_t sim_uc_reply(struct sim *sim, size_t index)
{
	if (sim->command == READ_STATUS)
		return sim->now < sim->busy_until ? 0x02 : 0x03;
	if (sim->command != READ_TEMPERATURE || !sim->state.high_voltage) {
		sim_report(sim, "command %02X has no reply now", sim->command);
		return 0;
	}
	if (index > 0)
		return 0;
	return (uint8_t)sim->celsius;
}

void sim_uc_data(struct sim *sim, size_t index, uint8_t byte)
{
	if (sim->command == DEEP_SLEEP && index == 0 && byte == 0xA5) {
		sim_fall_asleep(sim);
		sim_lose_ram(sim);
	}
}

static void on_command(struct sim *sim)
{
	sim_uc_command(sim, start_refresh);
}

/* Nothing makes greys of the middle two values, so the high bit decides. */
static void store_two_bits(struct sim *sim, uint8_t *plane, uint8_t byte)
{
	store(sim, plane, 2, byte >> 1 & 0x55);
}

static void on_data(struct sim *sim, size_t index, uint8_t byte)
{
	struct sim_ram *ram = &sim->ram[0];
	bool old_comes_first = !panel_has_colour(sim->model);

	if (sim->command == FIRST_PLANE && sim->chip->traits & UC_TWO_BIT_PICTURE) {
		store_two_bits(sim, ram->picture, byte);
	} else if (sim->command == FIRST_PLANE) {
		store(sim, old_comes_first ? ram->second : ram->picture, 1, byte);
	} else if (sim->command == SECOND_PLANE) {
		store(sim, old_comes_first ? ram->picture : ram->second, 1, byte);
	} else if (sim->command == AUTO_SEQUENCE && index == 0 && byte == 0xA5) {
		sim->state.high_voltage = true;
		start_refresh(sim);
	} else {
		sim_uc_data(sim, index, byte);
	}
}

const struct sim_family sim_ultrachip = {
	.command = on_command,
	.data = on_data,
	.reply = sim_uc_reply,
	.status_command = READ_STATUS,
	.memory_size = sim_tables_memory_size,
	.reset = sim_tables_reset,
};
