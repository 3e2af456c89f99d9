/* SPDX-License-Identifier: MIT */
/* What has happened to the glass, and the rest that it is owed. Moments are on the timeline. */
#pragma once

#include <stdbool.h>

#include "common/mode.h"
#include "config/rules.h"

/* The unit of `owed` is a millionth of a rest. */
#define HISTORY_ONE_REST UINT64_C(1000000)

/* The numbers are those of the state file. */
enum glass_knowledge {
	GLASS_UNKNOWN = 0, /* the scene must be drawn again */
	GLASS_KNOWN = 1,
	/*
	 * Enough to leave the glass alone, but not to skip a job or to refresh only a part. Either
	 * it was saved before this boot, and the state folder may have been rolled back or cloned,
	 * or a reset has made the controller forget the picture.
	 */
	GLASS_ASSUMED = 2,
};

struct history {
	enum glass_knowledge glass;
	unsigned since_full;
	uint64_t last_refresh, last_full;
	/* As at last_refresh. Each refresh adds one rest, and each min-interval takes one off. */
	uint64_t owed;
};

/* A refresh that may have driven the glass has ended. */
void history_record(struct history *history, const struct policy_rules *rules, enum mode mode,
                    bool succeeded, uint64_t now);

/* When fewer than `burst` rests are owed, which allows the next refresh. */
uint64_t history_rest_ends(const struct history *history, const struct policy_rules *rules);
