/* SPDX-License-Identifier: MIT */
/* Controllers that take UltraChip's commands, but one plane of ink codes. */
#include "panel/family/packed.h"

#include <errno.h>
#include <string.h>

#include "common/parse.h"
#include "panel/family/ultrachip.h"

#define FIRST_SOURCE_AND_GATE 0x65

#define ANY_PACKED(chip_id, bits, columns, rows)                                                   \
	.id = (chip_id), .family = &family_packed, .max_hz = 10 * MHZ, .code_bits = (bits),        \
	.ram_columns = (columns), .ram_rows = (rows)
#define PACKED(...) ANY_PACKED(__VA_ARGS__), .wide_x = true, .power_on = "drive 04"
#define NEWER .wake = "pause 30", .power_off = "02 00; wait"

/* In the palettes' order: black, white, red, yellow, green, blue, orange. */
#define ACEP_CODES .codes = { 0, 1, 4, 5, 2, 3, 6 }
#define FOUR_INK_CODES .codes = { 0, 1, 3, 2 }
#define FOUR_INK .name = "four-ink controller", FOUR_INK_CODES
#define SPECTRA .name = "Spectra 6 controller", .codes = { 0, 1, 3, 2, 6, 5 }

static const struct chip chips[] = {
	{ PACKED("UC8159", 4, 640, 480), .codes = { 0, 3, 4 }, .thermometer = THERMOMETER_HALVES,
	  .power_off = "02; wait" },
	/* After 02 Waveshare waits for BUSY to fall, GxEPD2 and Inky for it to rise. A pause suits
	   both. */
	{ PACKED("UC8159-ACeP", 4, 640, 480), .name = "UC8159", ACEP_CODES, .wake = "pause 30",
	  .power_off = "02; pause 500" },
	/* No datasheet gave the RAM sizes from here on: they are those of the largest glass. */
	{ PACKED("JD79660", 2, 200, 200), FOUR_INK_CODES, NEWER },
	{ PACKED("JD79661", 2, 400, 300), FOUR_INK_CODES, NEWER },
	{ PACKED("JD79667", 2, 184, 384), FOUR_INK_CODES, NEWER },
	{ PACKED("JD79668", 2, 400, 300), FOUR_INK_CODES, NEWER },
	{ PACKED("SSD2677", 2, 960, 680), FOUR_INK_CODES, NEWER },
	/* Their makers do not name these. */
	{ PACKED("four-ink", 2, 960, 640), FOUR_INK, NEWER },
	{ PACKED("four-ink-pair", 2, 680, 480), FOUR_INK, NEWER, .two_selects = true },
	{ PACKED("four-ink-cascade", 2, 396, 272), FOUR_INK, .cascade = true, .wake = "pause 200",
	  .power_off = "A2 00; 02 00; wait" },
	/* Waveshare sends 68 01 before every power-on, and 68 00 before the power goes off. */
	{ ANY_PACKED("four-ink-small", 2, 168, 296), FOUR_INK, .wake = "pause 30",
	  .power_on = "68 01; drive 04", .power_off = "68 00; 02 00; wait" },
	{ PACKED("ACeP", 4, 800, 480), .name = "ACeP controller", ACEP_CODES, NEWER },
	{ PACKED("Spectra6", 4, 800, 600), SPECTRA, NEWER },
	{ PACKED("Spectra6-pair", 4, 600, 1600), SPECTRA, NEWER, .two_selects = true,
	  .traits = PACKED_TWO_ROWS_A_LINE },
	{ 0 },
};

static bool is_pair(const struct chip *chip)
{
	return chip->two_selects || chip->cascade;
}

/*
 * Which half row of the picture is the `sent`th on the wire. The left controller takes all of its
 * halves first. A cascade takes rows from the top and from the bottom in turn.
 */
static size_t half_row_for(const struct chip *chip, size_t rows, size_t sent)
{
	size_t row = sent % rows;

	if (chip->cascade)
		row = row % 2 ? rows - 1 - row / 2 : row / 2;
	return 2 * row + sent / rows;
}

/* Puts the half rows in that order. It works in place, as the largest plane is almost 1 MB. */
static bool sort_half_rows(const struct chip *chip, struct plane *plane)
{
	const size_t size = plane->row_size / 2, count = 2 * (size_t)plane->rows;
	CLEANUP(freep) bool *placed = calloc(count, sizeof(*placed));
	CLEANUP(freep) uint8_t *spare = malloc(size);

	if (!placed || !spare)
		return false;
	for (size_t first = 0; first < count; first++) {
		if (placed[first])
			continue;
		memcpy(spare, plane->bytes + first * size, size);
		for (size_t to = first, from; !placed[to]; to = from) {
			from = half_row_for(chip, plane->rows, to);
			memcpy(plane->bytes + to * size,
			       from == first ? spare : plane->bytes + from * size, size);
			placed[to] = true;
		}
	}
	return true;
}

static bool pack(const struct panel_model *model, const struct refresh *refresh, enum mode waveform,
                 struct planes *planes)
{
	const struct chip *chip = model->chip;

	(void)waveform;
	planes->picture = plane_pack(model, refresh->next, chip->code_bits, chip->codes);
	return planes->picture && (!is_pair(chip) || sort_half_rows(chip, planes->picture));
}

/* Has one controller of a pair hear what follows, or both. */
static int choose(struct wire *wire, const struct chip *chip, uint8_t side, struct error *error)
{
	static const enum link_chips selects[] = {
		[PACKED_BOTH] = LINK_CHIP_BOTH,
		[PACKED_LEFT] = LINK_CHIP_1,
		[PACKED_RIGHT] = LINK_CHIP_2,
	};

	if (chip->cascade)
		return wire_send(wire, PACKED_CHOOSE, &side, 1, error);
	wire_select(wire, selects[side]);
	return 0;
}

/* With no partial refresh, the area is always the whole plane. */
static int write_plane(struct wire *wire, const struct panel_model *model,
                       const struct ram_write *write, struct error *error)
{
	const uint8_t *bytes = write->picture->bytes;
	const size_t size = plane_size(write->picture);
	int r = 0;

	if (!is_pair(model->chip))
		return wire_send(wire, UC_FIRST_PLANE, bytes, size, error);
	for (size_t half = 0; r == 0 && half < 2; half++) {
		r = choose(wire, model->chip, half ? PACKED_RIGHT : PACKED_LEFT, error);
		if (r == 0)
			r = wire_send(wire, UC_FIRST_PLANE, bytes + half * size / 2, size / 2,
			              error);
	}
	return r < 0 ? r : choose(wire, model->chip, PACKED_BOTH, error);
}

static bool forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size)
{
	if (command == PACKED_CHOOSE && chip->cascade)
		return size != 1 || data[0] > PACKED_LEFT;
	/* Here it sets the first source and gate. A UC8159 would open its flash unless given 00. */
	if (command == FIRST_SOURCE_AND_GATE && chip->code_bits == 2 && size == 4)
		return data[0] != 0;
	/* No proven driver needs host waveforms (20..29) or the undocumented 90..92 on this glass.
	 */
	return (command >= 0x20 && command <= 0x29) || (command >= 0x90 && command <= 0x92) ||
	       ultrachip_forbids(chip, command, data, size);
}

/* On a cascade, a refresh or a power-off counts only while both controllers hear it. */
static enum effect follow(const struct chip *chip, struct chip_state *state, uint8_t command,
                          const uint8_t *data, size_t size)
{
	if (command == PACKED_CHOOSE && size > 0)
		state->memory = data[0];
	if (state->memory != PACKED_BOTH && (command == UC_REFRESH || command == UC_POWER_OFF))
		return EFFECT_OTHER;
	return ultrachip_follow(chip, state, command, data, size);
}

static int set_sources_reversed(struct panel_model *model, const char *value, struct error *error)
{
	struct packed_glass *glass = model->family_settings;

	return parse_bool(value, &glass->sources_reversed, error);
}

static const struct family_key keys[] = {
	{ "sources-reversed", set_sources_reversed },
	{ 0 },
};

static int check(const struct panel_model *model, struct error *error)
{
	if (model->waveform[MODE_PARTIAL] || model->waveform[MODE_GREY] || model->bottom_up)
		return error_set(error, EINVAL,
		                 "a %s has no partial refresh, no greys and no \"bottom-up\"",
		                 model->controller);
	if (is_pair(model->chip) &&
	    (model->row_size || panel_columns(model) * model->chip->code_bits % 16))
		return error_set(
			error, EINVAL,
			"a pair of controllers needs half rows of whole bytes, and no \"row-size\"");
	for (unsigned ink = 1; ink < model->palette->count; ink++)
		if (model->chip->codes[ink] == 0)
			return error_set(error, EINVAL, "a %s has no code for %s",
			                 model->controller, model->palette->inks[ink].name);
	return 0;
}

const struct family family_packed = {
	.name = "packed",
	.chips = chips,
	.idle_watch = UC_IDLE_WATCH,
	.keys = keys,
	.settings_size = sizeof(struct packed_glass),
	.check = check,
	SCRIPTED_OPERATIONS,
	.read_temperature = ultrachip_read_temperature,
	.forbids = forbids,
	.follow = follow,
	.pack = pack,
	.write = write_plane,
};
