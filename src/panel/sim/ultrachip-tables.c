/* SPDX-License-Identifier: MIT */
/*
 * Tells whose uploaded tables the registers hold, and plays them on an idealised film: a pixel
 * takes the colour of the last push that lasted long enough.
 */
#include "panel/sim/ultrachip-tables.h"

#include <string.h>

#include "panel/family/ultrachip.h"

#define PHASES 4
/* The last push of a proven waveform has 8 frames or more; a token frame or two moves nothing. */
#define SHORTEST_PUSH 8

enum {
	BLACK_TO_WHITE = 0x22,
	WHITE_TO_BLACK = 0x23,
	BLACK_TO_BLACK = 0x24,
};

enum level {
	TOWARDS_BLACK = 1,
	TOWARDS_WHITE = 2,
};

struct film {
	uint8_t ink;            /* or SIM_UNDRIVEN */
	unsigned level, frames; /* of the present push */
	uint64_t history;       /* a hash of the level in every frame */
};

/*
 * A UC8253 takes each new picture into its two planes in turn, while its tables stay tied to the
 * planes. So at every second refresh 22 and 23 have each other's role.
 */
struct memory {
	bool exchanged;
};

size_t sim_tables_memory_size(const struct panel_model *model)
{
	(void)model;
	return sizeof(struct memory);
}

void sim_tables_reset(struct sim *sim)
{
	((struct memory *)sim->memory)->exchanged = false;
}

void sim_tables_have_run(struct sim *sim)
{
	((struct memory *)sim->memory)->exchanged ^= sim->chip->forgets_planes;
}

static const uint8_t *held(const struct sim *sim, unsigned command)
{
	const struct memory *memory = sim->memory;

	if (memory->exchanged && (command == BLACK_TO_WHITE || command == WHITE_TO_BLACK))
		command ^= 1;
	return sim->state.registers[command];
}

static void push(struct film *film, unsigned level, unsigned frames)
{
	if (frames == 0)
		return;
	film->frames = frames + (level == film->level ? film->frames : 0);
	film->level = level;
	while (frames--)
		film->history = film->history * 1000003 + level + 1;
	if (film->frames >= SHORTEST_PUSH && (level == TOWARDS_BLACK || level == TOWARDS_WHITE))
		film->ink = level == TOWARDS_BLACK ? INK_BLACK : INK_WHITE;
}

/* A byte of four levels, four frame counts, and how often they run. */
static void play_six(struct film *film, const uint8_t *group)
{
	for (unsigned run = 0; run < group[5]; run++)
		for (unsigned phase = 0; phase < PHASES; phase++)
			push(film, group[0] >> (6 - 2 * phase) & 3, group[1 + phase]);
}

/* How often it runs, four phases with the level above the frames, and repeats for each pair. */
static void play_seven(struct film *film, const uint8_t *group)
{
	for (unsigned run = 0; run < group[0]; run++)
		for (unsigned phase = 0; phase < PHASES; phase++)
			push(film, group[1 + phase] >> 6,
			     group[5 + phase / 2] ? group[1 + phase] & 0x3F : 0);
}

static struct film play(const struct chip *chip, const uint8_t *table)
{
	const size_t step = chip->traits & UC_SEVEN_BYTE_GROUPS ? 7 : 6;
	struct film film = { .ink = SIM_UNDRIVEN };

	for (size_t at = 0; at + step <= chip->table_size; at += step)
		(step == 7 ? play_seven : play_six)(&film, table + at);
	return film;
}

uint8_t sim_play_table(const struct sim *sim, unsigned command)
{
	return play(sim->chip, held(sim, command)).ink;
}

static bool is_complete(struct sim *sim)
{
	const unsigned traits = sim->chip->traits;
	const unsigned first = traits & UC_SMALL ? WHITE_TO_BLACK : UC_FIRST_TABLE;
	const unsigned last = traits & UC_TWO_BIT_PICTURE ? UC_LAST_TABLE : BLACK_TO_BLACK;

	for (unsigned command = first; command <= last; command++) {
		if (sim->state.register_sizes[command] < sim->chip->table_size) {
			sim_report(sim, "waveform table %02X is incomplete", command);
			return false;
		}
	}
	return true;
}

static bool holds(const struct sim *sim, const struct step *step)
{
	const uint8_t *data = held(sim, step->command);

	if (step->command < UC_FIRST_TABLE || step->command > UC_LAST_TABLE)
		return sim->state.register_sizes[step->command] >= step->size &&
		       (step->size == 0 || memcmp(data, step->data, step->size) == 0);
	if (sim->chip->traits & UC_ODD_TABLES)
		return memcmp(data, step->data, MIN_OF(step->size, SIM_REGISTER_SIZE)) == 0;
	/* The same frames may be grouped in several ways. */
	return play(sim->chip, data).history == play(sim->chip, step->data).history;
}

static bool holds_waveform(const struct sim *sim, enum mode waveform)
{
	/* The tables, then source voltages, frame rate and VCOM. */
	static const uint8_t commands[] = { 0x20, 0x21, 0x22, 0x23, 0x24, 0x25,
		                            0x26, 0x27, 0x01, 0x30, 0x82 };

	if (!sim->model->waveform[waveform] || !sim_last_sent(sim->model, waveform, BLACK_TO_BLACK))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		const struct step *step = sim_last_sent(sim->model, waveform, commands[i]);

		if (step && !holds(sim, step))
			return false;
	}
	return true;
}

enum mode sim_uploaded_waveform(struct sim *sim)
{
	if (!is_complete(sim))
		return MODE_AUTO;
	for (enum mode waveform = MODE_PARTIAL; waveform <= MODE_GREY; waveform++)
		if (holds_waveform(sim, waveform))
			return waveform;
	sim_report(sim, "the uploaded waveform, with its voltages, is not one of this glass");
	return MODE_AUTO;
}
