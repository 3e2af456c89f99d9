/* SPDX-License-Identifier: MIT */
/* Counts refreshes and rests. Rests are kept as a number, so a new min-interval applies at once. */
#include "daemon/state/history.h"

#include "daemon/timeline.h"

/* A reload may have lowered `burst` since. */
static uint64_t owed_at_last_refresh(const struct history *history,
                                     const struct policy_rules *rules)
{
	return MIN_OF(history->owed, rules->burst * HISTORY_ONE_REST);
}

static uint64_t owed_now(const struct history *history, const struct policy_rules *rules,
                         uint64_t now)
{
	const uint64_t owed = owed_at_last_refresh(history, rules);

	if (rules->min_interval == 0)
		return 0;

	const double rested = (double)timeline_since(history->last_refresh, now) /
	                      (double)rules->min_interval * HISTORY_ONE_REST;
	return rested < (double)owed ? owed - (uint64_t)rested : 0;
}

void history_record(struct history *history, const struct policy_rules *rules, enum mode mode,
                    bool succeeded, uint64_t now)
{
	history->owed = owed_now(history, rules, now) + HISTORY_ONE_REST;
	history->last_refresh = now;
	history->glass = succeeded ? GLASS_KNOWN : GLASS_UNKNOWN;
	if (!succeeded)
		return;
	history->since_full = mode == MODE_FULL ? 0 : history->since_full + 1;
	if (mode == MODE_FULL)
		history->last_full = now;
}

uint64_t history_rest_ends(const struct history *history, const struct policy_rules *rules)
{
	const uint64_t owed = owed_at_last_refresh(history, rules);
	const uint64_t allowed = (rules->burst - 1) * HISTORY_ONE_REST;

	if (owed <= allowed)
		return 0;
	/* At most one rest is missing. Multiplying in two parts keeps within 64 bits. */
	const uint64_t missing = owed - allowed, interval = rules->min_interval;
	return timeline_after(history->last_refresh,
	                      interval / HISTORY_ONE_REST * missing +
	                              interval % HISTORY_ONE_REST * missing / HISTORY_ONE_REST);
}
