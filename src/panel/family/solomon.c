/* SPDX-License-Identifier: MIT */
/* Solomon's SSD16xx and their likes: two addressed planes of a bit a pixel; BUSY high when busy. */
#include "panel/family/solomon.h"

#include <errno.h>

#include "panel/family/scripted.h"

#define LOW(value) ((uint8_t)(value))
#define HIGH(value) ((uint8_t)((value) >> 8))

enum {
	SSD_DEEP_SLEEP = 0x10,
	SSD_ENTRY_MODE = 0x11,
	SSD_SOFT_RESET = 0x12,
	SSD_SENSOR = 0x18,
	SSD_READ_TEMPERATURE = 0x1B,
	SSD_ACTIVATE = 0x20,
	SSD_STEPS = 0x22,
	SSD_PICTURE = 0x24,
	SSD_SECOND = 0x26,
	SSD_READ_STATUS = 0x2F,
	SSD_X_RANGE = 0x44,
	SSD_Y_RANGE = 0x45,
	SSD_X_COUNTER = 0x4E,
	SSD_Y_COUNTER = 0x4F,
	SSD_TO_SLAVE = 0x80, /* in no datasheet, but in every driver for cascaded glass */

	SSD_X_RISES = 1,
	SSD_Y_RISES = 2,
	SSD_INNER_SENSOR = 0x80,
};

/* The bits of SSD_STEPS, which are all set after a reset. */
enum {
	STEP_CLOCK_OFF = 0x01,
	STEP_ANALOG_OFF = 0x02,
	STEP_DISPLAY = 0x04,
	STEP_LOAD_WAVEFORM = 0x10,
	STEP_READ_SENSOR = 0x20,
	STEP_ANALOG_ON = 0x40,
	STEP_CLOCK_ON = 0x80,
};

#define SOLOMON(chip_id, columns, rows)                                                            \
	.id = (chip_id), .family = &family_solomon, .max_hz = 20 * MHZ, .ram_columns = (columns),  \
	.ram_rows = (rows), .wake = "12; pause 10; wait", .power_on = "22 C0; drive 20",           \
	.power_off = "22 83; 20; wait"

static const struct chip chips[] = {
	{ SOLOMON("SSD1677", 960, 680), .wide_x = true },
	{ SOLOMON("SSD1680", 176, 296), .thermometer = THERMOMETER_256THS,
	  .traits = SOLOMON_SKIPS_SOURCES },
	{ SOLOMON("SSD1681", 200, 200) },
	{ SOLOMON("SSD1683", 400, 300), .thermometer = THERMOMETER_DEGREES,
	  .traits = SOLOMON_RED_WAVEFORM },
	{ SOLOMON("SSD1683-pair", 400, 300), .name = "2x SSD1683", .cascade = true,
	  .thermometer = THERMOMETER_DEGREES, .traits = SOLOMON_RED_WAVEFORM },
	{ 0 },
};

/* An area of the planes, and the addresses at which one Solomon controller keeps it. */
struct window {
	struct rect area;
	uint8_t to; /* 0 or SSD_TO_SLAVE */
	uint8_t entry_mode;
	bool wide_x;
	unsigned x_first, x_last, y_first, y_last;
};

static struct window window_for(const struct panel_model *model, struct rect area)
{
	struct window window = {
		.area = area,
		.entry_mode = SSD_X_RISES | SSD_Y_RISES,
		.wide_x = model->chip->wide_x,
		.x_first = area.x,
		.x_last = area.x + area.width - 1,
		.y_first = area.y,
		.y_last = area.y + area.height - 1,
	};

	if (window.wide_x) {
		window.x_first = window.x_first * 8;
		window.x_last = window.x_last * 8 + 7;
	}
	if (model->bottom_up) {
		window.entry_mode = SSD_X_RISES;
		window.y_first = panel_rows(model) - 1 - window.y_first;
		window.y_last = panel_rows(model) - 1 - window.y_last;
	}
	return window;
}

static int set_window(struct wire *wire, const struct window *w, struct error *error)
{
	int r = WIRE_SEND(wire, error, w->to | SSD_ENTRY_MODE, w->entry_mode);

	if (r < 0)
		return r;
	if (w->wide_x)
		r = WIRE_SEND(wire, error, w->to | SSD_X_RANGE, LOW(w->x_first), HIGH(w->x_first),
		              LOW(w->x_last), HIGH(w->x_last));
	else
		r = WIRE_SEND(wire, error, w->to | SSD_X_RANGE, LOW(w->x_first), LOW(w->x_last));
	if (r < 0)
		return r;
	return WIRE_SEND(wire, error, w->to | SSD_Y_RANGE, LOW(w->y_first), HIGH(w->y_first),
	                 LOW(w->y_last), HIGH(w->y_last));
}

/* A plane's command does not rewind the address counters. */
static int send_plane(struct wire *wire, const struct window *w, uint8_t command,
                      const struct plane *plane, struct error *error)
{
	const uint8_t x[] = { LOW(w->x_first), HIGH(w->x_first) };
	int r = wire_send(wire, w->to | SSD_X_COUNTER, x, w->wide_x ? 2 : 1, error);

	if (r < 0)
		return r;
	r = WIRE_SEND(wire, error, w->to | SSD_Y_COUNTER, LOW(w->y_first), HIGH(w->y_first));
	if (r < 0)
		return r;
	return scripted_send_area(wire, w->to | command, plane, w->area, error);
}

static int write_window(struct wire *wire, const struct window *window,
                        const struct ram_write *write, struct error *error)
{
	int r = set_window(wire, window, error);

	if (r == 0 && write->second)
		r = send_plane(wire, window, SSD_SECOND, write->second, error);
	if (r < 0)
		return r;
	return send_plane(wire, window, SSD_PICTURE, write->picture, error);
}

/*
 * Each controller drives half the columns, counted from its outer edge. Where the halves meet
 * inside a byte, both get that byte and show one nibble of it. The slave's addresses fall, which
 * also mirrors the bits of each byte, so it takes the rows' bytes unchanged.
 *
 * Nobody knows whether the slave also hears the master's addresses, so it is set up last.
 */
static int write_cascade(struct wire *wire, const struct panel_model *model,
                         const struct ram_write *write, struct error *error)
{
	unsigned half = panel_columns(model) / 2, last_byte = write->picture->row_size - 1;
	unsigned master_end = (half + 7) / 8, slave_start = half / 8;
	unsigned end = write->area.x + write->area.width;
	struct rect area = write->area;
	struct window window;

	if (area.x < master_end) {
		int r;

		area.width = MIN_OF(end, master_end) - area.x;
		window = window_for(model, area);
		r = write_window(wire, &window, write, error);
		if (r < 0)
			return r;
	}
	if (end <= slave_start)
		return 0;

	area.x = MAX_OF(area.x, slave_start);
	area.width = end - area.x;
	window = window_for(model, area);
	window.to = SSD_TO_SLAVE;
	window.entry_mode &= SSD_Y_RISES;
	window.x_first = last_byte - window.x_first;
	window.x_last = last_byte - window.x_last;
	return write_window(wire, &window, write, error);
}

static int write_planes(struct wire *wire, const struct panel_model *model,
                        const struct ram_write *write, struct error *error)
{
	const struct window window = window_for(model, write->area);

	if (model->chip->cascade)
		return write_cascade(wire, model, write, error);
	return write_window(wire, &window, write, error);
}

static bool forbids(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size)
{
	(void)chip, (void)data, (void)size;
	switch (command & ~SSD_TO_SLAVE) {
	case 0x08: /* burn initial code */
	case 0x09: /* stage initial code */
	case 0x28: /* measure VCOM */
	case 0x29: /* how long to measure it */
	case 0x2A: /* burn VCOM */
	case 0x30: /* burn waveforms */
	case 0x36: /* burn options */
	case 0x38: /* stage the user id */
	case 0x39: /* programming voltage */
		return true;
	default:
		return false;
	}
}

/* The state's memory holds the steps that are switched off, so that zero is their reset value. */
static enum effect follow(const struct chip *chip, struct chip_state *state, uint8_t command,
                          const uint8_t *data, size_t size)
{
	const unsigned steps = ~state->memory, plain = command & ~(unsigned)SSD_TO_SLAVE;

	(void)chip;
	if (plain == SSD_PICTURE || plain == SSD_SECOND)
		return EFFECT_PLANE;
	if (command == SSD_SOFT_RESET) {
		state->memory = 0;
		return EFFECT_RESET;
	}
	if (command == SSD_STEPS && size > 0)
		state->memory = (uint8_t)~data[0];
	if (command == SSD_DEEP_SLEEP && size > 0 && data[0] & 3)
		state->asleep = true;
	if (command != SSD_ACTIVATE)
		return EFFECT_OTHER;
	state->high_voltage =
		(state->high_voltage || steps & STEP_ANALOG_ON) && !(steps & STEP_ANALOG_OFF);
	return steps & STEP_DISPLAY ? EFFECT_REFRESH : EFFECT_OTHER;
}

/* A waveform adapts if its refresh reads the sensor and loads the stored table that suits. */
static unsigned cold_modes(const struct panel_model *model)
{
	const unsigned both = STEP_READ_SENSOR | STEP_LOAD_WAVEFORM;
	unsigned modes = 0;

	for (enum mode mode = MODE_PARTIAL; mode < MODE_FULL; mode++) {
		const struct script *script = panel_script(model, mode);
		unsigned steps = 0;

		for (const struct step *step = script->steps;
		     script->count && step->kind != STEP_DRIVE; step++)
			if (step_sends(step) && step->command == SSD_STEPS && step->size > 0)
				steps = step->data[0];
		if ((steps & both) == both)
			modes |= MODE_BIT(mode);
	}
	return modes;
}

static int check(const struct panel_model *model, struct error *error)
{
	if (model->palette->count > 3)
		return error_set(error, EINVAL, "a %s drives at most three inks",
		                 model->controller);
	if (model->chip->cascade && panel_columns(model) % 8)
		return error_set(error, EINVAL, "a pair of controllers needs rows of whole bytes");
	if (model->partial_window)
		return error_set(
			error, EINVAL,
			"a %s refreshes all of its glass, so it cannot have \"partial-window\"",
			model->controller);
	return 0;
}

static int read_temperature(struct driver *driver, int *celsius, struct error *error)
{
	const size_t size = driver->model->chip->thermometer == THERMOMETER_DEGREES ? 1 : 2;
	struct wire *wire = driver->wire;
	int r = scripted_wake(driver, error);

	if (r == 0)
		r = WIRE_SEND(wire, error, SSD_SENSOR, SSD_INNER_SENSOR);
	if (r == 0)
		r = WIRE_SEND(wire, error, SSD_STEPS,
		              STEP_CLOCK_ON | STEP_READ_SENSOR | STEP_LOAD_WAVEFORM |
		                      STEP_CLOCK_OFF);
	if (r == 0)
		r = wire_send(wire, SSD_ACTIVATE, NULL, 0, error);
	if (r == 0)
		r = wire_wait(wire, error);
	if (r < 0)
		return r;
	return scripted_read_thermometer(driver, SSD_READ_TEMPERATURE, size, SSD_READ_STATUS,
	                                 celsius, error);
}

const struct family family_solomon = {
	.name = "solomon",
	.chips = chips,
	.busy_level = true,
	.idle_watch = 3 * MSEC,
	.check = check,
	.cold_modes = cold_modes,
	SCRIPTED_OPERATIONS,
	.read_temperature = read_temperature,
	.partial_follows_any = true,
	.forbids = forbids,
	.follow = follow,
	.pack = scripted_pack_bits,
	.write = write_planes,
};
