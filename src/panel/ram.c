/* SPDX-License-Identifier: MIT */
#include "panel/ram.h"

#include "panel/chip.h"

#define LOW(value) ((uint8_t)(value))
#define HIGH(value) ((uint8_t)((value) >> 8))

enum {
	SSD_ENTRY_MODE = 0x11,
	SSD_PICTURE = 0x24,
	SSD_SECOND = 0x26,
	SSD_X_RANGE = 0x44,
	SSD_Y_RANGE = 0x45,
	SSD_X_COUNTER = 0x4E,
	SSD_Y_COUNTER = 0x4F,
	SSD_TO_SLAVE = 0x80, /* in no datasheet, but in every driver for cascaded glass */

	SSD_X_RISES = 1,
	SSD_Y_RISES = 2,

	UC_FIRST_PLANE = 0x10,
	UC_SECOND_PLANE = 0x13,
	UC_WINDOW = 0x90,
	UC_WINDOW_ON = 0x91,
	UC_WINDOW_OFF = 0x92,
};

/* An area of the planes, and the addresses at which one Solomon controller keeps it. */
struct window {
	struct rect area;
	uint8_t to; /* 0 or SSD_TO_SLAVE */
	uint8_t entry_mode;
	bool wide_x;
	unsigned x_first, x_last, y_first, y_last;
};

static int send_area(struct wire *wire, uint8_t command, const struct plane *plane,
                     struct rect area, struct error *error)
{
	CLEANUP(freep) struct plane *part = NULL;

	if (area.width == plane->row_size)
		return wire_send(wire, command, plane->bytes + (size_t)area.y * area.width,
		                 (size_t)area.width * area.height, error);
	part = plane_crop(plane, area);
	if (!part)
		return error_no_memory(error);
	return wire_send(wire, command, part->bytes, plane_size(part), error);
}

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

static int solomon_set_window(struct wire *wire, const struct window *w, struct error *error)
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
static int solomon_send_plane(struct wire *wire, const struct window *w, uint8_t command,
                              const struct plane *plane, struct error *error)
{
	const uint8_t x[] = { LOW(w->x_first), HIGH(w->x_first) };
	int r = wire_send(wire, w->to | SSD_X_COUNTER, x, w->wide_x ? 2 : 1, error);

	if (r < 0)
		return r;
	r = WIRE_SEND(wire, error, w->to | SSD_Y_COUNTER, LOW(w->y_first), HIGH(w->y_first));
	if (r < 0)
		return r;
	return send_area(wire, w->to | command, plane, w->area, error);
}

static int solomon_write(struct wire *wire, const struct window *window,
                         const struct ram_write *write, struct error *error)
{
	int r = solomon_set_window(wire, window, error);

	if (r == 0 && write->second)
		r = solomon_send_plane(wire, window, SSD_SECOND, write->second, error);
	if (r < 0)
		return r;
	return solomon_send_plane(wire, window, SSD_PICTURE, write->picture, error);
}

/*
 * Each controller drives half the columns, counted from its outer edge. Where the halves meet
 * inside a byte, both get that byte and show one nibble of it. The slave's addresses fall, which
 * also mirrors the bits of each byte, so it takes the rows' bytes unchanged.
 *
 * Nobody knows whether the slave also hears the master's addresses, so it is set up last.
 */
static int cascade_write(struct wire *wire, const struct panel_model *model,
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
		r = solomon_write(wire, &window, write, error);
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
	return solomon_write(wire, &window, write, error);
}

static int ultrachip_open_window(struct wire *wire, const struct chip *chip, struct rect area,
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

/* The window closes before the refresh, as scanning the whole glass gives a cleaner picture. */
static int ultrachip_write(struct wire *wire, const struct panel_model *model,
                           const struct ram_write *write, struct error *error)
{
	bool mono = model->palette->count == 2;
	const struct plane *first = mono ? write->second : write->picture;
	const struct plane *second = mono ? write->picture : write->second;
	bool windowed = (size_t)write->area.width * write->area.height < plane_size(write->picture);
	int r = windowed ? ultrachip_open_window(wire, model->chip, write->area, error) : 0;

	if (r == 0 && first)
		r = send_area(wire, UC_FIRST_PLANE, first, write->area, error);
	if (r == 0 && second)
		r = send_area(wire, UC_SECOND_PLANE, second, write->area, error);
	if (r == 0 && windowed)
		r = wire_send(wire, UC_WINDOW_OFF, NULL, 0, error);
	return r;
}

int ram_write(struct wire *wire, const struct panel_model *model, const struct ram_write *write,
              struct error *error)
{
	struct window window;

	if (write->area.height == 0)
		return 0;
	if (model->chip->family == FAMILY_PACKED)
		return send_area(wire, UC_FIRST_PLANE, write->picture, write->area, error);
	if (model->chip->family == FAMILY_ULTRACHIP)
		return ultrachip_write(wire, model, write, error);
	if (model->chip->cascade)
		return cascade_write(wire, model, write, error);
	window = window_for(model, write->area);
	return solomon_write(wire, &window, write, error);
}
