/* SPDX-License-Identifier: MIT */
/*
 * Plays a UC8151's register waveform on an idealised film: a pixel takes the colour of the last
 * push that lasted long enough, and keeps whatever charge the pushes leave.
 */
#include "panel/sim/ultrachip-tables.h"

#define FRAME_RATE 0x30
#define VCOM_TABLE 0x20
#define GROUPS 7
#define GROUP_SIZE 6
/* Proven waveforms push for 250 ms or more; a token frame or two moves nothing. */
#define SHORTEST_PUSH (100 * MSEC)

struct film {
	uint8_t ink; /* or SIM_UNDRIVEN */
	int charge;  /* in frames at one step of voltage; positive is towards black */
	int push;    /* the present field's sign, and how long it has lasted */
	uint64_t pushed_for;
	uint64_t elapsed;
	bool in_step; /* with the VCOM table */
};

/* By the old ink, then the new. */
static const uint8_t pixel_tables[2][2] = { { 0x24, 0x22 }, { 0x23, 0x21 } };

static int voltage(uint8_t levels, unsigned phase)
{
	static const int by_level[] = { 0, 1, -1, 0 };

	return by_level[levels >> (6 - 2 * phase) & 3];
}

static void apply(struct film *film, int field, unsigned frames, uint64_t frame_time)
{
	int push = (field > 0) - (field < 0);

	if (frames == 0)
		return;
	if (push != film->push)
		film->pushed_for = 0;
	film->push = push;
	film->pushed_for += frames * frame_time;
	film->elapsed += frames * frame_time;
	film->charge += field * (int)frames;
	if (push && film->pushed_for >= SHORTEST_PUSH)
		film->ink = push > 0 ? INK_BLACK : INK_WHITE;
}

static struct film play(const struct sim *sim, unsigned command)
{
	uint64_t frame_time =
		sim_register(sim, FRAME_RATE, 0, 0x3C) == 0x3A ? 10 * MSEC : 20 * MSEC;
	struct film film = { .ink = SIM_UNDRIVEN, .in_step = true };

	for (size_t at = 0; at < (size_t)GROUPS * GROUP_SIZE; at += GROUP_SIZE) {
		const uint8_t *group = sim->state.registers[command] + at;
		const uint8_t *vcom = sim->state.registers[VCOM_TABLE] + at;

		for (unsigned i = 1; i < GROUP_SIZE; i++)
			film.in_step &= group[i] == vcom[i];
		if (group[5] == 0)
			break;
		for (unsigned run = 0; run < group[5]; run++)
			for (unsigned phase = 0; phase < 4; phase++)
				apply(&film, voltage(group[0], phase) - voltage(vcom[0], phase),
				      group[1 + phase], frame_time);
	}
	return film;
}

bool sim_run_tables(struct sim *sim, uint8_t inks[2][2], struct sim_refresh *refresh)
{
	struct film films[2][2];

	for (unsigned from = 0; from < 2; from++) {
		for (unsigned to = 0; to < 2; to++) {
			films[from][to] = play(sim, pixel_tables[from][to]);
			inks[from][to] = films[from][to].ink;
			if (!films[from][to].in_step || films[from][to].elapsed == 0) {
				sim_report(
					sim,
					"waveform table %02X is empty or out of step with VCOM's",
					pixel_tables[from][to]);
				return false;
			}
		}
	}
	if (films[0][0].charge || films[1][1].charge || films[0][1].charge + films[1][0].charge)
		sim_report(sim, "the waveform is not charge-balanced");

	refresh->uploaded = true;
	refresh->duration = films[0][0].elapsed;
	refresh->mode = inks[INK_WHITE][INK_WHITE] == SIM_UNDRIVEN ? MODE_PARTIAL : MODE_FAST;
	return true;
}
