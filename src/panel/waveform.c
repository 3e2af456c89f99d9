/* SPDX-License-Identifier: MIT */
/*
 * Charge left in the film damages it over time, so drive towards black and towards white must
 * cancel: within every pixel for the fast waveform, and between a change and its reversal for the
 * partial one. The frame counts are those that GxEPD2 has proven on the GDEW0154T8.
 *
 * A table is seven groups of six bytes: four 2-bit levels, their four frame counts, and how often
 * the group runs. All five tables must keep the same timing.
 */
#include "panel/waveform.h"

#define GROUP_SIZE 6
#define PHASES_PER_GROUP 4
#define PIXEL_TABLE_SIZE 42
#define VCOM_TABLE_SIZE 44

enum level {
	LEVEL_GROUND,
	LEVEL_HIGH, /* on a pixel, towards black */
	LEVEL_LOW,
};

enum push {
	PUSH_NONE,
	PUSH_TO_NEW,
	PUSH_FROM_NEW,
	PUSH_CHANGED_TO_NEW,
	PUSH_HARD_TO_WHITE, /* VCOM swings the other way, which doubles the field */
	PUSH_HARD_TO_BLACK,
};

struct phase {
	enum push push;
	uint8_t frames; /* 0 ends a waveform */
};

static const struct phase fast_phases[] = {
	{ PUSH_FROM_NEW, 16 }, { PUSH_HARD_TO_WHITE, 40 }, { PUSH_HARD_TO_BLACK, 40 },
	{ PUSH_FROM_NEW, 20 }, { PUSH_TO_NEW, 36 },        { PUSH_NONE, 0 },
};

static const struct phase partial_phases[] = {
	{ PUSH_CHANGED_TO_NEW, 32 },
	{ PUSH_NONE, 1 },
	{ PUSH_NONE, 0 },
};

static const struct table {
	uint8_t command;
	bool vcom;
	uint8_t from, to;
} tables[] = {
	{ 0x20, .vcom = true },
	{ 0x21, .from = INK_WHITE, .to = INK_WHITE },
	{ 0x22, .from = INK_BLACK, .to = INK_WHITE },
	{ 0x23, .from = INK_WHITE, .to = INK_BLACK },
	{ 0x24, .from = INK_BLACK, .to = INK_BLACK },
};

static enum level level_for(const struct table *table, enum push push)
{
	bool to_black = table->to == INK_BLACK;

	if (push == PUSH_HARD_TO_WHITE)
		return table->vcom ? LEVEL_HIGH : LEVEL_LOW;
	if (push == PUSH_HARD_TO_BLACK)
		return table->vcom ? LEVEL_LOW : LEVEL_HIGH;
	if (table->vcom || push == PUSH_NONE)
		return LEVEL_GROUND;
	if (push == PUSH_CHANGED_TO_NEW && table->from == table->to)
		return LEVEL_GROUND;
	if (push == PUSH_FROM_NEW)
		return to_black ? LEVEL_LOW : LEVEL_HIGH;
	return to_black ? LEVEL_HIGH : LEVEL_LOW;
}

static void encode(const struct table *table, const struct phase *phases, uint8_t *bytes)
{
	for (size_t i = 0; phases[i].frames; i++) {
		uint8_t *group = bytes + i / PHASES_PER_GROUP * GROUP_SIZE;
		size_t slot = i % PHASES_PER_GROUP;

		group[0] |= (uint8_t)(level_for(table, phases[i].push) << (6 - 2 * slot));
		group[1 + slot] = phases[i].frames;
		group[GROUP_SIZE - 1] = 1;
	}
}

int waveform_upload(struct wire *wire, enum mode mode, struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		uint8_t bytes[VCOM_TABLE_SIZE] = { 0 };
		int r;

		encode(&tables[i], mode == MODE_FAST ? fast_phases : partial_phases, bytes);
		r = wire_send(wire, tables[i].command, bytes,
		              tables[i].vcom ? VCOM_TABLE_SIZE : PIXEL_TABLE_SIZE, error);
		if (r < 0)
			return r;
	}
	return 0;
}
