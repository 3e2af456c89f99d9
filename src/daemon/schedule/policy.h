/* SPDX-License-Identifier: MIT */
/* When to refresh and how: pure functions of the rules, the past, the request and the time. */
#pragma once

#include "common/macros.h"
#include "daemon/state/history.h"
#include "panel/model.h"

/* Below this a waveform must adapt to the temperature. Makers give no figure; this one is ours. */
#define POLICY_COLD_CELSIUS 10
/* "auto" takes a partial refresh while at most one pixel in this many changes. */
#define POLICY_SMALL_CHANGE 4
/* After a boot, upkeep leaves the clients this long to draw first. */
#define POLICY_BOOT_GRACE HOUR

/* What one or more merged jobs ask for. */
struct demand {
	unsigned modes; /* MODE_BIT()s, MODE_AUTO among them */
	bool always;    /* refresh even if no pixel changes */
};

struct situation {
	const struct panel_model *model;
	const struct policy_rules *rules;
	const struct history *history;
	size_t changed_pixels;
	unsigned picture_modes; /* from panel_modes_for() */
	int celsius;            /* or TEMPERATURE_UNKNOWN */
	uint64_t now;
};

struct decision {
	enum mode mode;
	const char *reason;
};

/* True if a refresh is needed even if the picture equals what the glass is thought to show. */
bool policy_forces_refresh(const struct history *history, struct demand demand, bool for_job);

bool policy_allows_temperature(const struct panel_model *model, int celsius);

struct decision policy_choose_mode(const struct situation *situation, struct demand demand);

/* When the glass needs a full refresh that nobody asked for, or NEVER. */
uint64_t policy_upkeep_due(const struct policy_rules *rules, const struct history *history);
