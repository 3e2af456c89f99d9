/* SPDX-License-Identifier: MIT */
/* UltraChip's controllers: two streamed planes of a bit a pixel; BUSY is low when busy. */
#include "panel/family/ultrachip.h"

#include <errno.h>

#define LOW(value) ((uint8_t)(value))
#define HIGH(value) ((uint8_t)((value) >> 8))

#define ULTRACHIP(chip_id, columns, rows)                                                          \
	.id = (chip_id), .family = &family_ultrachip, .max_hz = 10 * MHZ,                          \
	.ram_columns = (columns), .ram_rows = (rows), .power_on = "drive 04",                      \
	.power_off = "02; wait"

static const struct chip chips[] = {
	{ ULTRACHIP("UC8151", 160, 296), .thermometer = THERMOMETER_DEGREES },
	{ ULTRACHIP("UC8179", 800, 600), .wide_x = true, .traits = UC_POLARITY_IN_LOW_BITS },
	{ ULTRACHIP("UC8276", 400, 300), .wide_x = true },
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
	if (chip->wide_x)
		return WIRE_SEND(wire, error, UC_WINDOW, HIGH(left), LOW(left), HIGH(right),
		                 LOW(right), HIGH(top), LOW(top), HIGH(bottom), LOW(bottom), 1);
	return WIRE_SEND(wire, error, UC_WINDOW, LOW(left), LOW(right), HIGH(top), LOW(top),
	                 HIGH(bottom), LOW(bottom), 1);
}

/* If it may, the window closes before the refresh: scanning all the glass gives a cleaner picture.
 */
static int write_planes(struct wire *wire, const struct panel_model *model,
                        const struct ram_write *write, struct error *error)
{
	bool mono = !panel_has_colour(model);
	const struct plane *first = mono ? write->second : write->picture;
	const struct plane *second = mono ? write->picture : write->second;
	bool windowed = write->confine ||
	                (size_t)write->area.width * write->area.height < plane_size(write->picture);
	int r = windowed ? open_window(wire, model->chip, write->area, error) : 0;

	if (r == 0 && first)
		r = scripted_send_area(wire, UC_FIRST_PLANE, first, write->area, error);
	if (r == 0 && second)
		r = scripted_send_area(wire, UC_SECOND_PLANE, second, write->area, error);
	if (r == 0 && windowed && !write->confine)
		r = wire_send(wire, UC_WINDOW_OFF, NULL, 0, error);
	return r;
}

/* On black-and-white glass the picture is the second plane on the wire. */
static bool pack(const struct panel_model *model, const struct refresh *refresh, enum mode waveform,
                 struct planes *planes)
{
	if (!scripted_pack_bits(model, refresh, waveform, planes))
		return false;
	if (waveform == MODE_GREY)
		*planes = (struct planes){ .picture = planes->second, .second = planes->picture };
	return true;
}

bool ultrachip_forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size)
{
	(void)chip;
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

static int check(const struct panel_model *model, struct error *error)
{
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
	.check = check,
	SCRIPTED_OPERATIONS,
	.read_temperature = ultrachip_read_temperature,
	.forbids = ultrachip_forbids,
	.follow = ultrachip_follow,
	.pack = pack,
	.write = write_planes,
};
