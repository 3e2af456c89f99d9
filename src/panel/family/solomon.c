/* SPDX-License-Identifier: MIT */
/* Solomon's SSD16xx and their likes: two addressed planes of a bit a pixel; BUSY high when busy. */
#include "panel/family/solomon.h"

#include <errno.h>

#include "common/parse.h"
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
	SSD_RAM_OPTIONS = 0x21,
	SSD_STEPS = 0x22,
	SSD_PICTURE = 0x24,
	SSD_SECOND = 0x26,
	SSD_READ_STATUS = 0x2F,
	SSD_TABLE = 0x32,
	SSD_X_RANGE = 0x44,
	SSD_Y_RANGE = 0x45,
	SSD_X_COUNTER = 0x4E,
	SSD_Y_COUNTER = 0x4F,
	SSD_TO_SLAVE = 0x80, /* in no datasheet, but in every driver for cascaded glass */

	SSD_X_RISES = 1,
	SSD_Y_RISES = 2,
	SSD_INNER_SENSOR = 0x80,
	SSD_SKIP_8_SOURCES = 0x80,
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

#define SOLOMON(chip_id, columns, rows, table)                                                     \
	.id = (chip_id), .family = &family_solomon, .ram_columns = (columns), .ram_rows = (rows),  \
	.table_size = (table), .power_on = "22 C0; drive 20"
#define NEWER(wake_script) .max_hz = 20 * MHZ, .wake = (wake_script), .power_off = "22 83; 20; wait"
/* No driver runs these faster, or gives the first generation a soft reset. */
#define OLDER .max_hz = 4 * MHZ, .power_off = "22 C3; 20; wait"
/* Waveshare waits for BUSY at once on the smaller controllers. It is held for about 2 ms. */
#define SOFT_RESET "12; pause 1; wait"
#define SLOW_SOFT_RESET "12; pause 10; wait"

/* Where no datasheet gave the size of the RAM, it is that of the largest glass. */
static const struct chip chips[] = {
	{ SOLOMON("IL3829", 200, 300, 30), OLDER, .hides_old_plane = true },
	{ SOLOMON("IL3895", 128, 250, 30), OLDER, .hides_old_plane = true },
	{ SOLOMON("SSD1608", 240, 320, 30), OLDER, .hides_old_plane = true },
	/* Pimoroni calls it an SSD1608, but it has two planes and a stored waveform. */
	{ SOLOMON("SSD1608-Inky", 136, 250, 30), OLDER, .name = "SSD1608", .wake = SOFT_RESET },
	{ SOLOMON("SSD1675", 160, 296, 70), OLDER, .wake = SOFT_RESET },
	{ SOLOMON("SSD1675-wHAT", 400, 300, 70), OLDER, .name = "SSD1675-like controller",
	  .wake = SOFT_RESET, .traits = SOLOMON_RED_WAVEFORM },
	{ SOLOMON("SSD1677", 960, 680, 105), NEWER(SLOW_SOFT_RESET), .wide_x = true },
	{ SOLOMON("SSD1677-HD", 960, 688, 105), NEWER(SLOW_SOFT_RESET), .name = "SSD1677",
	  .wide_x = true, .traits = SOLOMON_REWINDS },
	{ SOLOMON("SSD1680", 176, 296, 153), NEWER(SOFT_RESET), .thermometer = THERMOMETER_256THS,
	  .traits = SOLOMON_SKIPS_SOURCES },
	{ SOLOMON("SSD1681", 200, 200, 153), NEWER(SOFT_RESET) },
	{ SOLOMON("SSD1683", 400, 300, 227), NEWER(SOFT_RESET), .thermometer = THERMOMETER_DEGREES,
	  .traits = SOLOMON_RED_WAVEFORM },
	{ SOLOMON("SSD1683-pair", 400, 300, 227), NEWER(SOFT_RESET), .name = "2x SSD1683",
	  .cascade = true, .thermometer = THERMOMETER_DEGREES, .traits = SOLOMON_RED_WAVEFORM },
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

/* In bytes. An init that skips eight sources brings the glass to column 0. */
static unsigned first_column(const struct panel_model *model, enum mode waveform)
{
	const struct script *init = panel_init_script(model, waveform);

	for (size_t i = 0; i < init->count; i++) {
		const struct step *step = &init->steps[i];

		if (step->command == SSD_RAM_OPTIONS && step->size > 1 &&
		    step->data[1] & SSD_SKIP_8_SOURCES)
			return 0;
	}
	return solomon_glass(model)->first_column / 8;
}

static struct window window_for(const struct panel_model *model, enum mode waveform,
                                struct rect area)
{
	const struct solomon_glass *glass = solomon_glass(model);
	const unsigned left = first_column(model, waveform) + area.x;
	struct window window = {
		.area = area,
		.entry_mode = SSD_X_RISES | SSD_Y_RISES,
		.wide_x = model->chip->wide_x,
		.x_first = left,
		.x_last = left + area.width - 1,
		.y_first = area.y,
		.y_last = area.y + area.height - 1,
	};

	if (window.wide_x) {
		window.x_first = window.x_first * 8;
		window.x_last = window.x_last * 8 + 7;
	}
	if (model->bottom_up != glass->gates_reversed) {
		window.entry_mode = SSD_X_RISES;
		window.y_first = panel_rows(model) - 1 - window.y_first;
		window.y_last = panel_rows(model) - 1 - window.y_last;
	}
	window.y_first += glass->first_row;
	window.y_last += glass->first_row;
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
		window = window_for(model, write->waveform, area);
		r = write_window(wire, &window, write, error);
		if (r < 0)
			return r;
	}
	if (end <= slave_start)
		return 0;

	area.x = MAX_OF(area.x, slave_start);
	area.width = end - area.x;
	window = window_for(model, write->waveform, area);
	window.to = SSD_TO_SLAVE;
	window.entry_mode &= SSD_Y_RISES;
	window.x_first = last_byte - window.x_first;
	window.x_last = last_byte - window.x_last;
	return write_window(wire, &window, write, error);
}

static int write_planes(struct wire *wire, const struct panel_model *model,
                        const struct ram_write *write, struct error *error)
{
	const struct window window = window_for(model, write->waveform, write->area);
	struct ram_write reachable = *write;

	if (model->chip->cascade)
		return write_cascade(wire, model, write, error);
	if (model->chip->hides_old_plane)
		reachable.second = NULL;
	return write_window(wire, &window, &reachable, error);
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

static struct solomon_glass *glass_of(struct panel_model *model)
{
	return model->family_settings;
}

static int set_first_column(struct panel_model *model, const char *value, struct error *error)
{
	const unsigned used = plane_row_size(model, 1) * 8, columns = model->chip->ram_columns;
	int r = parse_unsigned(value, 0, columns - MIN_OF(used, columns),
	                       &glass_of(model)->first_column, error);

	if (r == 0 && glass_of(model)->first_column % 8)
		return error_set(error, EINVAL, "it must be a multiple of 8");
	return r;
}

static int set_first_row(struct panel_model *model, const char *value, struct error *error)
{
	const unsigned rows = model->chip->ram_rows;

	return parse_unsigned(value, 0, rows - MIN_OF(panel_rows(model), rows),
	                      &glass_of(model)->first_row, error);
}

static int set_gates_reversed(struct panel_model *model, const char *value, struct error *error)
{
	return parse_bool(value, &glass_of(model)->gates_reversed, error);
}

static const struct family_key keys[] = {
	{ "first-column", set_first_column },
	{ "first-row", set_first_row },
	{ "gates-reversed", set_gates_reversed },
	{ 0 },
};

/* The rest of a short table would be whatever the register held. */
static int check_step(const struct panel_model *model, const struct step *step, struct error *error)
{
	if (step->command == SSD_TABLE && step->size < model->chip->table_size)
		return error_set(error, EINVAL, "the waveform has %zu bytes, but a %s needs %u",
		                 step->size, model->controller, model->chip->table_size);
	return 0;
}

static int check(const struct panel_model *model, struct error *error)
{
	if (model->chip->hides_old_plane && (panel_has_colour(model) || model->waveform[MODE_GREY]))
		return error_set(error, EINVAL, "a %s has one plane, so no colour and no greys",
		                 model->controller);
	if (model->chip->cascade && solomon_glass(model)->first_column)
		return error_set(error, EINVAL, "a pair of controllers takes no \"first-column\"");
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

	/* This also loads a stored waveform and its voltages, which only a reset undoes. */
	if (r == 0 && driver->model->scripts[SCRIPT_PARTIAL_INIT].given)
		driver_enter(driver, DRIVER_AWAKE);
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
	.keys = keys,
	.settings_size = sizeof(struct solomon_glass),
	.check = check,
	.check_step = check_step,
	.cold_modes = cold_modes,
	SCRIPTED_OPERATIONS,
	.read_temperature = read_temperature,
	.partial_follows_any = true,
	.forbids = forbids,
	.follow = follow,
	.pack = scripted_pack_bits,
	.write = write_planes,
};
