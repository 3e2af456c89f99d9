/* SPDX-License-Identifier: MIT */
/* What the panel tests share: loops over the panels, and a refresh that must go right. */
#pragma once

#include <fnmatch.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "panel/family/family.h"
#include "rig.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Failures name the panel, since most tests run over many. */
#define CHECK(model, condition)                                                                    \
	do {                                                                                       \
		if (!(condition))                                                                  \
			fail_msg("%s: %s", (model)->name, #condition);                             \
	} while (0)

static inline bool runs_scripts(const struct panel_model *model)
{
	return model->chip->family->follow != NULL;
}

/* The first for NULL. EPDD_TEST_PANELS, a pattern such as "epd2in*", narrows a run. */
static inline const struct panel_model *panel_after(const struct panel_model *model, bool scripted)
{
	const char *pattern = getenv("EPDD_TEST_PANELS");
	size_t index = 0;

	while (model && panel_at(index++) != model)
		continue;
	while ((model = panel_at(index++)))
		if ((!scripted || runs_scripts(model)) &&
		    (!pattern || fnmatch(pattern, model->name, FNM_EXTMATCH) == 0))
			break;
	return model;
}

#define PANELS(scripted)                                                                           \
	const struct panel_model *model = panel_after(NULL, scripted);                             \
	model;                                                                                     \
	model = panel_after(model, scripted)
#define EACH_PANEL PANELS(false)
#define EACH_SCRIPTED_PANEL PANELS(true)

static inline bool has_partial(const struct panel_model *model)
{
	return model->modes & MODE_BIT(MODE_PARTIAL);
}

/* A refresh that must leave the right picture, by the right waveform, with nothing amiss. */
static inline void check_show(struct rig *rig, enum mode mode, const struct frame *next)
{
	struct sim_status before = sim_status(rig->sim), after;
	const unsigned resets = rig->resets;
	bool taught;

	if (rig_show(rig, mode, next) < 0)
		fail_msg("%s, %s: %s", rig->model->name, mode_names[mode], rig->error.message);
	after = sim_status(rig->sim);
	if (after.reports != before.reports)
		fail_msg("%s, %s: %s", rig->model->name, mode_names[mode],
		         after.last_report.message);
	CHECK(rig->model, rig->drove);
	/* After a reset, such a controller takes a refresh to learn what the glass shows. */
	taught = rig->model->chip->hides_old_plane && mode == MODE_PARTIAL && rig->resets != resets;
	CHECK(rig->model, after.refreshes == before.refreshes + 1 + taught);
	CHECK(rig->model, after.last_mode == mode);
	CHECK(rig->model,
	      after.last_grey == (runs_scripts(rig->model) && panel_shows_greys(rig->model, next)));
	CHECK(rig->model, !after.high_voltage);
	CHECK(rig->model, rig_wrong_pixels(rig, next) == 0);
}

static inline void check_sleep(struct rig *rig)
{
	unsigned reports = sim_status(rig->sim).reports;

	CHECK(rig->model, driver_sleep(rig->driver, &rig->error) == 0);
	CHECK(rig->model, sim_status(rig->sim).asleep);
	CHECK(rig->model, !sim_status(rig->sim).high_voltage);
	CHECK(rig->model, sim_status(rig->sim).reports == reports);
}

/* Feeds a line of script straight to a simulator. Any step but a command lets BUSY end. */
static inline void play(struct sim *sim, const char *line)
{
	CLEANUP(script_clear) struct script script = { 0 };
	struct error error;

	if (script_add_line(&script, line, (struct place){ 0 }, &error) < 0)
		fail_msg("%s", error.message);
	for (size_t i = 0; i < script.count; i++) {
		const struct step *step = &script.steps[i];

		if (step->kind == STEP_SEND) {
			sim_write(sim, false, &step->command, 1);
			sim_write(sim, true, step->data, step->size);
		} else if (sim_status(sim).busy_until != NEVER) {
			sim_advance(sim, sim_status(sim).busy_until);
		}
	}
}
