/* SPDX-License-Identifier: MIT */
/* UltraChip's controllers: two streamed planes of a bit a pixel; BUSY is low when busy. */
#include "panel/family/ultrachip.h"

#include <errno.h>

#include "common/parse.h"

#define LOW(value) ((uint8_t)(value))
#define HIGH(value) ((uint8_t)((value) >> 8))

#define CHIP(chip_id, columns, rows)                                                               \
	.id = (chip_id), .family = &family_ultrachip, .max_hz = 10 * MHZ,                          \
	.ram_columns = (columns), .ram_rows = (rows), .power_on = "drive 04"
#define ULTRACHIP(chip_id, columns, rows)                                                          \
	CHIP(chip_id, columns, rows), .table_size = 42, .power_off = "02; wait"

static const struct chip chips[] = {
	{ ULTRACHIP("UC8151", 160, 296), .thermometer = THERMOMETER_DEGREES },
	{ ULTRACHIP("UC8175", 80, 160), .traits = UC_SMALL },
	{ ULTRACHIP("UC8176", 400, 300), .wide_x = true },
	{ ULTRACHIP("UC8179", 800, 600), .wide_x = true, .traits = UC_POLARITY_IN_LOW_BITS },
	{ ULTRACHIP("UC8253", 240, 480), .traits = UC_SEVEN_BYTE_GROUPS, .forgets_planes = true },
	{ ULTRACHIP("UC8276", 400, 300), .wide_x = true },
	{ ULTRACHIP("IL91874", 320, 300), .wide_x = true, .traits = UC_NO_WINDOW | UC_ODD_TABLES },
	/* BUSY stays low after its 02. */
	{ CHIP("IL0376F", 200, 300), .table_size = 15,
	  .traits = UC_NO_WINDOW | UC_ODD_TABLES | UC_TWO_BIT_PICTURE,
	  .power_off = "02; pause 100" },
	/* No datasheet gave its RAM size: this is half of the only glass. */
	{ ULTRACHIP("2xJD79686", 680, 480), .name = "2x JD79686", .wide_x = true,
	  .two_selects = true, .traits = UC_NO_WINDOW },
	{ 0 },
};

static int open_window(struct wire *wire, const struct chip *chip, struct rect area,
                       struct error *error)
{
	unsigned left = area.x * 8, right = (area.x + area.width) * 8 - 1;
	unsigned top = area.y, bottom = area.y + area.height - 1;
	int r = wire_send(wire, UC_WINDOW_ON, NULL, 0, error);

	if (r < 0)
		return r;
	if (chip->traits & UC_SMALL)
		return WIRE_SEND(wire, error, UC_WINDOW, LOW(left), LOW(right), LOW(top),
		                 LOW(bottom), 0);
	if (chip->wide_x)
		return WIRE_SEND(wire, error, UC_WINDOW, HIGH(left), LOW(left), HIGH(right),
		                 LOW(right), HIGH(top), LOW(top), HIGH(bottom), LOW(bottom), 1);
	return WIRE_SEND(wire, error, UC_WINDOW, LOW(left), LOW(right), HIGH(top), LOW(top),
	                 HIGH(bottom), LOW(bottom), 1);
}

/* On black-and-white glass the picture is the second plane on the wire. */
static int send_planes(struct wire *wire, const struct panel_model *model,
                       const struct ram_write *write, struct rect area, struct error *error)
{
	bool mono = !panel_has_colour(model);
	const struct plane *first = mono ? write->second : write->picture;
	const struct plane *second = mono ? write->picture : write->second;
	int r = first ? scripted_send_area(wire, UC_FIRST_PLANE, first, area, error) : 0;

	if (model->chip->traits & UC_TWO_BIT_PICTURE)
		area = plane_area(second);
	if (r == 0 && second)
		r = scripted_send_area(wire, UC_SECOND_PLANE, second, area, error);
	return r;
}

/* The first chip takes the left half of every row, and the second the right. */
static int send_halves(struct wire *wire, const struct panel_model *model,
                       const struct ram_write *write, struct error *error)
{
	struct rect half = write->area;
	int r;

	half.width /= 2;
	wire_select(wire, LINK_CHIP_1);
	r = send_planes(wire, model, write, half, error);
	half.x = half.width;
	wire_select(wire, LINK_CHIP_2);
	if (r == 0)
		r = send_planes(wire, model, write, half, error);
	wire_select(wire, LINK_CHIP_BOTH);
	return r;
}

/* Unless the refresh must keep to it, the window closes once it is written. */
static int write_planes(struct wire *wire, const struct panel_model *model,
                        const struct ram_write *write, struct error *error)
{
	bool windowed = write->confine ||
	                (size_t)write->area.width * write->area.height < plane_size(write->picture);
	int r;

	if (model->chip->two_selects)
		return send_halves(wire, model, write, error);
	r = windowed ? open_window(wire, model->chip, write->area, error) : 0;
	if (r == 0)
		r = send_planes(wire, model, write, write->area, error);
	if (r == 0 && windowed && !write->confine)
		r = wire_send(wire, UC_WINDOW_OFF, NULL, 0, error);
	return r;
}

static void invert(struct plane *plane)
{
	const size_t size = plane_size(plane);

	for (size_t i = 0; i < size; i++)
		plane->bytes[i] ^= 0xFF;
}

static bool pack(const struct panel_model *model, const struct refresh *refresh, enum mode waveform,
                 struct planes *planes)
{
	static const uint8_t two_bits[PALETTE_MAX_INKS] = { 0, 3, 3 };

	if (!scripted_pack_bits(model, refresh, waveform, planes))
		return false;
	/* A grey's first bit goes to plane 10, which is the old one on this glass. */
	if (waveform == MODE_GREY)
		*planes = (struct planes){ .picture = planes->second, .second = planes->picture };
	if (model->chip->traits & UC_TWO_BIT_PICTURE) {
		free(planes->picture);
		planes->picture = plane_pack(model, refresh->next, 2, two_bits);
		if (!planes->picture)
			return false;
	}
	if (ultrachip_one_is_black(model, waveform)) {
		invert(planes->picture);
		if (!panel_has_colour(model))
			invert(planes->second);
	}
	return true;
}

bool ultrachip_forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size)
{
	/* On two-plane controllers that take four bytes, 65 only says where the picture starts. */
	if (command == 0x65 && !chip->code_bits && size == 4)
		return data[0] != 0;
	switch (command) {
	case 0x80: /* measure VCOM */
	case 0xA0: /* enter program mode */
	case 0xA1: /* burn */
	case 0xA2: /* read back */
		return true;
	case 0x65: /* anything but 00 connects the bus to the waveform flash, which can be erased */
		return size != 1 || data[0] != 0;
	default:
		return false;
	}
}

enum effect ultrachip_follow(const struct chip *chip, struct chip_state *state, uint8_t command,
                             const uint8_t *data, size_t size)
{
	const uint8_t first = size > 0 ? data[0] : 0;

	if (command == UC_POWER_ON || command == UC_POWER_OFF)
		state->high_voltage = command == UC_POWER_ON;
	if (command == UC_DEEP_SLEEP && first == 0xA5)
		state->asleep = true;
	/* Power on, refresh and power off in one; A7 then sleeps. */
	if (command == UC_AUTO_SEQUENCE && (first == 0xA5 || first == 0xA7)) {
		state->high_voltage = false;
		state->asleep = first == 0xA7;
		return EFFECT_REFRESH;
	}
	if (command == UC_FIRST_PLANE || (command == UC_SECOND_PLANE && !chip->code_bits))
		return EFFECT_PLANE;
	return command == UC_REFRESH ? EFFECT_REFRESH : EFFECT_OTHER;
}

/* The sensor needs the high voltage. */
int ultrachip_read_temperature(struct driver *driver, int *celsius, struct error *error)
{
	int r = scripted_wake(driver, error), reading;

	if (r == 0)
		r = wire_send(driver->wire, UC_POWER_ON, NULL, 0, error);
	if (r == 0)
		r = wire_wait(driver->wire, error);
	if (r < 0)
		return r;
	reading = scripted_read_thermometer(driver, UC_READ_TEMPERATURE, 2, UC_READ_STATUS, celsius,
	                                    error);
	if (reading < 0 && reading != -EOPNOTSUPP)
		return reading;
	r = scripted_power_off(driver, error);
	return r < 0 ? r : reading;
}

static int set_one_is_black(struct panel_model *model, const char *value, struct error *error)
{
	static const char *const words[] = { "no", "full", "full fast", NULL };
	static const unsigned modes[] = { 0, MODE_BIT(MODE_FULL),
		                          MODE_BIT(MODE_FULL) | MODE_BIT(MODE_FAST) };
	struct ultrachip_glass *glass = model->family_settings;
	int choice = parse_choice(value, words, error);

	if (choice < 0)
		return choice;
	glass->one_is_black = modes[choice];
	return 0;
}

static int set_scan_reversed(struct panel_model *model, const char *value, struct error *error)
{
	struct ultrachip_glass *glass = model->family_settings;

	return parse_bool(value, &glass->scan_reversed, error);
}

static const struct family_key keys[] = {
	{ "one-is-black", set_one_is_black },
	{ "scan-reversed", set_scan_reversed },
	{ 0 },
};

/* The rest of a short table would be whatever the register held. */
static int check_step(const struct panel_model *model, const struct step *step, struct error *error)
{
	if (step->command >= UC_FIRST_TABLE && step->command <= UC_LAST_TABLE &&
	    step->size < model->chip->table_size)
		return error_set(error, EINVAL, "table %02X has %zu bytes, but a %s needs %u",
		                 step->command, step->size, model->controller,
		                 model->chip->table_size);
	return 0;
}

static int check(const struct panel_model *model, struct error *error)
{
	const unsigned traits = model->chip->traits;

	if (traits & UC_NO_WINDOW && model->waveform[MODE_PARTIAL])
		return error_set(error, EINVAL, "epdd knows no partial refresh for a %s",
		                 model->controller);
	if (traits & UC_TWO_BIT_PICTURE && !panel_has_colour(model))
		return error_set(error, EINVAL, "a %s needs three inks", model->controller);
	if (traits & UC_SMALL && panel_has_colour(model))
		return error_set(error, EINVAL, "a %s drives only two inks", model->controller);
	if (model->chip->forgets_planes && model->partial_window)
		return error_set(error, EINVAL, "a %s takes no \"partial-window\"",
		                 model->controller);
	if (model->chip->two_selects && (panel_columns(model) % 16 || model->row_size))
		return error_set(
			error, EINVAL,
			"each of two chips needs rows of whole bytes, and no \"row-size\"");
	if (model->palette->count > 3)
		return error_set(error, EINVAL, "a %s drives at most three inks",
		                 model->controller);
	if (model->bottom_up)
		return error_set(error, EINVAL,
		                 "a %s takes its direction from command 00, not from \"bottom-up\"",
		                 model->controller);
	return 0;
}

const struct family family_ultrachip = {
	.name = "ultrachip",
	.chips = chips,
	.idle_watch = UC_IDLE_WATCH,
	.keys = keys,
	.settings_size = sizeof(struct ultrachip_glass),
	.check = check,
	.check_step = check_step,
	SCRIPTED_OPERATIONS,
	.read_temperature = ultrachip_read_temperature,
	.forbids = ultrachip_forbids,
	.follow = ultrachip_follow,
	.pack = pack,
	.write = write_planes,
};
