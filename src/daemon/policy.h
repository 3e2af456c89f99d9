/* SPDX-License-Identifier: MIT */
/* When to refresh and how: pure functions of the rules, the past, the request and the time. */
#pragma once

#include "config/rules.h"
#include "panel/model.h"

/* Fast waveforms lack temperature compensation. Their makers give no figure; this one is ours. */
#define POLICY_COLD_CELSIUS 10
/* "auto" takes a partial refresh while at most one pixel in this many changes. */
#define POLICY_SMALL_CHANGE 4

/* What has happened to the glass. Moments are on the timeline. */
struct history {
	bool glass_known;
	unsigned since_full;
	uint64_t last_refresh, last_full;
};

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
	int celsius; /* or TEMPERATURE_UNKNOWN */
	uint64_t now;
};

enum verdict {
	VERDICT_SKIP,
	VERDICT_REST, /* until policy_rest_ends() */
	VERDICT_OUT_OF_RANGE,
	VERDICT_REFRESH,
};

struct decision {
	enum verdict verdict;
	enum mode mode;
	const char *reason;
};

struct decision policy_decide(const struct situation *situation, struct demand demand);

uint64_t policy_rest_ends(const struct policy_rules *rules, const struct history *history);

/* When the glass needs a full refresh that nobody asked for, or NEVER. */
uint64_t policy_upkeep_due(const struct policy_rules *rules, const struct history *history);

/* A refresh that may have driven the glass has ended. */
void history_record(struct history *history, enum mode mode, bool succeeded, uint64_t now);
