/* SPDX-License-Identifier: MIT */
/* Resets, the waits on BUSY, and the guard that every command passes. */
#include "panel/wire.h"

#include <errno.h>
#include <string.h>

#include "common/log.h"
#include "common/parse.h"
#include "panel/family/family.h"

#define POWER_SETTLE (10 * MSEC)
#define RESET_SETTLE (10 * MSEC)
#define RESET_TIMEOUT SECOND
#define RESET_TRIES 5
/* BUSY may lag this far behind a command. */
#define BUSY_LAG MSEC
#define LOGGED_BYTES 16

struct wire {
	const struct panel_model *model;
	struct link *link;
	uint64_t busy_timeout;
	struct reset_timing reset;
	bool timed; /* the model's fixed waits stand in for BUSY */
	bool has_worked;
	bool busy_level;
	bool powered;
	bool identified; /* BUSY rested at the model's level after the last reset */
	enum link_chips chips;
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
			/* Short, because on some boards a low RES# also cuts the supply. */
			.reset = { .low = 2 * MSEC, .high = RESET_SETTLE, .pulses = 1 },
			.busy_level = chip_busy_level(model->chip),
		};
	return wire;
}

void wire_follow_wiring(struct wire *wire, const struct wiring *wiring)
{
	const bool own = wire->model->reset.pulses && !wiring->reset.low_limit;

	if (own || wiring->reset.pulses)
		wire->reset = own ? wire->model->reset : wiring->reset;
	wire->timed = wiring->timed && wire->model->timed.refresh;
}

void wire_note_success(struct wire *wire)
{
	wire->has_worked = true;
}

struct link *wire_link(struct wire *wire)
{
	return wire->model->chip->family->forbids ? NULL : wire->link;
}

static uint64_t now(const struct wire *wire)
{
	return wire->link->ops->now(wire->link);
}

static const char *level_name(bool level)
{
	return level ? "high" : "low";
}

static const char *timed_advice(const struct wire *wire)
{
	if (!wire->model->timed.refresh)
		return "";
	return ". Some of these boards have an unreliable BUSY: see \"busy-mode = timed\" in epdd.conf(5)";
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
	const uint64_t longest =
		MAX_OF(wire->model->waveform[MODE_FULL], wire->model->waveform[MODE_GREY]);
	struct error ignored;

	if (wire->timed)
		wire_pause(wire, wire->model->timed.refresh);
	else if (wire->model->chip->unseen_refresh)
		wire_pause(wire, wire->model->chip->unseen_refresh);
	else
		await_idle(wire, MIN_OF(longest + longest / 2, wire->busy_timeout), &ignored);
}

void wire_pause(struct wire *wire, uint64_t duration)
{
	wire->link->ops->pause(wire->link, duration);
}

/* Returns 1 if a busy computer stretched the pulse beyond what the board takes. */
static int pulse_reset(struct wire *wire, struct error *error)
{
	const uint64_t start = now(wire);
	int r = wire->link->ops->set_reset(wire->link, false, error);
	uint64_t lasted;

	wire->identified = false;
	if (r < 0)
		return r;
	wire_pause(wire, wire->reset.low);
	r = wire->link->ops->set_reset(wire->link, true, error);
	lasted = now(wire) - start;
	log_debug("%s: reset, low for %.1f ms", wire->model->name, (double)lasted / MSEC);
	return r < 0 ? r : wire->reset.low_limit && lasted > wire->reset.low_limit;
}

/* The watch on BUSY that follows the last pulse counts towards its high time. */
static uint64_t last_high(const struct wire *wire)
{
	const uint64_t high = wire->reset.high;

	if (wire->timed || high <= RESET_SETTLE)
		return high;
	return high - MIN_OF(wire->model->chip->family->idle_watch, high - RESET_SETTLE);
}

/* If every try is stretched, the check of BUSY decides whether the panel minded. */
static int send_pulses(struct wire *wire, struct error *error)
{
	unsigned left = wire->reset.pulses, repeats = 0;

	while (left > 0) {
		int r = pulse_reset(wire, error);

		if (r < 0)
			return r;
		if (r == 0 || ++repeats >= RESET_TRIES)
			left--;
		wire_pause(wire, left > 0 ? wire->reset.high : last_high(wire));
	}
	return 0;
}

static int wrong_idle_level(const struct wire *wire, struct error *error)
{
	if (wire->has_worked)
		return error_set(
			error, EPROTO,
			"BUSY stays %s after a reset, though this panel has worked before. Check the ribbon cable, the supply, and the wires of the \"busy\", \"reset\" and \"power\" lines",
			level_name(wire->busy_level));
	return error_set(
		error, EPROTO,
		"BUSY stays %s after a reset, but the %s of a %s rests %s: \"panel\" probably names the wrong model (see \"epdctl panels\"). If it is right, check the ribbon cable and the \"busy\", \"reset\" and \"power\" lines%s",
		level_name(wire->busy_level), wire->model->controller, wire->model->name,
		level_name(!wire->busy_level), timed_advice(wire));
}

/*
 * A controller of another family that is still busy with its reset shows the very level that ours
 * rests at, so the level must also last.
 */
static int check_idle_level(struct wire *wire, struct error *error)
{
	uint64_t timeout = MIN_OF(MAX_OF(RESET_TIMEOUT, wire->model->chip->family->reset_timeout),
	                          wire->busy_timeout);

	for (int tries = 0; tries < 2; tries++) {
		int r = await_idle(wire, timeout, error);

		if (r == -ETIMEDOUT)
			break;
		if (r < 0)
			return r;
		r = await_busy(wire, wire->model->chip->family->idle_watch, error);
		if (r < 0)
			return r == -ETIMEDOUT ? 0 : r;
	}
	return wrong_idle_level(wire, error);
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
	r = send_pulses(wire, error);
	if (r == 0 && wire->timed)
		wire_pause(wire, wire->model->timed.reset);
	else if (r == 0)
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

void wire_select(struct wire *wire, enum link_chips chips)
{
	if (!wire->model->chip->two_selects || chips == wire->chips)
		return;
	log_debug("%s: select %s", wire->model->name,
	          chips == LINK_CHIP_BOTH ? "both"
	          : chips == LINK_CHIP_1  ? "0"
	                                  : "1");
	wire->link->ops->select(wire->link, chips);
	wire->chips = chips;
}

/* In the notation of panel files, so that a line of the log can be pasted into one. */
static void log_command(const struct wire *wire, const char *verb, const uint8_t *data, size_t size)
{
	char text[3 * LOGGED_BYTES + 40] = "";

	if (!log_debug_is_on())
		return;
	for (size_t i = 0; i < MIN_OF(size, LOGGED_BYTES); i++)
		snprintf(text + 3 * i, 4, " %02X", data[i]);
	if (size > LOGGED_BYTES)
		snprintf(strchr(text, '\0'), 40, " ... (%zu bytes)", size);
	log_debug("%s: %02X%s%s", wire->model->name, wire->last_command, verb, text);
}

static int admit(struct wire *wire, uint8_t command, const uint8_t *data, size_t size,
                 struct error *error)
{
	const struct chip *chip = wire->model->chip;

	if (!chip->family->forbids || chip->family->forbids(chip, command, data, size))
		return error_set(error, EPERM,
		                 "refused to send command %02X, which could change a %s for good",
		                 command, wire->model->controller);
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

	if (r < 0)
		return r;
	log_command(wire, "", data, size);
	return wire->link->ops->send(wire->link, command, data, size, error);
}

int wire_query(struct wire *wire, uint8_t command, uint8_t *reply, size_t size, struct error *error)
{
	int r = admit(wire, command, NULL, 0, error);

	if (r == 0)
		r = wire->link->ops->query(wire->link, command, reply, size, error);
	if (r == 0)
		log_command(wire, " answers", reply, size);
	return r;
}

/* BUSY has been held since `start`, if at all. */
static int await_done(struct wire *wire, uint64_t start, struct error *error)
{
	char duration[32];
	int r = await_idle(wire, wire->busy_timeout, error);

	log_debug("%s: BUSY %s %.1f ms after command %02X", wire->model->name,
	          r == 0 ? "idle" : "not idle", (double)(now(wire) - start) / MSEC,
	          wire->last_command);
	if (r != -ETIMEDOUT)
		return r;
	return error_set(
		error, ETIMEDOUT,
		"BUSY is stuck %s, %s after command %02X. Check the ribbon cable%s; very cold glass may need a longer \"busy-timeout\"%s",
		level_name(wire->busy_level), format_duration(duration, wire->busy_timeout),
		wire->last_command,
		wire->has_worked ? " and the supply"
				 : ", the supply, and that \"busy\" and \"panel\" are right",
		timed_advice(wire));
}

int wire_wait(struct wire *wire, struct error *error)
{
	const uint64_t start = now(wire);

	wire_pause(wire, wire->timed ? wire->model->timed.command : BUSY_LAG);
	return wire->timed ? 0 : await_done(wire, start, error);
}

int wire_wait_for_work(struct wire *wire, uint64_t expected, uint64_t *took, struct error *error)
{
	/* If only BUSY is at fault the work goes on unseen, and a reset must not cut it short. */
	const uint64_t patience = MIN_OF(expected + expected / 4, wire->busy_timeout);
	const uint64_t start = now(wire);
	int r;

	if (wire->timed)
		return wire_wait(wire, error);
	r = await_busy(wire, patience, error);
	if (r == -ETIMEDOUT)
		return error_set(
			error, ENXIO,
			"the panel does not answer: BUSY never went %s after command %02X. Check that it is plugged in and powered%s%s",
			level_name(wire->busy_level), wire->last_command,
			wire->has_worked
				? ", and its ribbon cable; it has worked before"
				: ", and that \"spi\", \"cs\", \"dc\", \"busy\" and \"interface\" match the wiring",
			timed_advice(wire));
	if (r == 0)
		r = await_done(wire, start, error);
	if (r == 0)
		*took = now(wire) - start;
	else if (r != -ETIMEDOUT)
		wire_pause(wire, patience);
	return r;
}

int wire_wait_for_refresh(struct wire *wire, uint64_t expected, uint64_t *took, struct error *error)
{
	if (!wire->timed)
		return wire_wait_for_work(wire, expected, took, error);
	wire_pause(wire, wire->model->timed.refresh);
	return 0;
}
