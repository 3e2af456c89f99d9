/* SPDX-License-Identifier: MIT */
/*
 * Walks a panel's scripts in every order in which the driver may run them, before any is sent.
 * None may program the controller for good or leave the high voltage on, and a waveform's script
 * must really start one refresh, as a job's success rests on that.
 */
#include <errno.h>

#include "panel/family/family.h"
#include "panel/file/file.h"

#define CHIP_COUNT 2

struct walk {
	const struct panel_model *model;
	struct chip_state chips[CHIP_COUNT];

	/* Within one script. */
	enum script_role role;
	unsigned selected;
	struct place switched_on; /* the step at which the high voltage last came on */
	unsigned planes, drives;
};

static bool is_waveform(enum script_role role)
{
	return role >= SCRIPT_PARTIAL && role <= SCRIPT_GREY;
}

static bool has_high_voltage(const struct walk *walk)
{
	return walk->chips[0].high_voltage || walk->chips[1].high_voltage;
}

/* Whether a command leaves the high voltage as it finds it, and so cannot bring its own. */
static bool needs_power_on(const struct chip *chip, struct chip_state state,
                           const struct step *step)
{
	state.high_voltage = true;
	chip->family->follow(chip, &state, step->command, step->data, step->size);
	return state.high_voltage;
}

static int check_effect(const struct walk *walk, const struct step *step, enum effect effect,
                        struct error *error)
{
	const bool drives = step->kind == STEP_DRIVE && walk->role != SCRIPT_POWER_ON;

	if (effect == EFFECT_REFRESH && !(drives && is_waveform(walk->role)))
		return error_set(
			error, EINVAL,
			"command %02X starts a refresh here, which only the \"drive\" of a mode may do",
			step->command);
	if (drives && effect != EFFECT_REFRESH)
		return error_set(
			error, EINVAL,
			"command %02X starts no refresh here, so it cannot follow \"drive\"",
			step->command);
	if (drives && (walk->planes == 0 || walk->selected != LINK_CHIP_BOTH))
		return error_set(error, EINVAL,
		                 "\"drive\" must come after \"planes\", and reach every chip");
	return 0;
}

static int walk_command(struct walk *walk, const struct step *step, struct error *error)
{
	const struct chip *chip = walk->model->chip;
	const bool was_on = has_high_voltage(walk);

	if (chip->family->forbids(chip, step->command, step->data, step->size))
		return error_set(error, EINVAL,
		                 "command %02X could change a %s for good, so epdd never sends it",
		                 step->command, walk->model->controller);
	if (chip->family->check_step && chip->family->check_step(walk->model, step, error) < 0)
		return -EINVAL;
	for (unsigned i = 0; i < CHIP_COUNT; i++) {
		struct chip_state *state = &walk->chips[i];
		enum effect effect;

		if (!(walk->selected & 1U << i))
			continue;
		if (state->asleep)
			return error_set(
				error, EINVAL,
				"the controller is asleep by now, and would not hear command %02X",
				step->command);
		effect = chip->family->follow(chip, state, step->command, step->data, step->size);
		if (check_effect(walk, step, effect, error) < 0)
			return -EINVAL;
		if (effect == EFFECT_REFRESH && !was_on && !state->high_voltage &&
		    needs_power_on(chip, *state, step))
			return error_set(
				error, EINVAL,
				"the high voltage is off here, so the refresh would not change the glass");
		if (state->asleep && walk->role != SCRIPT_SLEEP)
			return error_set(error, EINVAL,
			                 "only [sleep] may put the controller to sleep");
	}
	if (!was_on)
		walk->switched_on = step->place;
	walk->drives += step->kind == STEP_DRIVE;
	return 0;
}

static int walk_step(struct walk *walk, const struct step *step, struct error *error)
{
	if (step_sends(step))
		return walk_command(walk, step, error);
	if (step->kind == STEP_WAIT && walk->chips[0].asleep)
		return error_set(error, EINVAL, "BUSY means nothing in deep sleep; use \"pause\"");
	if (step->kind == STEP_PLANES) {
		if (!is_waveform(walk->role))
			return error_set(error, EINVAL,
			                 "\"planes\" belongs in the script of a mode");
		walk->planes++;
		walk->selected = LINK_CHIP_BOTH;
	}
	if (step->kind == STEP_SELECT) {
		if (!walk->model->chip->two_selects)
			return error_set(error, EINVAL, "a %s has only one chip select",
			                 walk->model->controller);
		walk->selected = step->chips;
	}
	return 0;
}

static int walk_script(struct walk *walk, enum script_role role, struct error *error)
{
	const struct script *script = &walk->model->scripts[role];

	walk->role = role;
	walk->selected = LINK_CHIP_BOTH;
	walk->planes = walk->drives = 0;
	for (size_t i = 0; i < script->count; i++)
		if (walk_step(walk, &script->steps[i], error) < 0)
			return error_at(error, script->steps[i].place, "%s", error->message);
	if (is_waveform(role) && (walk->planes != 1 || walk->drives != 1))
		return error_at(error, script->place, "[%s] needs one \"planes\" and one \"drive\"",
		                script_headings[role]);
	if (role < SCRIPT_POWER_ON && has_high_voltage(walk))
		return error_at(
			error, walk->switched_on,
			"[%s] leaves the high voltage on from here, which harms the glass; end it by switching that off",
			script_headings[role]);
	if (role == SCRIPT_SLEEP && !walk->chips[0].asleep)
		return error_at(error, script->place,
		                "[sleep] has no command that enters deep sleep");
	return 0;
}

/* From a reset. `roles` ends with SCRIPT_COUNT. Deep sleep may follow any of them. */
static int walk_scripts(const struct panel_model *model, const enum script_role *roles,
                        struct error *error)
{
	struct walk walk = { .model = model };

	for (; *roles != SCRIPT_COUNT; roles++) {
		struct walk sleeping;

		if (walk_script(&walk, *roles, error) < 0)
			return -EINVAL;
		sleeping = walk;
		if (*roles != SCRIPT_POWER_ON && walk_script(&sleeping, SCRIPT_SLEEP, error) < 0)
			return -EINVAL;
	}
	return 0;
}

static enum script_role role_of(const struct panel_model *model, const struct script *script)
{
	return (enum script_role)(script - model->scripts);
}

/* In the warm and in the cold, and with two partial refreshes after it if the glass has them. */
static int walk_waveform(const struct panel_model *model, enum mode waveform, struct error *error)
{
	const enum script_role init = role_of(model, panel_init_script(model, waveform));
	const enum script_role own = role_of(model, panel_script(model, waveform));
	const enum script_role next = model->waveform[MODE_PARTIAL] ? SCRIPT_PARTIAL : SCRIPT_COUNT;
	const enum script_role warm[] = { SCRIPT_WAKE, init, own, next, next, SCRIPT_COUNT };
	const enum script_role cold[] = { SCRIPT_WAKE, init, SCRIPT_COLD, own, next, SCRIPT_COUNT };

	if (!model->scripts[own].given)
		return error_at(error, (struct place){ model->path, 0 },
		                "\"%s-time\" is set, but there is no [%s]", script_headings[own],
		                script_headings[own]);
	return walk_scripts(model, warm, error) < 0 ? -EINVAL : walk_scripts(model, cold, error);
}

static int refuse_scripts(const struct panel_model *model, struct error *error)
{
	for (size_t role = 0; role < SCRIPT_COUNT; role++)
		if (model->scripts[role].given)
			return error_at(error, model->scripts[role].place, "a %s takes no scripts",
			                model->controller);
	return 0;
}

int panel_check_scripts(const struct panel_model *model, struct error *error)
{
	static const enum script_role probe[] = { SCRIPT_WAKE, SCRIPT_INIT, SCRIPT_POWER_ON,
		                                  SCRIPT_POWER_OFF, SCRIPT_COUNT };
	int r;

	if (!model->chip->family->follow)
		return refuse_scripts(model, error);
	if (!model->scripts[SCRIPT_SLEEP].given)
		return error_at(error, (struct place){ model->path, 0 }, "[sleep] is missing");
	r = walk_scripts(model, probe, error);
	for (enum mode waveform = MODE_PARTIAL; r == 0 && waveform <= MODE_GREY; waveform++)
		if (model->waveform[waveform])
			r = walk_waveform(model, waveform, error);
	return r;
}
