/* SPDX-License-Identifier: MIT */
/* Which refresh the policy picks, one rule a row. */
#include "fixture.h"

#include "daemon/schedule/policy.h"
#include "daemon/timeline.h"

#define PARTIAL MODE_BIT(MODE_PARTIAL)
#define FAST MODE_BIT(MODE_FAST)

static const struct row {
	enum mode asked, chosen;
	const char *reason;
	unsigned lacking, switched_off, unfit, adapting;
	bool cold, colour, large;
} rows[] = {
	{ MODE_AUTO, MODE_PARTIAL, .reason = "small" },
	{ MODE_AUTO, MODE_FAST, "large", .large = true },
	{ MODE_PARTIAL, MODE_FAST, "no partial", .lacking = PARTIAL },
	{ MODE_PARTIAL, MODE_FAST, "partial refresh is switched off", .switched_off = PARTIAL },
	{ MODE_AUTO, MODE_FULL, "switched off", .switched_off = PARTIAL | FAST },
	{ MODE_FAST, MODE_FULL, "fast refresh is switched off", .switched_off = FAST },
	{ MODE_PARTIAL, MODE_FAST, "greys", .unfit = PARTIAL },
	{ MODE_PARTIAL, MODE_FULL, "greys", .unfit = PARTIAL | FAST },
	{ MODE_AUTO, MODE_FULL, "only when a job asks", .colour = true, .large = true },
	{ MODE_PARTIAL, MODE_FULL, "only when a job asks", .colour = true, .lacking = PARTIAL },
	{ MODE_FAST, MODE_FAST, "as asked", .colour = true },
	{ MODE_AUTO, MODE_FULL, "too cold for a partial", .cold = true, .adapting = FAST },
	{ MODE_AUTO, MODE_PARTIAL, "small", .cold = true, .adapting = PARTIAL },
	{ MODE_FAST, MODE_FULL, "too cold for a fast", .cold = true, .adapting = PARTIAL },
	{ MODE_FAST, MODE_FAST, "as asked", .cold = true, .adapting = FAST },
	{ MODE_AUTO, MODE_FULL, "too cold for a fast", .cold = true, .adapting = PARTIAL,
	  .lacking = PARTIAL },
};

static void each_rule_picks_its_mode_and_says_why(void **unused)
{
	const unsigned all = PARTIAL | FAST | MODE_BIT(MODE_FULL);
	const struct history history = { .glass = GLASS_KNOWN, .last_full = TIMELINE_BOOT };

	(void)unused;
	for (const struct row *row = rows; row < rows + ARRAY_SIZE(rows); row++) {
		const struct panel_model model = {
			.width = 10,
			.height = 10,
			.palette = row->colour ? &palette_four : &palette_grey4,
			.modes = all & ~row->lacking,
			.cold_modes = row->adapting,
		};
		const struct policy_rules rules = { .full_after = 5,
			                            .modes = model.modes & ~row->switched_off,
			                            .refresh_every = DAY };
		const struct situation situation = {
			.model = &model,
			.rules = &rules,
			.history = &history,
			.changed_pixels = row->large ? 26 : 25,
			.picture_modes = all & ~row->unfit,
			.celsius = row->cold ? 9 : 10,
			.now = TIMELINE_BOOT,
		};
		const struct decision decision = policy_choose_mode(
			&situation, (struct demand){ .modes = MODE_BIT(row->asked) });

		if (decision.mode != row->chosen || !strstr(decision.reason, row->reason))
			fail_msg("row %td: %s, as %s", row - rows, mode_names[decision.mode],
			         decision.reason);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_rule_picks_its_mode_and_says_why),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
