/* SPDX-License-Identifier: MIT */
#include "daemon/policy.h"

#include "daemon/timeline.h"
#include "panel/driver.h"

static struct decision refresh(enum mode mode, const char *reason)
{
	return (struct decision){ VERDICT_REFRESH, mode, reason };
}

static struct decision strongest_asked(const struct situation *situation, struct demand demand)
{
	const size_t pixels = (size_t)situation->model->width * situation->model->height;
	const bool automatic = demand.modes & MODE_BIT(MODE_AUTO);

	if (demand.modes & MODE_BIT(MODE_FULL))
		return refresh(MODE_FULL, "as asked");
	if (demand.modes & MODE_BIT(MODE_FAST))
		return refresh(MODE_FAST, "as asked");
	if (automatic && situation->changed_pixels > pixels / POLICY_SMALL_CHANGE)
		return refresh(MODE_FAST, "a large change");
	return refresh(MODE_PARTIAL,
	               demand.modes & MODE_BIT(MODE_PARTIAL) ? "as asked" : "a small change");
}

static struct decision strengthen(const struct situation *situation, struct decision wish)
{
	const struct history *history = situation->history;
	const unsigned modes = situation->model->modes;

	if (wish.mode == MODE_FULL)
		return wish;
	if (modes == MODE_BIT(MODE_FULL))
		return refresh(MODE_FULL, "this panel has only the full refresh");
	if (!history->glass_known)
		return refresh(MODE_FULL, "what the glass showed was unknown");
	if (history->since_full >= situation->rules->full_after)
		return refresh(MODE_FULL, "full-after: enough partial or fast refreshes in a row");
	if (situation->now >= timeline_after(history->last_full, situation->rules->refresh_every))
		return refresh(MODE_FULL, "refresh-every: a full refresh was due");
	if (wish.mode == MODE_PARTIAL && !(modes & MODE_BIT(MODE_PARTIAL)))
		wish = refresh(MODE_FAST, "this panel has no partial refresh");
	if (wish.mode == MODE_FAST && !(modes & MODE_BIT(MODE_FAST)))
		return refresh(MODE_FULL, "this panel has no fast refresh");
	if (wish.mode == MODE_FAST && situation->celsius != TEMPERATURE_UNKNOWN &&
	    situation->celsius < POLICY_COLD_CELSIUS)
		return refresh(MODE_FULL, "too cold for a fast refresh");
	return wish;
}

static bool out_of_range(const struct panel_model *model, int celsius)
{
	return celsius != TEMPERATURE_UNKNOWN &&
	       (celsius < model->min_celsius || celsius > model->max_celsius);
}

struct decision policy_decide(const struct situation *situation, struct demand demand)
{
	const bool always = demand.always || demand.modes & MODE_BIT(MODE_FULL);

	if (situation->history->glass_known && situation->changed_pixels == 0 && !always)
		return (struct decision){ VERDICT_SKIP, MODE_AUTO,
			                  "nothing on the glass would change" };
	if (situation->now < policy_rest_ends(situation->rules, situation->history))
		return (struct decision){ VERDICT_REST, MODE_AUTO,
			                  "min-interval: the panel is resting" };
	if (out_of_range(situation->model, situation->celsius))
		return (struct decision){ VERDICT_OUT_OF_RANGE, MODE_AUTO,
			                  "the temperature is out of range" };
	return strengthen(situation, strongest_asked(situation, demand));
}

uint64_t policy_rest_ends(const struct policy_rules *rules, const struct history *history)
{
	return timeline_after(history->last_refresh, rules->min_interval);
}

uint64_t policy_upkeep_due(const struct policy_rules *rules, const struct history *history)
{
	const uint64_t periodic = timeline_after(history->last_full, rules->refresh_every);
	const uint64_t settled = timeline_after(history->last_refresh, rules->settle);
	const bool ghosted = history->since_full > 0 && history->since_full >= rules->full_after;

	return ghosted ? MIN_OF(periodic, settled) : periodic;
}

void history_record(struct history *history, enum mode mode, bool succeeded, uint64_t now)
{
	history->last_refresh = now;
	history->glass_known = succeeded;
	if (!succeeded)
		return;
	history->since_full = mode == MODE_FULL ? 0 : history->since_full + 1;
	if (mode == MODE_FULL)
		history->last_full = now;
}
