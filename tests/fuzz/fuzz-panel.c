/* SPDX-License-Identifier: MIT */
/* A panel file is refused with a message, or else drives the simulator without harm. */
#include "fuzz.h"

#include "panel/driver.h"
#include "panel/file/file.h"
#include "panel/sim/link-sim.h"

/* Larger glass only makes a run slower. */
#define MAX_DRIVEN_PIXELS (300 * 200)

static void require_harmless(const struct sim *sim)
{
	const struct sim_status status = sim_status(sim);

	require(!status.high_voltage);
	require(!strstr(status.last_report.message, "OTP"));
}

static void drive(const struct panel_model *model)
{
	CLEANUP(sim_freep) struct sim *sim = sim_new(model, SIM_PLANES_SWAP);
	CLEANUP(frame_unrefp)
	struct frame *shown = frame_new(model->width, model->height, INK_WHITE);
	CLEANUP(frame_unrefp) struct frame *next = frame_copy(shown);
	CLEANUP(link_freep) struct link *link = NULL;
	CLEANUP(driver_freep) struct driver *driver = NULL;
	struct error error;
	bool drove;

	require(link_sim_open(&link, sim, &(struct link_sim_setup){ 0 }, &error) == 0);
	driver = driver_new(model, link, model->busy_timeout);
	for (enum mode mode = MODE_FULL; mode >= MODE_PARTIAL; mode--) {
		next->inks[frame_size(next) - 1] =
			mode == MODE_FULL ? (uint8_t)(model->palette->count - 1) : INK_BLACK;
		driver_refresh(driver, &(struct refresh){ mode, shown, next, 0 }, &drove, &error);
		sim_advance(sim, sim_status(sim).now + HOUR);
		require_harmless(sim);
	}
	driver_sleep(driver, &error);
	require_harmless(sim);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(panel_file_freep) struct panel_file *file = NULL;
	struct error error = { "" };
	const struct panel_model *model;

	if (panel_file_load("/nowhere/fuzz.panel", size ? data : (const uint8_t *)"", size, &file,
	                    &error) < 0) {
		require_message(&error);
		require(strchr(error.message, ':') != NULL);
		return 0;
	}
	model = file->model.with_greys ? file->model.with_greys : &file->model;
	require(model->modes & MODE_BIT(MODE_FULL));
	if (model->width * model->height <= MAX_DRIVEN_PIXELS)
		drive(model);
	return 0;
}
