/* SPDX-License-Identifier: MIT */
/* What a waveform does to the glass, and whether an uploaded one belongs to that glass. */
#include <string.h>

#include "panel/sim/core.h"

bool sim_drive_run(const struct sim_outcomes *outcomes, const struct sim_ram *ram, size_t cell,
                   uint8_t *target, int step, unsigned count)
{
	const uint8_t *pictures = ram->picture + cell, *seconds = ram->second + cell;
	bool defined = true;

	for (unsigned i = 0; i < count; i++) {
		unsigned picture = pictures[i], second = outcomes->ignores_second ? 0 : seconds[i];
		uint8_t ink;

		if (second == SIM_UNDEFINED && picture != SIM_UNDEFINED &&
		    outcomes->forgives_second &&
		    outcomes->ink[!picture][picture] == target[(ptrdiff_t)i * step])
			continue;
		if ((picture | second) == SIM_UNDEFINED) {
			defined = false;
			ink = (cell + i) % 3 ? INK_WHITE : INK_BLACK;
		} else {
			ink = outcomes->ink[second][picture];
		}
		if (ink != SIM_UNDRIVEN)
			target[(ptrdiff_t)i * step] = ink;
	}
	return defined;
}

struct sim_outcomes sim_grey_outcomes(const struct sim *sim, bool picture_is_first)
{
	struct sim_outcomes outcomes = { 0 };

	for (size_t ink = 0; ink < ARRAY_SIZE(sim->model->grey_codes); ink++) {
		const unsigned first = sim->model->grey_codes[ink] >> 1,
			       other = sim->model->grey_codes[ink] & 1;

		outcomes.ink[picture_is_first ? other : first][picture_is_first ? first : other] =
			(uint8_t)ink;
	}
	return outcomes;
}

const struct step *sim_last_sent(const struct panel_model *model, enum mode waveform,
                                 uint8_t command)
{
	const struct script *scripts[] = { panel_init_script(model, waveform),
		                           panel_script(model, waveform) };
	const struct step *last = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		for (size_t k = 0; k < scripts[i]->count; k++) {
			const struct step *step = &scripts[i]->steps[k];

			if (step->kind == STEP_DRIVE)
				break;
			if (step->kind == STEP_SEND && step->command == command)
				last = step;
		}
	}
	return last;
}

/* Some drivers send more bytes than a register takes. */
static bool holds(const struct sim *sim, const struct step *step)
{
	return sim->state.register_sizes[step->command] >= step->size &&
	       (step->size == 0 ||
	        memcmp(sim->state.registers[step->command], step->data, step->size) == 0);
}

unsigned sim_known_waveforms(struct sim *sim, const uint8_t *commands, size_t table_count,
                             size_t count)
{
	unsigned known = 0;

	for (enum mode waveform = MODE_PARTIAL; waveform <= MODE_GREY; waveform++) {
		bool uploads = false, same = sim->model->waveform[waveform] != 0;

		for (size_t i = 0; same && i < count; i++) {
			const struct step *step = sim_last_sent(sim->model, waveform, commands[i]);

			uploads |= step && i < table_count;
			same = !step || holds(sim, step);
		}
		if (uploads && same)
			known |= MODE_BIT(waveform);
	}
	if (!known)
		sim_report(sim,
		           "the uploaded waveform, with its voltages, is not one of this glass");
	return known;
}
