/* SPDX-License-Identifier: MIT */
/* Pins, time, the glass and the framing of commands. The families interpret the commands. */
#include <stdarg.h>
#include <string.h>

#include "panel/sim-core.h"

#define RESET_TIME (2 * MSEC)
#define ROOM_CELSIUS 22
#define UC_GET_STATUS 0x71

static size_t ram_size(const struct sim *sim)
{
	return (size_t)sim->chip->ram_columns * sim->chip->ram_rows;
}

static unsigned ram_count(const struct sim *sim)
{
	return sim->chip->cascade ? 2 : 1;
}

struct sim *sim_new(const struct panel_model *model, enum sim_planes planes)
{
	CLEANUP(sim_freep) struct sim *sim = calloc(1, sizeof(*sim));

	if (!sim)
		return NULL;
	sim->model = model;
	sim->chip = model->chip;
	sim->family = model->chip->family == FAMILY_SOLOMON ? &sim_solomon : &sim_ultrachip;
	sim->planes = planes;
	sim->celsius = ROOM_CELSIUS;
	sim->powered = true;
	sim->glass = frame_new(panel_columns(model), panel_rows(model), INK_WHITE);
	sim->target = frame_new(panel_columns(model), panel_rows(model), INK_WHITE);
	if (!sim->glass || !sim->target)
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

void sim_free(struct sim *sim)
{
	if (!sim)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(sim->ram); i++) {
		free(sim->ram[i].picture);
		free(sim->ram[i].second);
	}
	frame_unref(sim->glass);
	frame_unref(sim->target);
	free(sim);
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

bool sim_drive_run(const struct sim_outcomes *outcomes, const struct sim_ram *ram, size_t cell,
                   uint8_t *target, int step, unsigned count)
{
	const uint8_t *pictures = ram->picture + cell, *seconds = ram->second + cell;
	bool defined = true;

	for (unsigned i = 0; i < count; i++) {
		unsigned picture = pictures[i], second = outcomes->ignores_second ? 0 : seconds[i];
		uint8_t ink;

		if ((picture | second) == SIM_UNDEFINED) {
			defined = false;
			ink = (cell + i) % 3 ? INK_WHITE : INK_BLACK;
		} else {
			ink = outcomes->ink[second][picture];
		}
		if (ink != SIM_UNDRIVEN)
			target[(ptrdiff_t)i * step] = ink;
	}
	return defined;
}

void sim_start_refresh(struct sim *sim, struct sim_refresh refresh)
{
	const uint64_t *times = sim->model->waveform;

	if (!refresh.uploaded && !times[refresh.mode])
		sim_report(sim, "this glass is not known to have a %s waveform",
		           mode_names[refresh.mode]);
	if (!refresh.duration)
		refresh.duration = times[refresh.mode] ? times[refresh.mode] : times[MODE_FULL];
	sim->running = refresh;
	sim_hold_busy(sim, refresh.duration);
}

/* Only black-and-white glass has an old plane. */
static void settle_planes(struct sim *sim)
{
	if (sim->chip->family == FAMILY_PACKED || sim->model->palette->count > 2)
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

void sim_advance(struct sim *sim, uint64_t now)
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

/* A refresh that is cut short leaves the glass half changed. */
static void interrupt(struct sim *sim, const char *cause)
{
	if (is_refreshing(sim)) {
		sim_report(sim, "%s during a refresh", cause);
		for (size_t i = 0; i < frame_size(sim->glass); i += 2)
			sim->glass->inks[i] = sim->target->inks[i];
		memcpy(sim->target->inks, sim->glass->inks, frame_size(sim->glass));
	}
	sim->running.mode = MODE_AUTO;
	sim->busy_until = 0;
	sim_clear_registers(sim);
}

void sim_set_reset(struct sim *sim, bool high)
{
	if (sim->in_reset == !high)
		return;
	sim->in_reset = !high;
	if (high)
		sim_hold_busy(sim, RESET_TIME);
	else
		interrupt(sim, "reset");
}

void sim_set_power(struct sim *sim, bool on)
{
	if (sim->powered && !on) {
		interrupt(sim, "power cut");
		sim_lose_ram(sim);
	}
	sim->powered = on;
}

void sim_set_temperature(struct sim *sim, int celsius)
{
	sim->celsius = celsius;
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
	bool status_poll = sim->chip->family != FAMILY_SOLOMON && command == UC_GET_STATUS;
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

void sim_write(struct sim *sim, bool dc, const uint8_t *bytes, size_t size)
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

void sim_read(struct sim *sim, uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		bytes[i] = sim->command < 0 ? 0 : sim->family->reply(sim, sim->data_count++);
}

struct sim_status sim_status(const struct sim *sim)
{
	bool solomon = sim->chip->family == FAMILY_SOLOMON;
	/* A Solomon controller holds BUSY throughout deep sleep. */
	bool busy = is_busy(sim) || sim->in_reset || (solomon && sim->state.asleep);

	return (struct sim_status){
		.now = sim->now,
		.busy_level = sim->powered && busy == solomon,
		.busy_until = is_busy(sim) ? sim->busy_until : NEVER,
		.refreshing = is_refreshing(sim),
		.high_voltage = sim->state.high_voltage,
		.asleep = sim->state.asleep || !sim->powered,
		.refreshes = sim->refreshes,
		.last_mode = sim->last.mode,
		.last_uploaded = sim->last.uploaded,
		.reports = sim->reports,
		.last_report = sim->last_report,
	};
}

struct frame *sim_glass(const struct sim *sim)
{
	return frame_rotate(sim->glass, (360 - sim->model->turn) % 360);
}

void sim_set_glass(struct sim *sim, const struct frame *picture)
{
	CLEANUP(frame_unrefp) struct frame *turned = frame_rotate(picture, sim->model->turn);

	if (!turned || turned->width != sim->glass->width || turned->height != sim->glass->height)
		return;
	memcpy(sim->glass->inks, turned->inks, frame_size(turned));
	memcpy(sim->target->inks, turned->inks, frame_size(turned));
}
