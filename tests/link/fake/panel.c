/* SPDX-License-Identifier: MIT */
/*
 * A simulated panel on the board's pins. Unless the board runs in real time, a period of BUSY is
 * cut short once the program has seen it, and a refresh lasts until then: so tests are quick, and
 * a loaded machine cannot make a program miss BUSY.
 */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "board.h"
#include "common/clock.h"
#include "panel/link.h"

/* What is left of a shortened period, so that the program still has to wait for its edge. */
#define SHORTENED_PERIOD (1 * MSEC)

struct line *panel_line(const struct panel *panel, enum line_role role)
{
	return panel->lines[role] == NO_LINE ? NULL : &panel->chip->lines[panel->lines[role]];
}

unsigned panel_selected_chips(const struct panel *panel)
{
	const struct line *first = panel_line(panel, LINE_CS),
			  *second = panel_line(panel, LINE_CS2);

	return (first && first->output && !first->level ? LINK_CHIP_1 : 0U) |
	       (second && second->output && !second->level ? LINK_CHIP_2 : 0U);
}

static bool is_stopped(const struct panel *panel)
{
	return panel->refreshing && (panel->held || (!board.real_time && !panel->seen));
}

static void advance_clock(struct panel *panel, uint64_t now, uint64_t skipped)
{
	uint64_t clock = panel->clock + (now - panel->updated) + skipped;

	if (is_stopped(panel))
		clock = MIN_OF(clock, panel->period_end - 1);
	else if (!board.real_time && panel->seen && panel->period_end != NEVER &&
	         clock + SHORTENED_PERIOD < panel->period_end)
		clock = panel->period_end - SHORTENED_PERIOD;
	panel->updated = now;
	panel->clock = clock;
	sim_advance(panel->sim, clock);
}

static void pass_pins(struct panel *panel)
{
	const struct line *power = panel_line(panel, LINE_POWER);
	const struct line *reset = panel_line(panel, LINE_RESET);
	bool powered = !panel->unplugged && (!power || power->level);
	bool reset_level = !reset || !reset->output || reset->level;

	if (powered != panel->powered) {
		sim_set_power(panel->sim, panel->powered = powered);
		if (!powered)
			panel->quiet_at_cut = panel->clock - panel->last_heard;
	}
	if (reset_level != panel->reset_level) {
		sim_set_reset(panel->sim, panel->reset_level = reset_level);
		panel->resets += reset_level;
		if (reset_level)
			panel->reset_low = panel->clock - panel->reset_fell;
		else
			panel->reset_fell = panel->clock;
	}
	if (panel_line(panel, LINE_CS) && !panel_selected_chips(panel))
		panel_deselect(panel);
	sim_set_temperature(panel->sim, panel->celsius);
}

static void follow_refreshes(struct panel *panel, const struct sim_status *status)
{
	if (status->refreshes != panel->refreshes) {
		panel->refreshes = status->refreshes;
		fprintf(panel->history, "%s %" PRIu64 " %" PRIu64 "\n",
		        mode_names[status->last_mode], panel->refresh_start, panel->updated);
		fflush(panel->history);
	}
	if (status->busy_until == panel->period_end)
		return;

	panel->period_end = status->busy_until;
	panel->refreshing = status->refreshing;
	panel->seen = false;
	panel->held = panel->refreshing && panel->holds > 0;
	panel->holds -= panel->held;
	if (panel->refreshing) {
		panel->refresh_start = panel->updated;
		panel->started++;
	}
}

static bool wire_level(const struct panel *panel, const struct sim_status *status)
{
	if (panel->unplugged)
		return panel_line(panel, LINE_BUSY)->pull_up;
	if (panel->busy_wire == BUSY_WIRE_SOUND)
		return status->busy_level;
	return panel->busy_wire == BUSY_WIRE_STUCK ? !panel->idle_level : panel->idle_level;
}

void panel_update(struct panel *panel)
{
	advance_clock(panel, clock_us(CLOCK_MONOTONIC), 0);
	pass_pins(panel);

	struct sim_status status = sim_status(panel->sim);
	bool level = wire_level(panel, &status);

	follow_refreshes(panel, &status);
	if (level != panel->busy_level)
		gpio_send_edge(panel_line(panel, LINE_BUSY), panel->busy_level = level);
}

void panels_update(void)
{
	for (size_t i = 0; i < board.panel_count; i++)
		panel_update(&board.panels[i]);
}

static bool is_wired_to(const struct panel *panel, const struct handle *handle)
{
	for (enum line_role role = 0; handle->line && role < LINE_COUNT; role++)
		if (panel_line(panel, role) == handle->line)
			return true;
	return panel->spi == handle->node;
}

int panels_skip_pause(struct handle *handle)
{
	int64_t pause = 0;

	if (board.real_time)
		return -EAGAIN;
	memcpy(&pause, handle->packet.payload, sizeof(pause));
	for (size_t i = 0; i < board.panel_count; i++) {
		struct panel *panel = &board.panels[i];

		if (!is_wired_to(panel, handle))
			continue;
		/* A program that sleeps through BUSY has no need to see it. */
		panel->seen = true;
		advance_clock(panel, panel->updated, (uint64_t)pause);
	}
	return 0;
}

uint64_t panel_deadline(const struct panel *panel)
{
	if (panel->period_end == NEVER || is_stopped(panel))
		return NEVER;
	return panel->updated + (panel->period_end - panel->clock);
}

bool panels_read_line(const struct line *line)
{
	for (size_t i = 0; i < board.panel_count; i++) {
		struct panel *panel = &board.panels[i];

		if (panel_line(panel, LINE_BUSY) == line) {
			panel->seen |= !(panel->no_dc && panel->refreshing);
			return panel->busy_level;
		}
	}
	return line->pull_up;
}

static void hear_bit(struct panel *panel, unsigned bit)
{
	panel->bits = panel->bits << 1 | bit;
	if (++panel->bit_count < 9)
		return;

	uint8_t byte = (uint8_t)panel->bits;

	sim_write(panel->sim, panel->bits & 0x100, &byte, 1);
	panel->bit_count = 0;
}

void panel_hear(struct panel *panel, const uint8_t *bytes, size_t size)
{
	const struct line *dc = panel_line(panel, LINE_DC);

	if (panel->unplugged)
		return;
	panel->last_heard = panel->clock;
	if (panel_line(panel, LINE_CS2))
		sim_select(panel->sim, panel_selected_chips(panel));
	if (dc) {
		panel->in_command |= !dc->level;
		sim_write(panel->sim, dc->level, bytes, size);
		panel->may_answer = !dc->level;
		return;
	}
	for (size_t i = 0; i < size * 8; i++)
		hear_bit(panel, bytes[i / 8] >> (7 - i % 8) & 1);
}

void panel_exchange(struct panel *panel, uint8_t *bytes, size_t size, bool reads)
{
	static uint8_t answer[FAKE_PAYLOAD_MAX];

	memset(answer, 0, size);
	if (!panel->unplugged)
		sim_transfer(panel->sim, bytes, reads ? answer : NULL, size);
	if (reads)
		memcpy(bytes, answer, size);
	/* Its refresh shows in a register, and not on BUSY. */
	panel->seen |= reads;
	panel->last_heard = panel->clock;
}

void panel_deselect(struct panel *panel)
{
	panel->bit_count = 0;
	panel->may_answer = panel->in_command = false;
}
