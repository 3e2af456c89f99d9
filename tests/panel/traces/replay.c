/* SPDX-License-Identifier: MIT */
/* Plays a recording into the simulator, and checks the pictures that it leaves. */
#include <errno.h>

#include "panel/family/family.h"
#include "panel/sim/sim.h"
#include "trace.h"

#define RESET_PAUSE (20 * MSEC)

static bool shows(const struct sim *sim, const struct frame *picture, unsigned unwritten,
                  bool any_rotation)
{
	CLEANUP(frame_unrefp) struct frame *glass = sim_glass(sim);

	for (size_t y = 0; glass && unwritten && y < glass->height; y++)
		glass->inks[y * glass->width + unwritten - 1] = INK_WHITE;
	for (unsigned degrees = 0; glass && degrees < (any_rotation ? 360 : 90); degrees += 90) {
		CLEANUP(frame_unrefp) struct frame *turned = frame_rotate(glass, degrees);

		if (turned && frame_equal(turned, picture))
			return true;
	}
	return false;
}

static int check_expectation(const struct sim *sim, const struct trace_step *step,
                             const struct listing *listing, bool any_rotation, struct error *error)
{
	const struct sim_status status = sim_status(sim);
	const enum mode ran = status.last_grey ? MODE_GREY : status.last_mode;

	if (listing->unreplayed[step->mode])
		return 0;
	if (ran == MODE_AUTO || (ran != step->mode && ran != listing->counts_as[step->mode]))
		return error_set(error, EINVAL,
		                 "line %u: the last refresh was %s, not %s (last report: %s)",
		                 step->line, status.refreshes ? waveform_name(ran) : "missing",
		                 waveform_name(step->mode), status.last_report.message);
	if (!shows(sim, step->picture, listing->unwritten, any_rotation))
		return error_set(
			error, EINVAL, "line %u: the glass shows %s (last report: %s)", step->line,
			shows(sim, step->picture, listing->unwritten, true) ? "the picture turned"
									    : "another picture",
			status.last_report.message);
	return 0;
}

static void play_step(struct sim *sim, const struct trace_step *step)
{
	const struct sim_status status = sim_status(sim);

	if (step->kind == TRACE_RESET) {
		sim_set_reset(sim, false);
		sim_set_reset(sim, true);
		sim_advance(sim, status.now + RESET_PAUSE);
	} else if (step->kind == TRACE_COMMAND) {
		sim_write(sim, false, &step->command, 1);
		sim_write(sim, true, step->data, step->size);
	} else if (step->kind == TRACE_SELECT) {
		sim_select(sim, step->chips);
	} else if (step->kind == TRACE_PAUSE) {
		sim_advance(sim, status.now + step->duration);
	} else if (step->kind != TRACE_READ && status.busy_until != NEVER) {
		sim_advance(sim, status.busy_until);
	}
}

static int replay(const struct trace *trace, const struct listing *listing, enum sim_planes planes,
                  struct error *error)
{
	CLEANUP(sim_freep) struct sim *sim = sim_new(trace->model, planes);
	unsigned checked = 0;

	if (!sim)
		return error_no_memory(error);
	/* Waveshare pulses RES# before a partial refresh, and repeats only some of its settings. */
	if (trace->model->chip->family == &family_solomon)
		sim_set_gentle_resets(sim);
	for (size_t i = 0; i < trace->count; i++) {
		play_step(sim, &trace->steps[i]);
		if (trace->steps[i].kind != TRACE_EXPECT)
			continue;
		if (check_expectation(sim, &trace->steps[i], listing,
		                      listing->any_rotation || !trace->landscape, error) < 0)
			return -EINVAL;
		checked++;
	}
	return checked ? 0 : error_set(error, EINVAL, "it expects no picture");
}

/* Vendors' drivers count on the new plane becoming the old one, in one way or the other. */
int trace_replay(const struct trace *trace, const struct listing *listing, struct error *error)
{
	int r = replay(trace, listing, SIM_PLANES_SWAP, error);

	return r < 0 ? r : replay(trace, listing, SIM_PLANES_COPY, error);
}
