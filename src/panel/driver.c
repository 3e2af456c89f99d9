/* SPDX-License-Identifier: MIT */
/*
 * Runs the scripts of a table row, and keeps track of what the controller's RAM holds.
 *
 * A partial refresh drives the pixels at which the two planes differ, and afterwards the
 * controller may swap the planes, copy one over the other, or do neither. Outside the changed area
 * that makes no difference. So once that area is written to both planes again, both hold the
 * picture, and the next partial refresh needs to send only its own changes. A large area is
 * rewritten at once. A small one waits for the next refresh, which often covers it anyway.
 *
 * Every other refresh starts from a reset and sends both planes whole. That covers waking (some
 * boards cut the supply during a reset), and undoes whatever another mode left in the registers.
 */
#include "panel/driver.h"

#include <errno.h>

#include "panel/chip.h"
#include "panel/ram.h"
#include "panel/script.h"
#include "panel/waveform.h"

#define POWER_ON_TIME (100 * MSEC)
/* A process that is kept off the processor can miss so short a pulse of BUSY. */
#define PROBE_TRIES 3
#define SMALL_AREA_BYTES 256

enum state {
	STATE_UNKNOWN,
	STATE_ASLEEP,
	STATE_AWAKE,
};

struct driver {
	const struct panel_model *model;
	struct wire *wire;
	enum state state;
	struct plane *held; /* what both planes hold, if a partial refresh may build on it */
	struct rect stale;  /* where they may not */
};

/* What the steps of a mode's script work on. */
struct work {
	enum mode mode;
	struct ram_write planes;
	bool drove;
};

struct driver *driver_new(const struct panel_model *model, struct link *link, uint64_t busy_timeout)
{
	CLEANUP(freep) struct wire *wire = wire_new(model, link, busy_timeout);
	struct driver *driver = wire ? malloc(sizeof(*driver)) : NULL;

	if (driver)
		*driver = (struct driver){ .model = model, .wire = TAKE(wire) };
	return driver;
}

void driver_free(struct driver *driver)
{
	if (!driver)
		return;
	free(driver->held);
	free(driver->wire);
	free(driver);
}

static void enter(struct driver *driver, enum state state)
{
	driver->state = state;
	free(TAKE(driver->held));
}

static int bad_script(const struct driver *driver, struct error *error)
{
	return error_set(error, EINVAL, "the table row for %s has a faulty script",
	                 driver->model->name);
}

static int run_step(struct driver *driver, const struct step *step, struct work *work,
                    struct error *error)
{
	struct wire *wire = driver->wire;
	int r;

	switch (step->kind) {
	case STEP_SEND:
		return wire_send(wire, step->command, step->data, step->size, error);
	case STEP_WAIT:
		return wire_wait(wire, error);
	case STEP_PAUSE:
		wire_pause(wire, step->duration);
		return 0;
	case STEP_PLANES:
		return work ? ram_write(wire, driver->model, &work->planes, error)
		            : bad_script(driver, error);
	case STEP_WAVEFORM:
		return work ? waveform_upload(wire, work->mode, error) : bad_script(driver, error);
	case STEP_DRIVE:
		if (work)
			work->drove = true;
		r = wire_send(wire, step->command, step->data, step->size, error);
		if (r < 0)
			return r;
		return wire_wait_for_work(
			wire, work ? driver->model->waveform[work->mode] : POWER_ON_TIME, error);
	}
	return bad_script(driver, error);
}

/* `work` is NULL for all but a mode's script. */
static int run(struct driver *driver, const char *script, struct work *work, struct error *error)
{
	struct step step;
	int r;

	while ((r = script_next(&script, &step)) > 0) {
		r = run_step(driver, &step, work, error);
		if (r < 0)
			return r;
	}
	return r < 0 ? bad_script(driver, error) : 0;
}

/* Passes a result through. After a failure it tries every way to end the high voltage. */
static int conclude(struct driver *driver, int r)
{
	struct error ignored;

	if (r >= 0)
		return r;
	if (driver->state == STATE_AWAKE && r != -ETIMEDOUT &&
	    wire_wait(driver->wire, &ignored) == 0)
		run(driver, driver->model->chip->power_off, NULL, &ignored);
	wire_cut(driver->wire);
	enter(driver, STATE_UNKNOWN);
	return r;
}

static int restart(struct driver *driver, struct error *error)
{
	int r;

	enter(driver, STATE_UNKNOWN);
	r = wire_reset(driver->wire, error);
	if (r < 0)
		return r;
	enter(driver, STATE_AWAKE);
	r = run(driver, driver->model->chip->wake, NULL, error);
	return r < 0 ? r : run(driver, driver->model->init, NULL, error);
}

/* BUSY means nothing in deep sleep, so there is no wait. */
static int fall_asleep(struct driver *driver, struct error *error)
{
	int r = run(driver, driver->model->sleep, NULL, error);

	enter(driver, r < 0 ? STATE_UNKNOWN : STATE_ASLEEP);
	return r;
}

static int probe(struct driver *driver, struct error *error)
{
	int r = restart(driver, error);

	if (r == 0)
		r = run(driver, driver->model->chip->power_on, NULL, error);
	if (r == 0)
		r = run(driver, driver->model->chip->power_off, NULL, error);
	return r < 0 ? r : fall_asleep(driver, error);
}

int driver_probe(struct driver *driver, struct error *error)
{
	int r = -ENXIO;

	for (int tries = 0; tries < PROBE_TRIES && r == -ENXIO; tries++)
		r = conclude(driver, probe(driver, error));
	return r;
}

int driver_recover(struct driver *driver, struct error *error)
{
	wire_outwait(driver->wire);
	return driver_probe(driver, error);
}

int driver_sleep(struct driver *driver, struct error *error)
{
	if (driver->state == STATE_ASLEEP)
		return 0;
	if (driver->state == STATE_UNKNOWN)
		return driver_probe(driver, error);
	return conclude(driver, fall_asleep(driver, error));
}

static bool has_second_plane(const struct panel_model *model)
{
	return model->chip->family != FAMILY_PACKED;
}

static struct plane *pack_second_plane(const struct panel_model *model,
                                       const struct refresh *refresh)
{
	enum old_plane old = refresh->mode == MODE_PARTIAL ? OLD_PLANE_SHOWN : model->old_plane;

	if (model->palette->count > 2)
		return plane_pack_colour(model, refresh->next);
	if (old == OLD_PLANE_NEXT)
		return plane_pack(model, refresh->next);
	if (old == OLD_PLANE_SHOWN && refresh->shown)
		return plane_pack(model, refresh->shown);
	return plane_filled(model, old == OLD_PLANE_ZEROS ? 0x00 : 0xFF);
}

/* An UltraChip controller needs a reset between one kind of waveform and another. */
static bool partial_may_follow(const struct panel_model *model, enum mode mode)
{
	return model->partial && (mode == MODE_PARTIAL || model->chip->family == FAMILY_SOLOMON);
}

static int start_afresh(struct driver *driver, int celsius, struct error *error)
{
	const struct panel_model *model = driver->model;
	int r = restart(driver, error);

	if (r == 0 && model->cold && celsius != TEMPERATURE_UNKNOWN && celsius < model->cold_below)
		r = run(driver, model->cold, NULL, error);
	return r;
}

static bool is_small(struct rect area)
{
	return (size_t)area.width * area.height <= SMALL_AREA_BYTES;
}

static int rewrite_stale(struct driver *driver, struct error *error)
{
	struct ram_write write = { driver->held, driver->held, driver->stale };

	driver->stale = (struct rect){ 0 };
	return ram_write(driver->wire, driver->model, &write, error);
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

static int show(struct driver *driver, const struct refresh *refresh, bool *drove,
                struct error *error)
{
	const struct panel_model *model = driver->model;
	CLEANUP(freep) struct plane *picture = plane_pack(model, refresh->next);
	CLEANUP(freep) struct plane *second = NULL;
	struct work work = { .mode = refresh->mode };
	struct rect changes = { 0 };
	int r;

	if (has_second_plane(model))
		second = pack_second_plane(model, refresh);
	if (!picture || (has_second_plane(model) && !second))
		return error_no_memory(error);
	if (second && partial_may_follow(model, refresh->mode))
		changes = plane_changes(picture, second);

	work.planes = (struct ram_write){ picture, second, plane_area(picture) };
	if (refresh->mode == MODE_PARTIAL && driver->held &&
	    plane_changes(driver->held, second).height == 0)
		r = build_on_ram(driver, &work.planes, changes, error);
	else
		r = start_afresh(driver, refresh->celsius, error);
	if (r == 0)
		r = run(driver, panel_script(model, refresh->mode), &work, error);
	*drove = work.drove;
	if (r < 0 || !partial_may_follow(model, refresh->mode))
		return r;

	free(driver->held);
	driver->held = TAKE(picture);
	driver->stale = changes;
	return is_small(changes) ? 0 : rewrite_stale(driver, error);
}

static bool fits(const struct frame *frame, const struct panel_model *model)
{
	return frame->width == model->width && frame->height == model->height;
}

int driver_refresh(struct driver *driver, const struct refresh *refresh, bool *drove,
                   struct error *error)
{
	const struct panel_model *model = driver->model;

	*drove = false;
	if (!panel_script(model, refresh->mode))
		return error_set(error, EINVAL, "a %s has no %s refresh", model->name,
		                 mode_names[refresh->mode]);
	if (!refresh->shown && refresh->mode != MODE_FULL)
		return error_set(error, EINVAL, "glass of unknown content needs a full refresh");
	if (!fits(refresh->next, model) || (refresh->shown && !fits(refresh->shown, model)))
		return error_set(error, EINVAL, "a %s takes frames of %ux%u", model->name,
		                 model->width, model->height);
	return conclude(driver, show(driver, refresh, drove, error));
}

/* A data line that nothing drives reads as all zeros or all ones. */
static bool looks_undriven(const uint8_t *reply, size_t size)
{
	return (reply[0] == 0x00 || reply[0] == 0xFF) && reply[size - 1] == reply[0];
}

static int decode_temperature(enum thermometer thermometer, const uint8_t reply[2])
{
	if (thermometer == THERMOMETER_HALVES)
		return (int8_t)(reply[0] << 1) / 2;
	return (int8_t)reply[0];
}

static int read_thermometer(struct driver *driver, int *celsius, struct error *error)
{
	const struct chip *chip = driver->model->chip;
	bool solomon = chip->family == FAMILY_SOLOMON;
	size_t size = solomon && chip->thermometer == THERMOMETER_DEGREES ? 1 : 2;
	uint8_t reply[2] = { 0 }, status = 1;
	int r = wire_query(driver->wire, solomon ? 0x1B : 0x40, reply, size, error);

	if (r == 0)
		r = wire_wait(driver->wire, error);
	/* Around freezing a true reading looks undriven too; the status register never does. */
	if (r == 0 && looks_undriven(reply, size))
		r = wire_query(driver->wire, solomon ? 0x2F : 0x71, &status, 1, error);
	if (r < 0)
		return r;
	/* 7F is the register's reset value on Solomon controllers. */
	if (looks_undriven(&status, 1) || (solomon && reply[0] == 0x7F))
		return error_set(
			error, EOPNOTSUPP,
			"the panel's temperature cannot be read: no reply came back, as happens behind a level shifter. Point \"temperature\" at a hwmon file instead");
	*celsius = decode_temperature(chip->thermometer, reply);
	return 0;
}

int driver_read_temperature(struct driver *driver, int *celsius, struct error *error)
{
	const struct chip *chip = driver->model->chip;
	bool needs_power = chip->family != FAMILY_SOLOMON;
	int r, reading;

	if (chip->thermometer == THERMOMETER_NONE)
		return error_set(
			error, EOPNOTSUPP,
			"no way is known to read the temperature of a %s. Point \"temperature\" at a hwmon file instead",
			driver->model->name);

	r = driver->state == STATE_AWAKE ? 0 : restart(driver, error);
	if (r == 0)
		r = run(driver, needs_power ? "04; wait" : "18 80; 22 B1; 20; wait", NULL, error);
	if (r < 0)
		return conclude(driver, r);

	reading = read_thermometer(driver, celsius, error);
	if (reading < 0 && reading != -EOPNOTSUPP)
		return conclude(driver, reading);
	if (needs_power)
		r = run(driver, chip->power_off, NULL, error);
	return r < 0 ? conclude(driver, r) : reading;
}
