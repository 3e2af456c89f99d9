/* SPDX-License-Identifier: MIT */
/*
 * Drives an IT8951. A full refresh is GC16 on the whole glass, a fast one GC16 on the changed area,
 * and a partial one DU on that area. Every waveform starts from the controller's own record of the
 * glass, which outlasts sleep but not a reset. So the first refresh after a reset wipes the glass.
 */
#include "panel/family/it8951.h"

#include <errno.h>
#include <string.h>

#include "common/parse.h"
#include "panel/family/family.h"
#include "panel/family/it8951-identity.h"
#include "panel/family/it8951-words.h"

/* These three have the same numbers in every firmware, which A2 has not. */
enum waveform {
	WAVEFORM_INIT,
	WAVEFORM_DU,
	WAVEFORM_GC16,
};

#define INIT_TIME (2 * SECOND)
#define POLL_INTERVAL (5 * MSEC)
#define IDENTIFY_TIMEOUT (1500 * MSEC)
/* Four bits a pixel, the leftmost in the top bits of its word, not turned. */
#define LOAD_FORMAT 0x0120
#define WORD_PIXELS 4
/* Greg Meyer's driver rounds the areas of quick waveforms out to this many columns. */
#define AREA_STEP 8

struct memory {
	struct it8951_identity identity;
	unsigned packed_writes; /* how that register read once it was set */
	bool knows_glass;
};

static struct it8951_port port_of(struct driver *driver, struct error *error)
{
	return (struct it8951_port){ .link = wire_link(driver->wire),
		                     .timeout = driver->busy_timeout,
		                     .error = error };
}

static uint64_t now(const struct it8951_port *port)
{
	return port->link->ops->now(port->link);
}

static int reset_and_identify(struct driver *driver, struct it8951_port *port)
{
	struct memory *memory = driver->memory;
	unsigned words[IT8951_INFO_WORDS];

	*memory = (struct memory){ 0 };
	driver_enter(driver, DRIVER_UNKNOWN);
	port->status = wire_reset(driver->wire, port->error);
	it8951_send(port, IT8951_RUN, NULL, 0);
	it8951_send(port, IT8951_DEVICE_INFO, NULL, 0);
	it8951_read(port, words, ARRAY_SIZE(words));
	if (port->status < 0)
		return port->status;
	memory->identity = it8951_read_identity(words);
	if (MIN_OF(words[0], words[1]) == 0 || MAX_OF(words[0], words[1]) > FRAME_MAX_SIDE)
		return error_set(
			port->error, ENXIO,
			"no IT8951 answers. Check that the board is plugged in and has 5 V%s",
			driver->setup.has_worked
				? "; it has worked before"
				: ", that its switch is set to SPI, that MISO is wired, and that \"panel\", \"spi\" and \"cs\" are right");
	return 0;
}

static int set_vcom(const struct driver *driver, struct it8951_port *port)
{
	const unsigned wanted = driver->setup.vcom_millivolts;
	unsigned got;

	IT8951_SEND(port, IT8951_VCOM, IT8951_VCOM_SET, wanted);
	got = it8951_ask(port, IT8951_VCOM, IT8951_VCOM_GET);
	if (port->status < 0 || got == wanted)
		return port->status;
	return error_set(
		port->error, EIO,
		"VCOM was set to -%.3f V but reads back as -%.3f V, so the glass is left alone. Check the board's supply and its SPI wires",
		wanted / 1e3, got / 1e3);
}

static int restart(struct driver *driver, struct it8951_port *port)
{
	struct memory *memory = driver->memory;
	int r;

	if (driver->setup.vcom_millivolts == 0)
		return error_set(
			port->error, EINVAL,
			"a %s needs \"vcom\", the voltage that is printed on its flat cable",
			driver->model->name);
	r = reset_and_identify(driver, port);
	if (r == 0)
		r = it8951_check_panel(driver->model, &memory->identity, port->error);
	if (r < 0)
		return r;
	driver_enter(driver, DRIVER_AWAKE);
	IT8951_SEND(port, IT8951_WRITE_REGISTER, IT8951_LOAD_ADDRESS_HIGH,
	            memory->identity.address_high);
	IT8951_SEND(port, IT8951_WRITE_REGISTER, IT8951_LOAD_ADDRESS_LOW,
	            memory->identity.address_low);
	IT8951_SEND(port, IT8951_WRITE_REGISTER, IT8951_PACKED_WRITES, 1);
	memory->packed_writes = it8951_ask(port, IT8951_READ_REGISTER, IT8951_PACKED_WRITES);
	return set_vcom(driver, port);
}

/*
 * False for a board that has gone, or that a dip in its supply has restarted. VCOM alone would miss
 * one that starts with the very voltage that it is given.
 */
static bool keeps_settings(const struct driver *driver, struct it8951_port *port)
{
	const struct memory *memory = driver->memory;

	return it8951_ask(port, IT8951_VCOM, IT8951_VCOM_GET) == driver->setup.vcom_millivolts &&
	       it8951_ask(port, IT8951_READ_REGISTER, IT8951_PACKED_WRITES) ==
	               memory->packed_writes;
}

static int require_settings(const struct driver *driver, struct it8951_port *port)
{
	if (keeps_settings(driver, port) || port->status < 0)
		return port->status;
	return error_set(
		port->error, EIO,
		"the IT8951 has lost its settings or stopped answering, as happens when its supply dips. Check the 5 V supply and the cables");
}

static int wake(struct driver *driver, struct it8951_port *port)
{
	if (driver->state == DRIVER_UNKNOWN)
		return restart(driver, port);
	if (driver->state == DRIVER_ASLEEP)
		it8951_send(port, IT8951_RUN, NULL, 0);
	driver_enter(driver, DRIVER_AWAKE);
	return port->status;
}

/* Areas count columns as the controller does, from the right on mirrored glass. */
static struct rect changed_area(const struct panel_model *model, const struct refresh *refresh)
{
	const unsigned width = model->width;
	const struct rect changed = rect_around_changes(refresh->shown->inks, refresh->next->inks,
	                                                width, model->height);

	if (changed.height == 0)
		return (struct rect){ 0, 0, AREA_STEP, 1 };

	const unsigned from =
		it8951_glass_of(model)->mirrored ? width - changed.x - changed.width : changed.x;
	const unsigned x = from / AREA_STEP * AREA_STEP;
	const unsigned end = (from + changed.width + AREA_STEP - 1) / AREA_STEP * AREA_STEP;

	return (struct rect){ x, changed.y, MIN_OF(end, width) - x, changed.height };
}

/* Two pixels a byte, from inks that lie `step` apart. */
static void pack_levels(uint8_t *restrict bytes, size_t size, const uint8_t *inks, ptrdiff_t step)
{
	static const uint8_t levels[PALETTE_MAX_INKS] = { 0, 15, 1, 2,  3,  4,  5,  6,
		                                          7, 8,  9, 10, 11, 12, 13, 14 };

	for (ptrdiff_t i = 0; i < (ptrdiff_t)size; i++)
		bytes[i] = (uint8_t)(levels[inks[2 * i * step] % PALETTE_MAX_INKS] << 4 |
		                     levels[inks[(2 * i + 1) * step] % PALETTE_MAX_INKS]);
}

/* `size` bytes of the area's rows, from byte `offset` of them on. */
static void pack_part(const struct panel_model *model, const struct frame *frame, struct rect area,
                      size_t offset, uint8_t *bytes, size_t size)
{
	const bool mirrored = it8951_glass_of(model)->mirrored;
	const size_t row_size = area.width / 2;

	for (size_t done = 0, run; done < size; done += run) {
		const size_t row = (offset + done) / row_size, byte = (offset + done) % row_size;
		const size_t x = area.x + 2 * byte;

		run = MIN_OF(size - done, row_size - byte);
		pack_levels(bytes + done, run,
		            frame->inks + (area.y + row) * frame->width +
		                    (mirrored ? frame->width - 1 - x : x),
		            mirrored ? -1 : 1);
	}
}

/* Packs one transfer at a time, as a whole frame would take over a megabyte. NULL is white. */
static int load(const struct panel_model *model, struct it8951_port *port,
                const struct frame *frame, struct rect area)
{
	const size_t total = (size_t)area.width / 2 * area.height;
	const size_t room = (port->link->transfer_max - IT8951_PREAMBLE_SIZE) / 2 * 2;
	CLEANUP(freep) uint8_t *bytes = malloc(IT8951_PREAMBLE_SIZE + room);

	if (!bytes)
		return error_no_memory(port->error);
	IT8951_SEND(port, IT8951_LOAD_AREA, LOAD_FORMAT, area.x, area.y, area.width, area.height);
	for (size_t done = 0; port->status == 0 && done < total; done += room) {
		const size_t size = MIN_OF(room, total - done);

		if (frame)
			pack_part(model, frame, area, done, bytes + IT8951_PREAMBLE_SIZE, size);
		else
			memset(bytes + IT8951_PREAMBLE_SIZE, 0xFF, size);
		it8951_send_pixels(port, bytes, IT8951_PREAMBLE_SIZE + size);
	}
	it8951_send(port, IT8951_LOAD_END, NULL, 0);
	return port->status;
}

static bool is_refreshing(struct it8951_port *port)
{
	return it8951_ask(port, IT8951_READ_REGISTER, IT8951_ENGINES_BUSY) != 0;
}

/* A process that was kept off the processor may have missed all of it, which is no fault. */
static int await_start(struct driver *driver, struct it8951_port *port, uint64_t start,
                       uint64_t expected)
{
	for (uint64_t looked = start; !is_refreshing(port) && port->status == 0;) {
		const uint64_t time = now(port);

		if (time - looked > expected / 4)
			break;
		if (time - start > expected)
			return error_set(
				port->error, ENXIO,
				"the IT8951 did not start the refresh. Check its 5 V supply and the panel's flat cable");
		looked = time;
		wire_pause(driver->wire, POLL_INTERVAL);
	}
	return port->status;
}

/* HRDY says nothing about a refresh, so this polls, though not while the end is still far. */
static int await_end(struct driver *driver, struct it8951_port *port, uint64_t start,
                     uint64_t expected)
{
	char duration[32];

	wire_pause(driver->wire, expected * 3 / 4 - MIN_OF(now(port) - start, expected * 3 / 4));
	while (is_refreshing(port)) {
		if (now(port) - start > driver->busy_timeout)
			return error_set(
				port->error, ETIMEDOUT,
				"the IT8951 has not ended its refresh after %s. Check its 5 V supply and the panel's flat cable; very cold glass may need a longer \"busy-timeout\"",
				format_duration(duration, driver->busy_timeout));
		wire_pause(driver->wire, POLL_INTERVAL);
	}
	return port->status;
}

static int run_waveform(struct driver *driver, struct it8951_port *port, struct rect area,
                        enum waveform waveform, uint64_t expected)
{
	uint64_t start = now(port);
	int r;

	driver->drove = true;
	IT8951_SEND(port, IT8951_REFRESH_AREA, area.x, area.y, area.width, area.height, waveform);
	r = await_start(driver, port, start, expected);
	if (r == 0)
		r = await_end(driver, port, start, expected);
	if (r == 0)
		driver->busy = now(port) - start;
	else if (r != -ETIMEDOUT) /* It may run on unseen, and the reset must not cut it short. */
		wire_pause(driver->wire, expected + expected / 4);
	return r;
}

/* A board that is not there reads as one whose refresh is over, hence the second look. */
static int show(struct driver *driver, struct it8951_port *port, const struct frame *frame,
                struct rect area, enum waveform waveform, uint64_t expected)
{
	int r = load(driver->model, port, frame, area);

	if (r == 0)
		r = require_settings(driver, port);
	if (r == 0)
		r = run_waveform(driver, port, area, waveform, expected);
	return r < 0 ? r : require_settings(driver, port);
}

static int it8951_refresh(struct driver *driver, const struct refresh *refresh, struct error *error)
{
	const struct panel_model *model = driver->model;
	const struct rect whole = { 0, 0, model->width, model->height };
	struct it8951_port port = port_of(driver, error);
	struct memory *memory = driver->memory;
	enum mode mode = refresh->mode;
	int r = wake(driver, &port);

	if (r == 0 && !memory->knows_glass) {
		r = show(driver, &port, NULL, whole, WAVEFORM_INIT, INIT_TIME);
		memory->knows_glass = r == 0;
		mode = MODE_FULL;
	}
	if (r < 0)
		return r;
	return show(driver, &port, refresh->next,
	            mode == MODE_FULL ? whole : changed_area(model, refresh),
	            mode == MODE_PARTIAL ? WAVEFORM_DU : WAVEFORM_GC16, model->waveform[mode]);
}

static int it8951_sleep(struct driver *driver, struct error *error)
{
	struct it8951_port port = port_of(driver, error);

	it8951_send(&port, IT8951_SLEEP, NULL, 0);
	driver_enter(driver, port.status < 0 ? DRIVER_UNKNOWN : DRIVER_ASLEEP);
	return port.status;
}

static int it8951_probe(struct driver *driver, struct error *error)
{
	struct it8951_port port = port_of(driver, error);
	int r = restart(driver, &port);

	return r < 0 ? r : it8951_sleep(driver, error);
}

/*
 * The board switches its high voltage by itself. After a failure it may be waiting for an argument,
 * and would take any word for that, so only the reset that follows is safe.
 */
static int it8951_power_off(struct driver *driver, struct error *error)
{
	(void)driver;
	(void)error;
	return 0;
}

/* DU takes a pixel from any grey to black or white, and leaves alone one that stays as it is. */
static unsigned it8951_modes_for(const struct panel_model *model, const struct frame *shown,
                                 const struct frame *next)
{
	for (size_t row = 0; row < frame_size(next); row += next->width) {
		if (memcmp(shown->inks + row, next->inks + row, next->width) == 0)
			continue;
		for (size_t i = row; i < row + next->width; i++)
			if (next->inks[i] > INK_WHITE && next->inks[i] != shown->inks[i])
				return model->modes & ~MODE_BIT(MODE_PARTIAL);
	}
	return model->modes;
}

const struct panel_model *it8951_identify(struct link *link, const struct wiring *wiring,
                                          struct error *error)
{
	const struct panel_model any = { .name = "board with an IT8951",
		                         .controller = "HRDY line",
		                         .chip = family_it8951.chips };
	CLEANUP(driver_freep) struct driver *driver = driver_new(&any, link, IDENTIFY_TIMEOUT);
	struct it8951_port port;

	if (!driver) {
		error_no_memory(error);
		return NULL;
	}
	driver_configure(driver, &(struct driver_setup){ .wiring = wiring });
	port = port_of(driver, error);
	if (reset_and_identify(driver, &port) < 0 || it8951_sleep(driver, error) < 0)
		return NULL;
	return it8951_find_panel(&((struct memory *)driver->memory)->identity, error);
}

static int set_waveform_names(struct panel_model *model, const char *value, struct error *error)
{
	struct it8951_glass *glass = model->family_settings;

	for (size_t count = 0; *(value += strspn(value, " ,")); count++) {
		const size_t length = strcspn(value, " ,");

		if (count == IT8951_MAX_NAMES || length > IT8951_NAME_LENGTH)
			return error_set(error, EINVAL,
			                 "it takes at most %d names of %d characters",
			                 IT8951_MAX_NAMES, IT8951_NAME_LENGTH);
		memcpy(glass->waveform_names[count], value, length);
		value += length;
	}
	return 0;
}

static int set_mirrored(struct panel_model *model, const char *value, struct error *error)
{
	return parse_bool(value, &((struct it8951_glass *)model->family_settings)->mirrored, error);
}

static int it8951_check(const struct panel_model *model, struct error *error)
{
	if (model->palette != &palette_grey16 || strcmp(model->board, "it8951") != 0)
		return error_set(error, EINVAL,
		                 "an IT8951 needs \"inks = grey16\" and \"board = it8951\"");
	if (model->turn || model->bottom_up || model->row_size)
		return error_set(error, EINVAL,
		                 "an IT8951 takes no \"turn\", \"bottom-up\" or \"row-size\"");
	if (model->width % WORD_PIXELS)
		return error_set(error, EINVAL, "an IT8951 needs a width that is a multiple of %d",
		                 WORD_PIXELS);
	return 0;
}

/* The board picks each of its waveforms by its own sensor. */
static unsigned it8951_cold_modes(const struct panel_model *model)
{
	return model->modes;
}

static const struct chip chips[] = {
	{ .id = "IT8951",
	  .family = &family_it8951,
	  .max_hz = 24 * MHZ,
	  .ram_columns = 2048,
	  .ram_rows = 2048,
	  .reset_loses_picture = true,
	  .unseen_refresh = INIT_TIME },
	{ 0 },
};

static const struct family_key keys[] = {
	{ "waveform-names", set_waveform_names },
	{ "mirrored", set_mirrored },
	{ 0 },
};

const struct family family_it8951 = {
	.name = "it8951",
	.chips = chips,
	.busy_level = false,
	.idle_watch = 10 * MSEC,
	.reset_timeout = 5 * SECOND, /* it loads its firmware and waveforms from flash */
	.keys = keys,
	.settings_size = sizeof(struct it8951_glass),
	.check = it8951_check,
	.cold_modes = it8951_cold_modes,
	.modes_for = it8951_modes_for,
	.memory_size = sizeof(struct memory),
	.probe = it8951_probe,
	.refresh = it8951_refresh,
	.sleep = it8951_sleep,
	.power_off = it8951_power_off,
};
