/* SPDX-License-Identifier: MIT */
#include "panel/wire.h"

#include <errno.h>

#include "common/parse.h"
#include "panel/chip.h"

#define POWER_SETTLE (10 * MSEC)
/* Short, because on older Waveshare boards a low RES# also cuts the supply. */
#define RESET_PULSE (2 * MSEC)
#define RESET_SETTLE (10 * MSEC)
#define RESET_TIMEOUT SECOND
/* BUSY may lag this far behind a command. */
#define BUSY_LAG MSEC

struct wire {
	const struct panel_model *model;
	struct link *link;
	uint64_t busy_timeout;
	bool busy_level;
	bool powered;
	bool identified; /* BUSY rested at the model's level after the last reset */
	uint8_t last_command;
};

struct wire *wire_new(const struct panel_model *model, struct link *link, uint64_t busy_timeout)
{
	struct wire *wire = malloc(sizeof(*wire));

	if (wire)
		*wire = (struct wire){
			.model = model,
			.link = link,
			.busy_timeout = busy_timeout,
			.busy_level = chip_busy_level(model->chip),
		};
	return wire;
}

static const char *level_name(bool level)
{
	return level ? "high" : "low";
}

static int await_busy(struct wire *wire, uint64_t timeout, struct error *error)
{
	return wire->link->ops->await_level(wire->link, wire->busy_level, timeout, error);
}

static int await_idle(struct wire *wire, uint64_t timeout, struct error *error)
{
	return wire->link->ops->await_level(wire->link, !wire->busy_level, timeout, error);
}

void wire_outwait(struct wire *wire)
{
	const uint64_t full = wire->model->waveform[MODE_FULL];
	struct error ignored;

	await_idle(wire, MIN_OF(full + full / 2, wire->busy_timeout), &ignored);
}

void wire_pause(struct wire *wire, uint64_t duration)
{
	wire->link->ops->pause(wire->link, duration);
}

static int pulse_reset(struct wire *wire, struct error *error)
{
	int r = wire->link->ops->set_reset(wire->link, false, error);

	wire->identified = false;
	if (r < 0)
		return r;
	wire_pause(wire, RESET_PULSE);
	return wire->link->ops->set_reset(wire->link, true, error);
}

/*
 * A controller of the other family that is still busy with its reset shows the very level that
 * ours rests at, so the level must also last. The watch is longer where a mistake costs more:
 * UltraChip's frame-rate command, 30, burns waveforms on a Solomon controller.
 */
static int check_idle_level(struct wire *wire, struct error *error)
{
	uint64_t timeout = MIN_OF(RESET_TIMEOUT, wire->busy_timeout);
	uint64_t watch = wire->model->chip->family == FAMILY_SOLOMON ? 3 * MSEC : 30 * MSEC;

	for (int tries = 0; tries < 2; tries++) {
		int r = await_idle(wire, timeout, error);

		if (r == -ETIMEDOUT)
			break;
		if (r < 0)
			return r;
		r = await_busy(wire, watch, error);
		if (r < 0)
			return r == -ETIMEDOUT ? 0 : r;
	}
	return error_set(
		error, EPROTO,
		"BUSY stays %s after a reset, but the %s of a %s rests %s: \"panel\" probably names the wrong model (see \"epdctl panels\"). If it is right, check the ribbon cable and the \"busy\", \"reset\" and \"power\" lines",
		level_name(wire->busy_level), wire->model->controller, wire->model->name,
		level_name(!wire->busy_level));
}

int wire_reset(struct wire *wire, struct error *error)
{
	int r;

	if (!wire->powered) {
		r = wire->link->ops->set_power(wire->link, true, error);
		if (r < 0)
			return r;
		wire_pause(wire, POWER_SETTLE);
		wire->powered = true;
	}
	r = pulse_reset(wire, error);
	if (r < 0)
		return r;
	wire_pause(wire, RESET_SETTLE);
	r = check_idle_level(wire, error);
	wire->identified = r == 0;
	return r;
}

void wire_cut(struct wire *wire)
{
	struct error ignored;

	pulse_reset(wire, &ignored);
	wire->link->ops->set_power(wire->link, false, &ignored);
	wire->powered = false;
}

static int admit(struct wire *wire, uint8_t command, const uint8_t *data, size_t size,
                 struct error *error)
{
	if (chip_forbids(wire->model->chip, command, data, size))
		return error_set(
			error, EPERM,
			"refused to send command %02X, which could change a %s for good; the table row for %s is wrong",
			command, wire->model->controller, wire->model->name);
	if (!wire->identified)
		return error_set(error, EPERM,
		                 "refused to send command %02X to a controller of unknown family",
		                 command);
	if (wire->model->command_gap)
		wire_pause(wire, wire->model->command_gap);
	wire->last_command = command;
	return 0;
}

int wire_send(struct wire *wire, uint8_t command, const uint8_t *data, size_t size,
              struct error *error)
{
	int r = admit(wire, command, data, size, error);

	return r < 0 ? r : wire->link->ops->send(wire->link, command, data, size, error);
}

int wire_query(struct wire *wire, uint8_t command, uint8_t *reply, size_t size, struct error *error)
{
	int r = admit(wire, command, NULL, 0, error);

	return r < 0 ? r : wire->link->ops->query(wire->link, command, reply, size, error);
}

static int await_done(struct wire *wire, struct error *error)
{
	char duration[32];
	int r = await_idle(wire, wire->busy_timeout, error);

	if (r != -ETIMEDOUT)
		return r;
	return error_set(
		error, ETIMEDOUT,
		"BUSY is stuck %s, %s after command %02X. Check the ribbon cable, the supply, and that \"busy\" and \"panel\" are right; very cold glass may need a longer \"busy-timeout\"",
		level_name(wire->busy_level), format_duration(duration, wire->busy_timeout),
		wire->last_command);
}

int wire_wait(struct wire *wire, struct error *error)
{
	wire_pause(wire, BUSY_LAG);
	return await_done(wire, error);
}

int wire_wait_for_work(struct wire *wire, uint64_t expected, struct error *error)
{
	/* If only BUSY is at fault the work goes on unseen, and a reset must not cut it short. */
	uint64_t patience = MIN_OF(expected + expected / 4, wire->busy_timeout);
	int r = await_busy(wire, patience, error);

	if (r == -ETIMEDOUT)
		return error_set(
			error, ENXIO,
			"the panel does not answer: BUSY never went %s after command %02X. Check that it is plugged in and powered, and that \"spi\", \"dc\", \"busy\" and \"interface\" match the wiring",
			level_name(wire->busy_level), wire->last_command);
	if (r == 0)
		r = await_done(wire, error);
	if (r < 0 && r != -ETIMEDOUT)
		wire_pause(wire, patience);
	return r;
}
