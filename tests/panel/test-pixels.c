/* SPDX-License-Identifier: MIT */
/* Every panel, mode and plane behaviour puts every pixel where it belongs. */
#include <errno.h>

#include "check.h"

static void invert(struct frame *frame, struct rect area)
{
	for (size_t y = area.y; y < area.y + area.height; y++)
		for (size_t x = area.x; x < area.x + area.width; x++)
			frame->inks[y * frame->width + x] ^= 1;
}

static struct rect random_area(const struct frame *frame, uint32_t *seed)
{
	struct rect area = { .x = random_below(seed, frame->width),
		             .y = random_below(seed, frame->height) };

	area.width = 1 + random_below(seed, frame->width - area.x);
	area.height = 1 + random_below(seed, frame->height - area.y);
	return area;
}

static void change(struct rig *rig, struct frame *frame, enum mode mode, uint32_t *seed)
{
	scribble(frame, random_area(frame, seed), rig->model->palette->count, seed);
	check_show(rig, mode, frame);
}

/* The plane behaviours, or just one for glass that has no old plane. */
static enum sim_planes last_behaviour(const struct panel_model *model)
{
	return model->palette->count == 2 ? SIM_PLANES_KEEP : SIM_PLANES_SWAP;
}

TEST(every_mode_follows_every_mode)
{
	static const enum mode tour[] = { MODE_FULL, MODE_PARTIAL, MODE_PARTIAL,
		                          MODE_FAST, MODE_FAST,    MODE_PARTIAL,
		                          MODE_FULL, MODE_FAST,    MODE_FULL };
	uint32_t seed = 1;

	for (EACH_SCRIPTED_PANEL) {
		for (enum sim_planes planes = 0; planes <= last_behaviour(model); planes++) {
			CLEANUP(rig_freep) struct rig *rig = rig_new(model, planes);
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

			check_show(rig, MODE_FULL, frame);
			for (size_t i = 0; i < ARRAY_SIZE(tour); i++)
				if (model->modes & MODE_BIT(tour[i]))
					change(rig, frame, tour[i], &seed);
			check_sleep(rig);
		}
	}
}

TEST(every_mode_works_after_a_sleep_that_loses_ram)
{
	uint32_t seed = 2;

	for (EACH_SCRIPTED_PANEL) {
		for (enum sim_planes planes = 0; planes <= last_behaviour(model); planes++) {
			CLEANUP(rig_freep) struct rig *rig = rig_new(model, planes);
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

			rig->reset_cuts_power = true;
			check_show(rig, MODE_FULL, frame);
			for (enum mode mode = MODE_PARTIAL; mode <= MODE_FULL; mode++) {
				if (!(model->modes & MODE_BIT(mode)))
					continue;
				check_sleep(rig);
				change(rig, frame, mode, &seed);
				if (has_partial(model))
					change(rig, frame, MODE_PARTIAL, &seed);
			}
		}
	}
}

/* Corners reach the last of 122 columns; the middle is the cascade's seam, inside byte 49. */
static void visit_edges(struct rig *rig, struct frame *frame)
{
	unsigned right = frame->width - 1, bottom = frame->height - 1, middle = frame->width / 2;
	const struct rect areas[] = {
		{ 0, 0, 1, 1 },          { right, 0, 1, 1 },      { 0, bottom, 1, 1 },
		{ right, bottom, 1, 1 }, { middle - 1, 3, 1, 1 }, { middle, 3, 1, 1 },
		{ middle - 5, 5, 1, 2 }, { middle + 4, 5, 1, 2 }, { middle - 19, 9, 40, 24 },
		{ 0, 7, right + 1, 1 },  { 9, 0, 1, bottom + 1 }, { 0, 0, 0, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(areas); i++) {
		invert(frame, areas[i]);
		check_show(rig, MODE_PARTIAL, frame);
	}
}

TEST(windows_reach_edges_and_seams)
{
	uint32_t seed = 3;

	for (EACH_SCRIPTED_PANEL) {
		for (enum sim_planes planes = 0; has_partial(model) && planes <= SIM_PLANES_KEEP;
		     planes++) {
			CLEANUP(rig_freep) struct rig *rig = rig_new(model, planes);
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

			check_show(rig, MODE_FULL, frame);
			visit_edges(rig, frame);
			for (int i = 0; i < 6; i++)
				change(rig, frame, MODE_PARTIAL, &seed);
		}
	}
}

/* Near enough to overlap and to share a window, or just too far; sometimes across the seam. */
TEST(small_changes_follow_each_other)
{
	static const char *const panels[] = { "GDEY0579T93", "GDEQ0213B74", "GDEW0154T8" };
	uint32_t seed = 6;

	for (size_t i = 0; i < ARRAY_SIZE(panels); i++) {
		for (enum sim_planes planes = 0; planes <= SIM_PLANES_KEEP; planes++) {
			CLEANUP(rig_freep) struct rig *rig = rig_new(rig_model(panels[i]), planes);
			CLEANUP(frame_unrefp) struct frame *frame = random_frame(rig->model, &seed);

			check_show(rig, MODE_FULL, frame);
			for (int k = 0; k < 60; k++) {
				struct rect area;

				area.x = frame->width / 2 - 50 + random_below(&seed, 60);
				area.y = random_below(&seed, 50);
				area.width = random_below(&seed, 60);
				area.height = random_below(&seed, 50);
				scribble(frame, area, 2, &seed);
				check_show(rig, MODE_PARTIAL, frame);
			}
		}
	}
}

TEST(a_new_driver_continues_with_a_partial_refresh)
{
	uint32_t seed = 4;

	for (EACH_SCRIPTED_PANEL) {
		CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_SWAP);
		CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

		sim_set_glass(rig->sim, frame);
		rig->shown = frame_copy(frame);
		CHECK(model, driver_probe(rig->driver, &rig->error) == 0);
		CHECK(model, sim_status(rig->sim).asleep);
		CHECK(model, sim_status(rig->sim).reports == 0);
		CHECK(model, rig_wrong_pixels(rig, frame) == 0);
		if (has_partial(model))
			change(rig, frame, MODE_PARTIAL, &seed);
	}
}

TEST(ram_that_differs_from_the_shown_frame_is_rewritten)
{
	const struct panel_model *model = rig_model("GDEQ0213B74");
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_KEEP);
	uint32_t seed = 5;
	CLEANUP(frame_unrefp) struct frame *frame = random_frame(model, &seed);

	check_show(rig, MODE_FULL, frame);
	invert(rig->shown, (struct rect){ 10, 10, 30, 30 });
	sim_set_glass(rig->sim, rig->shown);
	invert(frame, (struct rect){ 200, 100, 5, 5 });
	check_show(rig, MODE_PARTIAL, frame);
}

/* Greys, then black and white: only the first refresh after the greys must be full. */
TEST(greys_come_and_go)
{
	uint32_t seed = 7;

	for (EACH_SCRIPTED_PANEL) {
		for (enum sim_planes planes = 0; model->with_greys && planes <= SIM_PLANES_KEEP;
		     planes++) {
			const struct panel_model *grey = model->with_greys;
			CLEANUP(rig_freep) struct rig *rig = rig_new(grey, planes);
			CLEANUP(frame_unrefp) struct frame *greys = random_frame(grey, &seed);
			CLEANUP(frame_unrefp) struct frame *plain = random_frame(model, &seed);

			check_show(rig, MODE_FULL, greys);
			CHECK(model, sim_status(rig->sim).last_grey);
			change(rig, greys, MODE_FULL, &seed);
			CHECK(model, panel_modes_for(grey, greys, plain) == MODE_BIT(MODE_FULL));
			CHECK(model, rig_show(rig, MODE_PARTIAL, plain) == -EINVAL);
			check_show(rig, MODE_FULL, plain);
			CHECK(model, panel_modes_for(grey, plain, greys) == MODE_BIT(MODE_FULL));
			CHECK(model, panel_modes_for(grey, plain, plain) == model->modes);
			for (enum mode mode = MODE_PARTIAL; mode < MODE_FULL; mode++) {
				scribble(plain, random_area(plain, &seed), 2, &seed);
				if (model->modes & MODE_BIT(mode))
					check_show(rig, mode, plain);
			}
			check_show(rig, MODE_FULL, greys);
			check_sleep(rig);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_mode_follows_every_mode),
		cmocka_unit_test(every_mode_works_after_a_sleep_that_loses_ram),
		cmocka_unit_test(windows_reach_edges_and_seams),
		cmocka_unit_test(small_changes_follow_each_other),
		cmocka_unit_test(a_new_driver_continues_with_a_partial_refresh),
		cmocka_unit_test(ram_that_differs_from_the_shown_frame_is_rewritten),
		cmocka_unit_test(greys_come_and_go),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
