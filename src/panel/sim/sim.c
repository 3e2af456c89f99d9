/* SPDX-License-Identifier: MIT */
/* Pins, time, the glass and the framing of commands. The families interpret the commands. */
#include <stdarg.h>
#include <string.h>

#include "panel/link.h"
#include "panel/sim/core.h"

#define RESET_TIME (2 * MSEC)
#define ROOM_CELSIUS 22

static size_t ram_size(const struct sim *sim)
{
	return (size_t)sim->chip->ram_columns * sim->chip->ram_rows;
}

static unsigned ram_count(const struct sim *sim)
{
	if (sim->family->transfer)
		return 0;
	return sim->chip->cascade ? 2 : 1;
}

static struct sim *controller_new(const struct panel_model *model, enum sim_planes planes)
{
	const unsigned columns = panel_columns(model) / (model->chip->two_selects ? 2 : 1);
	CLEANUP(sim_freep) struct sim *sim = calloc(1, sizeof(*sim));

	if (!sim)
		return NULL;
	sim->model = model;
	sim->chip = model->chip;
	sim->family = sim_family_for(model->chip);
	sim->selected = true;
	sim->memory = calloc(1, sim->family->memory_size ? sim->family->memory_size(model) : 1);
	/* Where no command reaches the old plane, the controller must renew it by itself. */
	sim->planes = model->chip->hides_old_plane && planes == SIM_PLANES_KEEP ? SIM_PLANES_SWAP
	                                                                        : planes;
	sim->celsius = ROOM_CELSIUS;
	sim->powered = true;
	sim->glass = frame_new(columns, panel_rows(model), INK_WHITE);
	sim->target = frame_new(columns, panel_rows(model), INK_WHITE);
	if (!sim->glass || !sim->target || !sim->memory)
		return NULL;
	for (unsigned i = 0; i < ram_count(sim); i++) {
		sim->ram[i].picture = malloc(ram_size(sim));
		sim->ram[i].second = malloc(ram_size(sim));
		if (!sim->ram[i].picture || !sim->ram[i].second)
			return NULL;
	}
	sim_clear_registers(sim);
	sim_lose_ram(sim);
	return TAKE(sim);
}

struct sim *sim_new(const struct panel_model *model, enum sim_planes planes)
{
	CLEANUP(sim_freep) struct sim *sim = controller_new(model, planes);

	if (sim && model->chip->two_selects) {
		sim->twin = controller_new(model, planes);
		if (!sim->twin)
			return NULL;
	}
	return TAKE(sim);
}

void sim_free(struct sim *sim)
{
	while (sim) {
		struct sim *twin = sim->twin;

		for (size_t i = 0; i < ARRAY_SIZE(sim->ram); i++) {
			free(sim->ram[i].picture);
			free(sim->ram[i].second);
		}
		frame_unref(sim->glass);
		frame_unref(sim->target);
		free(sim->memory);
		free(sim);
		sim = twin;
	}
}

const struct panel_model *sim_model(const struct sim *sim)
{
	return sim->model;
}

void sim_report(struct sim *sim, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(sim->last_report.message, sizeof(sim->last_report.message), format, arguments);
	va_end(arguments);
	sim->reports++;
}

void sim_clear_registers(struct sim *sim)
{
	memset(&sim->state, 0, sizeof(sim->state));
	for (unsigned i = 0; i < ram_count(sim); i++)
		sim->ram[i].x = sim->ram[i].y = 0;
	sim->command = -1;
	if (sim->family->reset)
		sim->family->reset(sim);
}

void sim_lose_ram(struct sim *sim)
{
	for (unsigned i = 0; i < ram_count(sim); i++) {
		memset(sim->ram[i].picture, SIM_UNDEFINED, ram_size(sim));
		memset(sim->ram[i].second, SIM_UNDEFINED, ram_size(sim));
	}
}

void sim_hold_busy(struct sim *sim, uint64_t duration)
{
	sim->busy_until = sim->now + duration;
}

void sim_fall_asleep(struct sim *sim)
{
	if (sim->state.high_voltage)
		sim_report(sim, "deep sleep with the high voltage on");
	sim->state.asleep = true;
}

static bool is_busy(const struct sim *sim)
{
	return sim->now < sim->busy_until;
}

static bool is_refreshing(const struct sim *sim)
{
	return sim->running.mode != MODE_AUTO;
}

void sim_start_refresh(struct sim *sim, struct sim_refresh refresh)
{
	const uint64_t *times = sim->model->waveform;

	if (!refresh.uploaded && !times[refresh.mode])
		sim_report(sim, "this glass is not known to have a %s waveform",
		           waveform_name(refresh.mode));
	if (!refresh.duration)
		refresh.duration = times[refresh.mode] ? times[refresh.mode] : times[MODE_FULL];
	sim->running = refresh;
	sim_hold_busy(sim, refresh.duration);
}

/* Colour glass has an old plane only in the black-only partial refresh of some vendors. */
static void settle_planes(struct sim *sim)
{
	if (sim->chip->code_bits || sim->running.keeps_planes ||
	    (panel_has_colour(sim->model) && sim->running.mode != MODE_PARTIAL))
		return;
	for (unsigned i = 0; i < ram_count(sim); i++) {
		struct sim_ram *ram = &sim->ram[i];
		uint8_t *picture = ram->picture;

		if (sim->planes == SIM_PLANES_COPY) {
			memcpy(ram->second, picture, ram_size(sim));
		} else if (sim->planes == SIM_PLANES_SWAP) {
			ram->picture = ram->second;
			ram->second = picture;
		}
	}
}

static void advance(struct sim *sim, uint64_t now)
{
	sim->now = MAX_OF(sim->now, now);
	if (!is_refreshing(sim) || is_busy(sim))
		return;
	memcpy(sim->glass->inks, sim->target->inks, frame_size(sim->glass));
	settle_planes(sim);
	if (sim->running.powers_off)
		sim->state.high_voltage = false;
	sim->last = sim->running;
	sim->running.mode = MODE_AUTO;
	sim->refreshes++;
}

void sim_advance(struct sim *sim, uint64_t now)
{
	for (; sim; sim = sim->twin)
		advance(sim, now);
}

/* A refresh that is cut short leaves the glass half changed. */
static void interrupt(struct sim *sim, const char *cause, bool keeps_registers)
{
	if (is_refreshing(sim)) {
		sim_report(sim, "%s during a refresh", cause);
		for (size_t i = 0; i < frame_size(sim->glass); i += 2)
			sim->glass->inks[i] = sim->target->inks[i];
		memcpy(sim->target->inks, sim->glass->inks, frame_size(sim->glass));
	}
	sim->running.mode = MODE_AUTO;
	sim->busy_until = 0;
	sim->state.high_voltage = false;
	if (!keeps_registers)
		sim_clear_registers(sim);
}

void sim_set_reset(struct sim *sim, bool high)
{
	for (; sim && sim->in_reset == high; sim = sim->twin) {
		sim->in_reset = !high;
		if (high)
			sim_hold_busy(sim, RESET_TIME);
		else
			interrupt(sim, "reset", sim->gentle_resets && !sim->state.asleep);
	}
}

void sim_set_gentle_resets(struct sim *sim)
{
	for (; sim; sim = sim->twin)
		sim->gentle_resets = true;
}

void sim_set_power(struct sim *sim, bool on)
{
	for (; sim; sim = sim->twin) {
		if (sim->powered && !on) {
			interrupt(sim, "power cut", false);
			sim_lose_ram(sim);
		}
		sim->powered = on;
	}
}

void sim_set_temperature(struct sim *sim, int celsius)
{
	for (; sim; sim = sim->twin)
		sim->celsius = celsius;
}

void sim_select(struct sim *sim, unsigned chips)
{
	if (!sim->twin)
		return;
	sim->selected = chips & LINK_CHIP_1;
	sim->twin->selected = chips & LINK_CHIP_2;
}

static const char *why_deaf(const struct sim *sim)
{
	if (!sim->powered)
		return "unpowered";
	if (sim->in_reset)
		return "held in reset";
	if (sim->state.asleep)
		return "asleep";
	return is_refreshing(sim) ? "busy refreshing" : NULL;
}

static void take_command(struct sim *sim, uint8_t command)
{
	bool status_poll = command == sim->family->status_command;
	const char *deaf = why_deaf(sim);

	sim->command = -1;
	sim->data_count = 0;
	sim->dropping = deaf != NULL;
	if (deaf) {
		if (!status_poll || !is_refreshing(sim))
			sim_report(sim, "command %02X while %s", command, deaf);
		return;
	}
	/* Vendors' drivers get away with this during short work, so the command still counts. */
	if (is_busy(sim) && !status_poll)
		sim_report(sim, "command %02X while busy", command);
	sim->command = command;
	sim->family->command(sim);
}

static void take_data(struct sim *sim, uint8_t byte)
{
	size_t index = sim->data_count++;

	if (index < SIM_REGISTER_SIZE) {
		uint8_t *size = &sim->state.register_sizes[sim->command];

		sim->state.registers[sim->command][index] = byte;
		*size = (uint8_t)MAX_OF(*size, index + 1);
	}
	sim->family->data(sim, index, byte);
}

static void take_bytes(struct sim *sim, bool dc, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		if (!dc) {
			take_command(sim, bytes[i]);
		} else if (sim->command >= 0) {
			take_data(sim, bytes[i]);
		} else if (!sim->dropping) {
			sim_report(sim, "data without a command");
			sim->dropping = true;
		}
	}
}

void sim_write(struct sim *sim, bool dc, const uint8_t *bytes, size_t size)
{
	for (; sim; sim = sim->twin) {
		if (!sim->family->command)
			sim_report(sim, "8-bit commands to a controller that has none");
		else if (sim->selected)
			take_bytes(sim, dc, bytes, size);
	}
}

void sim_read(struct sim *sim, uint8_t *bytes, size_t size)
{
	if (!sim->selected)
		sim = sim->twin;
	for (size_t i = 0; i < size; i++)
		bytes[i] = sim->command < 0 ? 0 : sim->family->reply(sim, sim->data_count++);
}

void sim_transfer(struct sim *sim, const uint8_t *out, uint8_t *in, size_t size)
{
	if (sim->family->transfer && sim->powered && !sim->in_reset) {
		sim->family->transfer(sim, out, in, size);
		return;
	}
	if (in)
		memset(in, 0, size);
	sim_report(sim, "a transfer of words that this controller cannot hear");
}

static struct sim_status status_of(const struct sim *sim)
{
	const bool busy =
		is_busy(sim) || sim->in_reset || (sim->family->busy_in_sleep && sim->state.asleep);
	struct sim_status status = {
		.now = sim->now,
		.busy_level = sim->powered && busy == chip_busy_level(sim->chip),
		.busy_until = is_busy(sim) ? sim->busy_until : NEVER,
		.refreshing = is_refreshing(sim),
		.high_voltage = sim->state.high_voltage,
		.asleep = sim->state.asleep || !sim->powered,
		.refreshes = sim->refreshes,
		.last_mode = sim->last.mode == MODE_GREY ? MODE_FULL : sim->last.mode,
		.last_grey = sim->last.mode == MODE_GREY,
		.last_uploaded = sim->last.uploaded,
		.reports = sim->reports,
		.last_report = sim->last_report,
	};

	if (sim->family->amend_status)
		sim->family->amend_status(sim, &status);
	return status;
}

/* Two chips share BUSY, which either can hold. */
struct sim_status sim_status(const struct sim *sim)
{
	struct sim_status status = status_of(sim), twin;

	if (!sim->twin)
		return status;
	twin = status_of(sim->twin);
	if (twin.busy_level == chip_busy_level(sim->chip))
		status.busy_level = twin.busy_level;
	if (is_busy(sim->twin))
		status.busy_until = MAX_OF(sim->busy_until, sim->twin->busy_until);
	status.refreshing |= twin.refreshing;
	status.high_voltage |= twin.high_voltage;
	status.asleep &= twin.asleep;
	status.refreshes = MIN_OF(status.refreshes, twin.refreshes);
	if (twin.reports > status.reports)
		status.last_report = twin.last_report;
	status.reports += twin.reports;
	return status;
}

struct frame *sim_glass(const struct sim *sim)
{
	const unsigned back = (360 - sim->model->turn) % 360;
	CLEANUP(frame_unrefp) struct frame *whole = NULL;

	if (!sim->twin)
		return frame_rotate(sim->glass, back);
	whole = frame_new(panel_columns(sim->model), panel_rows(sim->model), INK_WHITE);
	if (!whole)
		return NULL;
	frame_paint(whole, sim->glass, 0, 0);
	frame_paint(whole, sim->twin->glass, sim->glass->width, 0);
	return frame_rotate(whole, back);
}

void sim_set_glass(struct sim *sim, const struct frame *picture)
{
	CLEANUP(frame_unrefp) struct frame *turned = frame_rotate(picture, sim->model->turn);

	if (!turned || turned->width != panel_columns(sim->model) ||
	    turned->height != panel_rows(sim->model))
		return;
	for (size_t left = 0; sim; left += sim->glass->width, sim = sim->twin) {
		const size_t width = sim->glass->width;

		for (size_t y = 0; y < turned->height; y++)
			memcpy(sim->glass->inks + y * width,
			       turned->inks + y * turned->width + left, width);
		memcpy(sim->target->inks, sim->glass->inks, frame_size(sim->glass));
	}
}
