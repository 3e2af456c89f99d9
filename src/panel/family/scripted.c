/* SPDX-License-Identifier: MIT */
/*
 * Runs the scripts of a panel's file, and keeps track of what the controller's RAM holds.
 *
 * A partial refresh drives the pixels at which the two planes differ, and afterwards the
 * controller may swap the planes, copy one over the other, or do neither. Outside the changed area
 * that makes no difference. So once that area is written to both planes again, both hold the
 * picture, and the next partial refresh needs to send only its own changes. A large area is
 * rewritten at once. A small one waits for the next refresh, which often covers it anyway.
 *
 * Every other refresh starts from a reset and sends both planes whole. That covers waking (some
 * boards cut the supply during a reset), and undoes whatever another mode left in the registers.
 *
 * A controller that can confine a refresh to a window needs none of this: it gets that window of
 * both planes each time.
 */
#include "panel/family/scripted.h"

#include <errno.h>

#define POWER_ON_TIME (100 * MSEC)
#define SMALL_AREA_BYTES 256

/* What the steps of a waveform's script work on. */
struct work {
	enum mode waveform;
	struct ram_write planes;
};

static int write_ram(struct driver *driver, const struct ram_write *write, struct error *error)
{
	if (write->area.height == 0)
		return 0;
	wire_select(driver->wire, LINK_CHIP_BOTH);
	return driver->model->chip->family->write(driver->wire, driver->model, write, error);
}

static int drive(struct driver *driver, const struct step *step, const struct work *work,
                 struct error *error)
{
	uint64_t ignored;
	int r;

	driver->drove |= work != NULL;
	r = wire_send(driver->wire, step->command, step->data, step->size, error);
	if (r < 0)
		return r;
	if (!work)
		return wire_wait_for_work(driver->wire, POWER_ON_TIME, &ignored, error);
	return wire_wait_for_refresh(driver->wire, driver->model->waveform[work->waveform],
	                             &driver->busy, error);
}

static int run_step(struct driver *driver, const struct step *step, const struct work *work,
                    struct error *error)
{
	switch (step->kind) {
	case STEP_SEND:
		return wire_send(driver->wire, step->command, step->data, step->size, error);
	case STEP_DRIVE:
		return drive(driver, step, work, error);
	case STEP_WAIT:
		return wire_wait(driver->wire, error);
	case STEP_PLANES:
		return work ? write_ram(driver, &work->planes, error) : 0;
	case STEP_PAUSE:
		wire_pause(driver->wire, step->duration);
		return 0;
	case STEP_SELECT:
		wire_select(driver->wire, step->chips);
		return 0;
	}
	return 0;
}

/* `work` is NULL for all but a waveform's script. */
static int run(struct driver *driver, const struct script *script, const struct work *work,
               struct error *error)
{
	int r = 0;

	wire_select(driver->wire, LINK_CHIP_BOTH);
	for (size_t i = 0; r == 0 && i < script->count; i++)
		r = run_step(driver, &script->steps[i], work, error);
	return r;
}

static int run_role(struct driver *driver, enum script_role role, struct error *error)
{
	return run(driver, &driver->model->scripts[role], NULL, error);
}

static int restart(struct driver *driver, const struct script *init, struct error *error)
{
	int r;

	driver_enter(driver, DRIVER_UNKNOWN);
	r = wire_reset(driver->wire, error);
	if (r < 0)
		return r;
	driver_enter(driver, DRIVER_AWAKE);
	r = run_role(driver, SCRIPT_WAKE, error);
	return r < 0 ? r : run(driver, init, NULL, error);
}

int scripted_wake(struct driver *driver, struct error *error)
{
	if (driver->state == DRIVER_AWAKE)
		return 0;
	return restart(driver, &driver->model->scripts[SCRIPT_INIT], error);
}

/* BUSY means nothing in deep sleep, so there is no wait. */
int scripted_sleep(struct driver *driver, struct error *error)
{
	int r = run_role(driver, SCRIPT_SLEEP, error);

	driver_enter(driver, r < 0 ? DRIVER_UNKNOWN : DRIVER_ASLEEP);
	return r;
}

int scripted_power_off(struct driver *driver, struct error *error)
{
	return run_role(driver, SCRIPT_POWER_OFF, error);
}

int scripted_probe(struct driver *driver, struct error *error)
{
	int r = restart(driver, &driver->model->scripts[SCRIPT_INIT], error);

	if (r == 0)
		r = run_role(driver, SCRIPT_POWER_ON, error);
	if (r == 0)
		r = scripted_power_off(driver, error);
	return r < 0 ? r : scripted_sleep(driver, error);
}

/* Codes for plane_pack(), by ink: black, white, then the colour. */
static const uint8_t not_black[PALETTE_MAX_INKS] = { 0, 1, 1, 1 };

static struct plane *pack_second(const struct panel_model *model, const struct refresh *refresh,
                                 enum mode waveform)
{
	static const uint8_t colour[2][PALETTE_MAX_INKS] = { { 0, 0, 1 }, { 1, 1, 0 } };
	enum old_plane old = waveform == MODE_PARTIAL ? OLD_PLANE_SHOWN : model->old_plane;

	if (panel_has_colour(model))
		return plane_pack(model, refresh->next, 1, colour[model->zero_is_ink]);
	if (old == OLD_PLANE_NEXT)
		return plane_pack(model, refresh->next, 1, not_black);
	if (old == OLD_PLANE_SHOWN && refresh->shown)
		return plane_pack(model, refresh->shown, 1, not_black);
	return plane_filled(model, 1, old == OLD_PLANE_ZEROS ? 0x00 : 0xFF);
}

static struct plane *pack_grey(const struct panel_model *model, const struct frame *frame,
                               unsigned bit)
{
	uint8_t codes[PALETTE_MAX_INKS] = { 0 };

	for (size_t ink = 0; ink < ARRAY_SIZE(model->grey_codes); ink++)
		codes[ink] = model->grey_codes[ink] >> bit & 1;
	return plane_pack(model, frame, 1, codes);
}

bool scripted_pack_bits(const struct panel_model *model, const struct refresh *refresh,
                        enum mode waveform, struct planes *planes)
{
	if (waveform == MODE_GREY) {
		planes->picture = pack_grey(model, refresh->next, 1);
		planes->second = pack_grey(model, refresh->next, 0);
	} else {
		planes->picture = plane_pack(model, refresh->next, 1, not_black);
		planes->second = pack_second(model, refresh, waveform);
	}
	return planes->picture && planes->second;
}

int scripted_send_area(struct wire *wire, uint8_t command, const struct plane *plane,
                       struct rect area, struct error *error)
{
	CLEANUP(freep) struct plane *part = NULL;

	if (area.width == plane->row_size)
		return wire_send(wire, command, plane->bytes + (size_t)area.y * area.width,
		                 (size_t)area.width * area.height, error);
	part = plane_crop(plane, area);
	if (!part)
		return error_no_memory(error);
	return wire_send(wire, command, part->bytes, plane_size(part), error);
}

static void planes_clear(struct planes *planes)
{
	free(planes->picture);
	free(planes->second);
}

/* Whether a partial refresh may follow this waveform with no reset between them. */
static bool partial_may_follow(const struct panel_model *model, enum mode waveform)
{
	if (!model->waveform[MODE_PARTIAL] || waveform == MODE_AUTO || waveform == MODE_GREY ||
	    model->chip->forgets_planes)
		return false;
	return waveform == MODE_PARTIAL ||
	       (model->chip->family->partial_follows_any &&
	        panel_init_script(model, waveform) == panel_init_script(model, MODE_PARTIAL));
}

static int start_afresh(struct driver *driver, enum mode waveform, int celsius, struct error *error)
{
	int r = restart(driver, panel_init_script(driver->model, waveform), error);

	if (r == 0 && celsius != TEMPERATURE_UNKNOWN && celsius < driver->model->cold_below)
		r = run_role(driver, SCRIPT_COLD, error);
	return r;
}

static bool is_small(struct rect area)
{
	return (size_t)area.width * area.height <= SMALL_AREA_BYTES;
}

static int rewrite_stale(struct driver *driver, struct error *error)
{
	struct ram_write write = { driver->held, driver->held, driver->stale, MODE_PARTIAL, false };

	driver->stale = (struct rect){ 0 };
	return write_ram(driver, &write, error);
}

/* Cuts a write of both whole planes down to what RAM lacks. */
static int build_on_ram(struct driver *driver, struct ram_write *write, struct rect changes,
                        struct error *error)
{
	write->area = plane_cover(driver->stale, changes);
	if (driver->stale.height > 0 && is_small(write->area))
		return 0;
	write->second = NULL;
	write->area = changes;
	return rewrite_stale(driver, error);
}

/*
 * A controller that hides its old plane learns what the glass shows by a refresh to that very
 * picture, which changes no pixel whatever RAM held. Waveshare's examples begin in the same way.
 */
static int teach_old_picture(struct driver *driver, const struct work *work, struct error *error)
{
	struct work same = *work;

	same.planes.picture = same.planes.second;
	return run(driver, panel_script(driver->model, MODE_PARTIAL), &same, error);
}

/* Resets the panel if it must, and decides how much of the planes it needs. */
static int prepare(struct driver *driver, struct work *work, struct rect changes, int celsius,
                   struct error *error)
{
	const struct panel_model *model = driver->model;
	int r;

	if (work->waveform == MODE_PARTIAL && model->partial_window) {
		work->planes.area = changes.height ? changes : (struct rect){ 0, 0, 1, 1 };
		work->planes.confine = true;
		if (partial_may_follow(model, driver->last))
			return 0;
	} else if (work->waveform == MODE_PARTIAL && driver->held &&
	           plane_changes(driver->held, work->planes.second).height == 0) {
		return build_on_ram(driver, &work->planes, changes, error);
	}
	r = start_afresh(driver, work->waveform, celsius, error);
	if (r == 0 && work->waveform == MODE_PARTIAL && model->chip->hides_old_plane)
		r = teach_old_picture(driver, work, error);
	return r;
}

int scripted_refresh(struct driver *driver, const struct refresh *refresh, struct error *error)
{
	const struct panel_model *model = driver->model;
	struct work work = { .waveform = panel_shows_greys(model, refresh->next) ? MODE_GREY
		                                                                 : refresh->mode };
	CLEANUP(planes_clear) struct planes planes = { 0 };
	struct rect changes = { 0 };
	int r;

	if (!model->chip->family->pack(model, refresh, work.waveform, &planes))
		return error_no_memory(error);
	if (work.waveform == MODE_PARTIAL || partial_may_follow(model, work.waveform))
		changes = plane_changes(planes.picture, planes.second);

	work.planes = (struct ram_write){ planes.picture, planes.second, plane_area(planes.picture),
		                          work.waveform, false };
	r = prepare(driver, &work, changes, refresh->celsius, error);
	if (r == 0)
		r = run(driver, panel_script(model, work.waveform), &work, error);
	driver->last = work.waveform;
	if (r < 0 || model->partial_window || !partial_may_follow(model, work.waveform))
		return r;

	/* The RAM that such a controller turns to after its first refresh was never written. */
	if (model->chip->hides_old_plane && work.waveform != MODE_PARTIAL)
		changes = plane_area(planes.picture);
	free(driver->held);
	driver->held = TAKE(planes.picture);
	driver->stale = changes;
	return is_small(changes) ? 0 : rewrite_stale(driver, error);
}

/* A data line that nothing drives reads as all zeros or all ones. */
static bool looks_undriven(const uint8_t *reply, size_t size)
{
	return (reply[0] == 0x00 || reply[0] == 0xFF) && reply[size - 1] == reply[0];
}

int scripted_read_thermometer(struct driver *driver, uint8_t command, size_t size, uint8_t status,
                              int *celsius, struct error *error)
{
	uint8_t reply[2] = { 0 }, proof = 1;
	int r = wire_query(driver->wire, command, reply, size, error);

	if (r == 0)
		r = wire_wait(driver->wire, error);
	/* Around freezing a true reading looks undriven too. */
	if (r == 0 && looks_undriven(reply, size))
		r = wire_query(driver->wire, status, &proof, 1, error);
	if (r < 0)
		return r;
	if (driver->model->chip->thermometer == THERMOMETER_HALVES)
		*celsius = (int8_t)(reply[0] << 1) / 2;
	else
		*celsius = reply[0] > INT8_MAX ? reply[0] - 256 : reply[0];
	/* The highest reading is the reset value of a Solomon controller's register. */
	if (looks_undriven(&proof, 1) || *celsius == INT8_MAX)
		return error_set(
			error, EOPNOTSUPP,
			"the panel's temperature cannot be read: no reply came back, as happens behind a level shifter. Point \"temperature\" at a hwmon file instead");
	return 0;
}
