/* SPDX-License-Identifier: MIT */
/* The rules that keep the glass from ghosting and wearing out, each with its reason. */
#include "daemon/schedule/policy.h"

#include "daemon/timeline.h"
#include "panel/driver.h"

bool policy_forces_refresh(const struct history *history, struct demand demand, bool for_job)
{
	return demand.always || demand.modes & MODE_BIT(MODE_FULL) ||
	       history->glass == GLASS_UNKNOWN || (history->glass == GLASS_ASSUMED && for_job);
}

bool policy_allows_temperature(const struct panel_model *model, int celsius)
{
	return celsius == TEMPERATURE_UNKNOWN ||
	       (celsius >= model->min_celsius && celsius <= model->max_celsius);
}

static struct decision strongest_asked(const struct situation *situation, struct demand demand)
{
	const size_t pixels = (size_t)situation->model->width * situation->model->height;
	const bool automatic = demand.modes & MODE_BIT(MODE_AUTO);

	if (demand.modes & MODE_BIT(MODE_FULL))
		return (struct decision){ MODE_FULL, "as asked" };
	if (demand.modes & MODE_BIT(MODE_FAST))
		return (struct decision){ MODE_FAST, "as asked" };
	if (automatic && situation->changed_pixels > pixels / POLICY_SMALL_CHANGE)
		return (struct decision){ MODE_FAST, "a large change" };
	if (demand.modes & MODE_BIT(MODE_PARTIAL))
		return (struct decision){ MODE_PARTIAL, "as asked" };
	return (struct decision){ MODE_PARTIAL, "a small change" };
}

/* Why only a full refresh will do, or NULL. */
static const char *need_for_full(const struct situation *situation)
{
	const struct history *history = situation->history;

	if (situation->model->modes == MODE_BIT(MODE_FULL))
		return "this panel has only the full refresh";
	if (history->glass == GLASS_UNKNOWN)
		return "what the glass showed was unknown";
	if (history->glass == GLASS_ASSUMED)
		return "the first refresh since the boot or a reset";
	if (history->since_full >= situation->rules->full_after)
		return "full-after: enough partial or fast refreshes in a row";
	if (situation->now >= timeline_after(history->last_full, situation->rules->refresh_every))
		return "refresh-every: a full refresh was due";
	return NULL;
}

/* Why the fast or the partial refresh cannot be used, or NULL. */
static const char *obstacle(const struct situation *situation, struct demand demand, enum mode mode)
{
	const bool fast = mode == MODE_FAST;

	if (!(situation->model->modes & MODE_BIT(mode)))
		return fast ? "this panel has no fast refresh"
		            : "this panel has no partial refresh";
	if (!(situation->rules->modes & MODE_BIT(mode)))
		return fast ? "modes: the fast refresh is switched off"
		            : "modes: the partial refresh is switched off";
	if (!(situation->picture_modes & MODE_BIT(mode)))
		return "the greys in this picture or the last need a stronger refresh";
	if (fast && situation->model->palette->kind == PALETTE_COLOR &&
	    !(demand.modes & MODE_BIT(MODE_FAST)))
		return "colour glass gets a fast refresh only when a job asks for one";
	return NULL;
}

static bool too_cold(const struct situation *situation, enum mode mode)
{
	return mode != MODE_FULL && situation->celsius != TEMPERATURE_UNKNOWN &&
	       situation->celsius < POLICY_COLD_CELSIUS &&
	       !(situation->model->cold_modes & MODE_BIT(mode));
}

struct decision policy_choose_mode(const struct situation *situation, struct demand demand)
{
	struct decision decision = strongest_asked(situation, demand);
	const char *why;

	if (decision.mode != MODE_FULL && (why = need_for_full(situation)))
		return (struct decision){ MODE_FULL, why };
	while (decision.mode != MODE_FULL && (why = obstacle(situation, demand, decision.mode)))
		decision = (struct decision){ decision.mode + 1, why };
	if (too_cold(situation, decision.mode))
		return (struct decision){ MODE_FULL, decision.mode == MODE_FAST
			                                     ? "too cold for a fast refresh"
			                                     : "too cold for a partial refresh" };
	return decision;
}

uint64_t policy_upkeep_due(const struct policy_rules *rules, const struct history *history)
{
	const uint64_t periodic = timeline_after(history->last_full, rules->refresh_every);
	const uint64_t settled = timeline_after(history->last_refresh, rules->settle);
	const bool ghosted = history->since_full > 0 && history->since_full >= rules->full_after;
	const uint64_t due = ghosted ? MIN_OF(periodic, settled) : periodic;

	/* A rolled-back state is always overdue, and its scene is older than the glass. */
	return history->glass == GLASS_ASSUMED ? MAX_OF(due, TIMELINE_BOOT + POLICY_BOOT_GRACE)
	                                       : due;
}
