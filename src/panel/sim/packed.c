/* SPDX-License-Identifier: MIT */
/* Controllers that take UltraChip's commands, but one plane of ink codes. */
#include <string.h>

#include "panel/sim/ultrachip.h"

enum {
	FLASH_ACCESS = 0x65,
	CASCADE_SETTING = 0xE0,
	FORCE_TEMPERATURE = 0xE6,
};

static const struct {
	const struct palette *palette;
	const char *inks[16]; /* by code */
} films[] = {
	{ &palette_mono, { "black", [3] = "white" } },
	{ &palette_red, { "black", [3] = "white", "red" } },
	{ &palette_four, { "black", "white", "yellow", "red" } },
	{ &palette_spectra6, { "black", "white", "yellow", "red", [5] = "blue", "green" } },
	{ &palette_acep, { "black", "white", "green", "blue", "red", "yellow", "orange" } },
};

static void inks_by_code(const struct sim *sim, uint8_t inks[256])
{
	memset(inks, SIM_UNDRIVEN, 256);
	for (size_t i = 0; i < ARRAY_SIZE(films); i++)
		for (size_t code = 0; code < ARRAY_SIZE(films[i].inks); code++)
			if (films[i].palette == sim->model->palette && films[i].inks[code])
				inks[code] =
					(uint8_t)palette_ink(films[i].palette, films[i].inks[code]);
}

static bool drive_codes(const void *context, const struct sim_ram *ram, size_t cell,
                        uint8_t *target, int step, unsigned count)
{
	const uint8_t *inks = context, *codes = ram->picture + cell;
	bool valid = true;

	for (unsigned i = 0; i < count; i++) {
		if (inks[codes[i]] == SIM_UNDRIVEN)
			valid = false;
		else
			target[(ptrdiff_t)i * step] = inks[codes[i]];
	}
	return valid;
}

/* A false temperature selects the other waveform that the vendor stored. */
static enum mode stored_waveform(const struct sim *sim)
{
	bool forced = sim_register(sim, CASCADE_SETTING, 0, 0) & 2;

	return forced && sim_register(sim, FORCE_TEMPERATURE, 0, 0) == 0x5A ? MODE_FAST : MODE_FULL;
}

static void start_refresh(struct sim *sim)
{
	uint8_t inks[256];

	inks_by_code(sim, inks);
	if (!sim_uc_scan(sim, drive_codes, inks))
		sim_report(
			sim,
			"refresh from RAM that was never written, or with a code that is no ink of this glass");
	sim_start_refresh(sim, (struct sim_refresh){ .mode = stored_waveform(sim) });
}

static void on_command(struct sim *sim)
{
	sim_uc_command(sim, start_refresh);
}

static void on_data(struct sim *sim, size_t index, uint8_t byte)
{
	if (sim->command == UC_FIRST_PLANE)
		sim_uc_store(sim, sim->ram[0].picture, sim->model->palette == &palette_four ? 2 : 4,
		             byte);
	else if (sim->command == FLASH_ACCESS && byte & 1)
		sim_report(sim, "command 65 opens the waveform flash");
	else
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
