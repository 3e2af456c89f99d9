/* SPDX-License-Identifier: MIT */
/* Controllers that take UltraChip's commands, but one plane of ink codes. */
#include <errno.h>

#include "panel/family/ultrachip.h"

#define PACKED(chip_id, bits, columns, rows)                                                       \
	.id = (chip_id), .family = &family_packed, .max_hz = 10 * MHZ, .code_bits = (bits),        \
	.ram_columns = (columns), .ram_rows = (rows), .wide_x = true, .power_on = "drive 04"
#define NEWER .wake = "pause 30", .power_off = "02 00; wait"

/* In the palettes' order: black, white, red, yellow, green, blue, orange. */
#define ACEP_CODES .codes = { 0, 1, 4, 5, 2, 3, 6 }
#define FOUR_INK_CODES .codes = { 0, 1, 3, 2 }

static const struct chip chips[] = {
	{ PACKED("UC8159", 4, 640, 480), .codes = { 0, 3, 4 }, .thermometer = THERMOMETER_HALVES,
	  .power_off = "02; wait" },
	/* After 02 Waveshare waits for BUSY to fall, GxEPD2 and Inky for it to rise. A pause suits
	   both. */
	{ PACKED("UC8159-ACeP", 4, 640, 480), .name = "UC8159", ACEP_CODES, .wake = "pause 30",
	  .power_off = "02; pause 500" },
	/* No datasheet gave the RAM sizes from here on: they are those of the largest glass. */
	{ PACKED("JD79661", 2, 400, 300), FOUR_INK_CODES, NEWER },
	{ PACKED("JD79668", 2, 400, 300), FOUR_INK_CODES, NEWER },
	/* Their makers do not name these. */
	{ PACKED("four-ink", 2, 400, 300), .name = "four-ink controller", FOUR_INK_CODES, NEWER },
	{ PACKED("ACeP", 4, 800, 480), .name = "ACeP controller", ACEP_CODES, NEWER },
	{ PACKED("Spectra6", 4, 800, 600), .name = "Spectra 6 controller",
	  .codes = { 0, 1, 3, 2, 6, 5 }, NEWER },
	{ 0 },
};

static bool pack(const struct panel_model *model, const struct refresh *refresh, enum mode waveform,
                 struct planes *planes)
{
	(void)waveform;
	planes->picture =
		plane_pack(model, refresh->next, model->chip->code_bits, model->chip->codes);
	return planes->picture != NULL;
}

/* With two chips, the first takes the left half of every row and the second the right. */
static int write_plane(struct wire *wire, const struct panel_model *model,
                       const struct ram_write *write, struct error *error)
{
	struct rect area = write->area;
	int r;

	if (!model->chip->two_selects)
		return scripted_send_area(wire, UC_FIRST_PLANE, write->picture, area, error);
	area.width /= 2;
	wire_select(wire, LINK_CHIP_1);
	r = scripted_send_area(wire, UC_FIRST_PLANE, write->picture, area, error);
	area.x = area.width;
	wire_select(wire, LINK_CHIP_2);
	if (r == 0)
		r = scripted_send_area(wire, UC_FIRST_PLANE, write->picture, area, error);
	wire_select(wire, LINK_CHIP_BOTH);
	return r;
}

/* No proven driver needs host waveforms (20..29) or the undocumented 90..92 on this glass. */
static bool forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size)
{
	return (command >= 0x20 && command <= 0x29) || (command >= 0x90 && command <= 0x92) ||
	       ultrachip_forbids(chip, command, data, size);
}

static int check(const struct panel_model *model, struct error *error)
{
	if (model->waveform[MODE_PARTIAL] || model->waveform[MODE_GREY] || model->bottom_up)
		return error_set(error, EINVAL,
		                 "a %s has no partial refresh, no greys and no \"bottom-up\"",
		                 model->controller);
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
	.check = check,
	SCRIPTED_OPERATIONS,
	.read_temperature = ultrachip_read_temperature,
	.forbids = forbids,
	.follow = ultrachip_follow,
	.pack = pack,
	.write = write_plane,
};
