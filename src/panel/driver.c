/* SPDX-License-Identifier: MIT */
/* What is the same for every family: checking requests, and leaving a panel safe after a failure.
 */
#include "panel/driver.h"

#include <errno.h>

#include "common/log.h"
#include "panel/family/family.h"

static const struct family *family_of(const struct driver *driver)
{
	return driver->model->chip->family;
}

struct driver *driver_new(const struct panel_model *model, struct link *link, uint64_t busy_timeout)
{
	CLEANUP(driver_freep) struct driver *driver = calloc(1, sizeof(*driver));

	if (!driver)
		return NULL;
	driver->model = model;
	driver->busy_timeout = busy_timeout;
	driver->wire = wire_new(model, link, busy_timeout);
	driver->memory = calloc(1, MAX_OF(family_of(driver)->memory_size, 1));
	return driver->wire && driver->memory ? TAKE(driver) : NULL;
}

void driver_free(struct driver *driver)
{
	if (!driver)
		return;
	free(driver->held);
	free(driver->memory);
	free(driver->wire);
	free(driver);
}

void driver_configure(struct driver *driver, const struct driver_setup *setup)
{
	driver->setup = *setup;
	if (setup->wiring)
		wire_follow_wiring(driver->wire, setup->wiring);
	if (setup->has_worked)
		wire_note_success(driver->wire);
}

void driver_enter(struct driver *driver, enum driver_state state)
{
	driver->state = state;
	driver->last = MODE_AUTO;
	free(TAKE(driver->held));
}

/* Passes a result through. After a failure it tries every way to end the high voltage. */
static int conclude(struct driver *driver, int r)
{
	struct error ignored;

	if (r >= 0)
		return r;
	if (driver->state == DRIVER_AWAKE && r != -ETIMEDOUT &&
	    wire_wait(driver->wire, &ignored) == 0)
		family_of(driver)->power_off(driver, &ignored);
	wire_cut(driver->wire);
	driver_enter(driver, DRIVER_UNKNOWN);
	return r;
}

/* For operations that succeed only if the panel moves BUSY as its controller would. */
static int conclude_proof(struct driver *driver, int r)
{
	if (r >= 0) {
		driver->setup.has_worked = true;
		wire_note_success(driver->wire);
	}
	return conclude(driver, r);
}

int driver_probe(struct driver *driver, struct error *error)
{
	int r = -ENXIO;

	for (int tries = 0; tries < PROBE_TRIES && r == -ENXIO; tries++)
		r = conclude_proof(driver, family_of(driver)->probe(driver, error));
	return r;
}

int driver_recover(struct driver *driver, struct error *error)
{
	wire_outwait(driver->wire);
	return driver_probe(driver, error);
}

int driver_sleep(struct driver *driver, struct error *error)
{
	if (driver->state == DRIVER_ASLEEP)
		return 0;
	if (driver->state == DRIVER_UNKNOWN)
		return driver_probe(driver, error);
	return conclude(driver, family_of(driver)->sleep(driver, error));
}

static bool fits(const struct frame *frame, const struct panel_model *model)
{
	return frame->width == model->width && frame->height == model->height;
}

static int check_request(const struct panel_model *model, const struct refresh *refresh,
                         struct error *error)
{
	const unsigned mode = MODE_BIT(refresh->mode);

	if (!(model->modes & mode))
		return error_set(error, EINVAL, "a %s has no %s refresh", model->name,
		                 mode_names[refresh->mode]);
	if (!fits(refresh->next, model) || (refresh->shown && !fits(refresh->shown, model)))
		return error_set(error, EINVAL, "a %s takes frames of %ux%u", model->name,
		                 model->width, model->height);
	if (refresh->mode != MODE_FULL &&
	    !(panel_modes_for(model, refresh->shown, refresh->next) & mode))
		return error_set(error, EINVAL, "%s a full refresh",
		                 refresh->shown ? "greys need" : "glass of unknown content needs");
	return 0;
}

int driver_refresh(struct driver *driver, const struct refresh *refresh, bool *drove,
                   struct error *error)
{
	int r = check_request(driver->model, refresh, error);

	driver->drove = false;
	driver->busy = 0;
	if (r == 0) {
		log_debug("%s: %s refresh", driver->model->name, mode_names[refresh->mode]);
		r = conclude_proof(driver, family_of(driver)->refresh(driver, refresh, error));
	}
	*drove = driver->drove;
	return r;
}

uint64_t driver_busy_time(const struct driver *driver)
{
	return driver->busy;
}

int driver_read_temperature(struct driver *driver, int *celsius, struct error *error)
{
	int r;

	if (driver->model->chip->thermometer == THERMOMETER_NONE)
		return error_set(
			error, EOPNOTSUPP,
			"no way is known to read the temperature of a %s. Point \"temperature\" at a hwmon file instead",
			driver->model->name);
	r = family_of(driver)->read_temperature(driver, celsius, error);
	return r == -EOPNOTSUPP ? r : conclude(driver, r);
}
