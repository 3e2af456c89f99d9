/* SPDX-License-Identifier: MIT */
/* Controllers that take UltraChip's commands, but one plane of ink codes. */
#include "panel/family/packed.h"

#include <string.h>

#include "panel/sim/ultrachip.h"

/* Makers store the fast waveform for a temperature that glass never has. */
#define FAST_CELSIUS 90

enum {
	PANEL_SETTING = 0x00,
	RESOLUTION = 0x61,
	FLASH_ACCESS = 0x65,
	LOAD_WAVEFORM = 0xA5,
	CASCADE_SETTING = 0xE0,
	FORCE_TEMPERATURE = 0xE6,
};

/* Bits of PANEL_SETTING, and of CASCADE_SETTING. */
enum {
	SOURCES_FORWARD = 0x04,
	GATES_FORWARD = 0x08,
	TEMPERATURE_FORCED = 0x02,
};

static const struct {
	const struct palette *palette;
	const char *inks[16]; /* by code */
} films[] = {
	{ &palette_mono, { "black", [3] = "white" } },
	{ &palette_red, { "black", [3] = "white", "red" } },
	{ &palette_yellow, { "black", [3] = "white", "yellow" } },
	{ &palette_four, { "black", "white", "yellow", "red" } },
	{ &palette_spectra6, { "black", "white", "yellow", "red", [5] = "blue", "green" } },
	{ &palette_acep, { "black", "white", "green", "blue", "red", "yellow", "orange" } },
};

static unsigned controller_count(const struct sim *sim)
{
	return sim->chip->cascade ? 2 : 1;
}

/* A cascade's left controller comes first. */
static unsigned side_of(unsigned controller)
{
	return controller ? PACKED_RIGHT : PACKED_LEFT;
}

static bool hears(const struct sim *sim, unsigned controller)
{
	const unsigned chosen = sim_register(sim, PACKED_CHOOSE, 0, PACKED_BOTH);

	return !sim->chip->cascade || chosen == PACKED_BOTH || chosen == side_of(controller);
}

/* A cascade has one for each side. They are kept after the one byte that PACKED_CHOOSE takes. */
static unsigned panel_setting(const struct sim *sim, unsigned controller)
{
	if (sim->chip->cascade)
		return sim->state.registers[PACKED_CHOOSE][side_of(controller)];
	return sim_register(sim, PANEL_SETTING, 0, 0x0F);
}

/* The pixels that data fills and a refresh drives. Without 61, glass comes set to its own size. */
static struct rect active_area(const struct sim *sim)
{
	const uint8_t *size = sim->state.registers[RESOLUTION];
	const unsigned fold = sim->chip->traits & PACKED_TWO_ROWS_A_LINE ? 2 : 1;

	if (!sim->state.register_sizes[RESOLUTION])
		return (struct rect){ 0, 0, sim->glass->width / controller_count(sim),
			              sim->glass->height };
	if (!sim->chip->wide_x)
		return (struct rect){ 0, 0, size[0], size[1] * 256U + size[2] };
	return (struct rect){ 0, 0, (size[0] * 256U + size[1]) / fold,
		              (size[2] * 256U + size[3]) * fold };
}

static void store(struct sim *sim, struct sim_ram *ram, uint8_t byte)
{
	const struct rect area = active_area(sim);
	const unsigned bits = sim->model->palette == &palette_four ? 2 : 4, count = 8 / bits;
	const unsigned x = (unsigned)ram->x, y = (unsigned)ram->y;
	uint8_t *cells;

	if (y >= area.height || x + count > sim->chip->ram_columns || y >= sim->chip->ram_rows) {
		sim_report(sim, "command %02X got more data than its plane holds", UC_FIRST_PLANE);
		sim->command = -1;
		sim->dropping = true;
		return;
	}
	cells = ram->picture + (size_t)y * sim->chip->ram_columns + x;
	for (unsigned i = 0; i < count; i++)
		cells[i] = (uint8_t)((unsigned)byte >> (8 - bits * (i + 1)) & ((1U << bits) - 1));
	ram->x += (int)count;
	if ((unsigned)ram->x >= area.width) {
		ram->x = 0;
		ram->y++;
	}
}

static void inks_by_code(const struct sim *sim, uint8_t inks[256])
{
	memset(inks, SIM_UNDRIVEN, 256);
	for (size_t i = 0; i < ARRAY_SIZE(films); i++)
		for (size_t code = 0; code < ARRAY_SIZE(films[i].inks); code++)
			if (films[i].palette == sim->model->palette && films[i].inks[code])
				inks[code] =
					(uint8_t)palette_ink(films[i].palette, films[i].inks[code]);
}

/* The row of the glass that a row of RAM drives. */
static unsigned glass_row(const struct sim *sim, unsigned setting, unsigned y)
{
	const unsigned last = sim->target->height - 1;
	const unsigned backwards = setting & GATES_FORWARD ? last - y : y;

	if (!sim->chip->cascade)
		return last - backwards;
	/* Scanned backwards, its gates are the top and the bottom rows in turn, working inwards. */
	return backwards % 2 ? last - backwards / 2 : backwards / 2;
}

/* Drives one controller's part of the glass. Returns false if RAM held anything but inks. */
static bool scan(struct sim *sim, unsigned controller)
{
	const unsigned setting = panel_setting(sim, controller);
	const unsigned width = sim->target->width / controller_count(sim);
	const struct rect area = active_area(sim);
	const unsigned right = MIN_OF(area.width, width);
	const unsigned bottom = MIN_OF(area.height, sim->target->height);
	/* A cascade's right controller is bonded the other way round. */
	const bool reversed = packed_glass(sim->model)->sources_reversed != (controller == 1);
	const bool forward = !(setting & SOURCES_FORWARD) == reversed;
	uint8_t inks[256];
	bool valid = true;

	inks_by_code(sim, inks);
	for (unsigned y = 0; y < bottom; y++) {
		const uint8_t *codes =
			sim->ram[controller].picture + (size_t)y * sim->chip->ram_columns;
		uint8_t *row = sim->target->inks + (size_t)controller * width +
		               (size_t)glass_row(sim, setting, y) * sim->target->width;

		for (unsigned x = 0; x < right; x++) {
			if (inks[codes[x]] == SIM_UNDRIVEN)
				valid = false;
			else
				row[forward ? x : width - 1 - x] = inks[codes[x]];
		}
	}
	return valid;
}

static void start_refresh(struct sim *sim)
{
	const struct sim_refresh refresh = { .mode = sim->state.waveform == MODE_FAST ? MODE_FAST
		                                                                      : MODE_FULL };
	bool valid = true;

	for (unsigned i = 0; i < controller_count(sim); i++)
		if (hears(sim, i))
			valid &= scan(sim, i);
	if (!valid)
		sim_report(
			sim,
			"refresh from RAM that was never written, or with a code that is no ink of this glass");
	sim_start_refresh(sim, refresh);
}

static bool asks_for_fast(const struct sim *sim)
{
	return sim_register(sim, CASCADE_SETTING, 0, 0) & TEMPERATURE_FORCED &&
	       sim_register(sim, FORCE_TEMPERATURE, 0, 0) >= FAST_CELSIUS;
}

static void on_command(struct sim *sim)
{
	if (sim->command == UC_FIRST_PLANE)
		sim->ram[1].x = sim->ram[1].y = 0;
	if (sim->command == LOAD_WAVEFORM)
		sim->state.waveform = asks_for_fast(sim) ? MODE_FAST : MODE_FULL;
	else if (sim->command != PACKED_CHOOSE || !sim->chip->cascade)
		sim_uc_command(sim, start_refresh);
}

static void on_data(struct sim *sim, size_t index, uint8_t byte)
{
	for (unsigned i = 0; i < controller_count(sim); i++) {
		if (sim->command == UC_FIRST_PLANE && hears(sim, i))
			store(sim, &sim->ram[i], byte);
		else if (sim->command == PANEL_SETTING && index == 0 && hears(sim, i))
			sim->state.registers[PACKED_CHOOSE][side_of(i)] = byte;
	}
	if (sim->command == FLASH_ACCESS && index == 0 && byte & 1)
		sim_report(sim, "command 65 opens the waveform flash");
	sim_uc_data(sim, index, byte);
}

static uint8_t on_reply(struct sim *sim, size_t index)
{
	uint8_t reply = sim_uc_reply(sim, index);

	return sim->command == UC_READ_TEMPERATURE ? reply & 0x7F : reply;
}

const struct sim_family sim_packed = {
	.command = on_command,
	.data = on_data,
	.reply = on_reply,
	.status_command = UC_READ_STATUS,
};
