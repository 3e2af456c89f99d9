/* SPDX-License-Identifier: MIT */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "rig.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Failures name the panel, since most tests run over many. */
#define CHECK(model, condition)                                                                    \
	do {                                                                                       \
		if (!(condition))                                                                  \
			fail_msg("%s: %s", (model)->name, #condition);                             \
	} while (0)

static inline const struct panel_model *panel_after(const struct panel_model *model)
{
	size_t index = 0;

	while (panel_at(index) != model)
		index++;
	return panel_at(index + 1);
}

#define EACH_PANEL                                                                                 \
	const struct panel_model *model = panel_at(0);                                             \
	model;                                                                                     \
	model = panel_after(model)

/* A refresh that must leave the right picture, by the right waveform, with nothing amiss. */
static inline void check_show(struct rig *rig, enum mode mode, const struct frame *next)
{
	struct sim_status before = sim_status(rig->sim), after;

	if (rig_show(rig, mode, next) < 0)
		fail_msg("%s, %s: %s", rig->model->name, mode_names[mode], rig->error.message);
	after = sim_status(rig->sim);
	if (after.reports != before.reports)
		fail_msg("%s, %s: %s", rig->model->name, mode_names[mode],
		         after.last_report.message);
	CHECK(rig->model, rig->drove);
	CHECK(rig->model, after.refreshes == before.refreshes + 1);
	CHECK(rig->model, after.last_mode == mode);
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
