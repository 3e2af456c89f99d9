/* SPDX-License-Identifier: MIT */
/* The link to a real panel: spidev for the bytes, and a GPIO chip for the other wires. */
#include "panel/linux/link-linux.h"

#include <errno.h>
#include <pthread.h>

#include "common/clock.h"
#include "panel/chip.h"
#include "panel/linux/nine-bit.h"
#include "panel/linux/pins.h"
#include "panel/linux/spi.h"

/* Waveshare's drivers leave this long between the command for deep sleep and cutting the power. */
#define POWER_OFF_DELAY (2 * SECOND)

struct link_linux {
	struct link link;
	struct spi spi;
	struct pins pins;
	uint8_t *packed; /* for 3-wire SPI only: room for one chunk */
	pthread_rwlock_t *bus;
	enum link_chips chips;
	uint64_t power_off_due; /* the earliest time to cut the power on closing */
};

/*
 * The kernel keeps the messages of one bus apart, but knows nothing of a chip select on a GPIO:
 * while that is low, its panel would hear what we send to the others. Such a link therefore takes
 * its bus for itself, and links with the kernel's chip select share it.
 */
#define BUS_LOCKS 16
static pthread_rwlock_t bus_locks[BUS_LOCKS];

static void init_bus_locks(void)
{
	for (size_t i = 0; i < BUS_LOCKS; i++)
		pthread_rwlock_init(&bus_locks[i], NULL);
}

static pthread_rwlock_t *find_bus_lock(const char *spi_path)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	struct spi_address address = { 0 };

	pthread_once(&once, init_bus_locks);
	spi_find_address(spi_path, &address);
	return &bus_locks[address.bus % BUS_LOCKS];
}

static struct link_linux *link_linux_of(struct link *link)
{
	return (struct link_linux *)link;
}

static void take_bus(struct link_linux *self, bool alone)
{
	if (alone)
		pthread_rwlock_wrlock(self->bus);
	else
		pthread_rwlock_rdlock(self->bus);
}

static void release_bus(struct link_linux *self)
{
	pthread_rwlock_unlock(self->bus);
	self->power_off_due = clock_us(CLOCK_MONOTONIC) + POWER_OFF_DELAY;
}

/* Lowers the selects that are ours to drive. The kernel lowers its own for each transfer. */
static int select_chips(struct link_linux *self, struct error *error)
{
	int r = pins_set(&self->pins, LINE_CS, !(self->chips & LINK_CHIP_1), error);

	return r < 0 ? r : pins_set(&self->pins, LINE_CS2, !(self->chips & LINK_CHIP_2), error);
}

/* Raises both selects, even after a failure. Returns the first failure: `result`, or its own. */
static int deselect(struct link_linux *self, int result, struct error *error)
{
	struct error later;

	for (enum line_role role = LINE_CS; role <= LINE_CS2; role++) {
		int r = pins_set(&self->pins, role, true, result < 0 ? &later : error);

		result = result < 0 ? result : r;
	}
	return result;
}

static int write_with_dc(struct link_linux *self, bool dc, const uint8_t *bytes, size_t size,
                         bool keep_selected, struct error *error)
{
	int r = pins_set(&self->pins, LINE_DC, dc, error);

	if (r == 0)
		r = select_chips(self, error);
	return r < 0 ? r : spi_write(&self->spi, bytes, size, keep_selected, error);
}

static int send_four_wire(struct link_linux *self, uint8_t command, const uint8_t *data,
                          size_t size, struct error *error)
{
	int r = write_with_dc(self, false, &command, 1, false, error);

	if (r == 0 && size > 0)
		r = write_with_dc(self, true, data, size, false, error);
	return deselect(self, r, error);
}

/* Chip select must rise after each chunk, to end its padding. */
static int send_three_wire(struct link_linux *self, uint8_t command, const uint8_t *data,
                           size_t size, struct error *error)
{
	struct nine_bit_source source = { .command = command, .data = data, .size = size };
	size_t used = 0;
	int r = 0;

	while (r == 0 && (used = nine_bit_pack(&source, self->packed, self->spi.chunk)) > 0)
		r = deselect(self, write_with_dc(self, false, self->packed, used, false, error),
		             error);
	return r;
}

static int link_send(struct link *link, uint8_t command, const uint8_t *data, size_t size,
                     struct error *error)
{
	struct link_linux *self = link_linux_of(link);

	take_bus(self, self->pins.lines[LINE_CS] != NULL);

	int r = self->packed ? send_three_wire(self, command, data, size, error)
	                     : send_four_wire(self, command, data, size, error);

	release_bus(self);
	return r;
}

/* The panel has no MISO pin. It answers on the data wire, if it stays selected after the command.
 */
static int ask(struct link_linux *self, uint8_t command, uint8_t *reply, size_t size,
               struct error *error)
{
	struct error later;
	int r = spi_share_data_wire(&self->spi, true, error);

	if (r < 0)
		return r;
	r = write_with_dc(self, false, &command, 1, true, error);
	if (r == 0)
		r = pins_set(&self->pins, LINE_DC, true, error);
	if (r == 0)
		r = spi_read(&self->spi, reply, size, error);
	r = deselect(self, r, error);

	int restored = spi_share_data_wire(&self->spi, false, r < 0 ? &later : error);

	return r < 0 ? r : restored;
}

static int link_query(struct link *link, uint8_t command, uint8_t *reply, size_t size,
                      struct error *error)
{
	struct link_linux *self = link_linux_of(link);

	/* The reply starts on the tenth clock, and 8-bit words cannot stop after the ninth. */
	if (self->packed)
		return error_set(
			error, EOPNOTSUPP,
			"a panel on 3-wire SPI cannot be read: set \"temperature\" to a hwmon file or off");

	/* Alone, since a message for another device would end the kernel's chip select too. */
	take_bus(self, true);

	int r = ask(self, command, reply, size, error);

	release_bus(self);
	return r;
}

static int link_exchange(struct link *link, const struct link_transfer *transfer,
                         struct error *error)
{
	struct link_linux *self = link_linux_of(link);

	take_bus(self, self->pins.lines[LINE_CS] != NULL);

	int r = select_chips(self, error);

	if (r == 0)
		r = spi_exchange(&self->spi, transfer, error);
	r = deselect(self, r, error);
	release_bus(self);
	return r;
}

static void link_select(struct link *link, enum link_chips chips)
{
	link_linux_of(link)->chips = chips;
}

static int link_set_reset(struct link *link, bool high, struct error *error)
{
	return pins_set(&link_linux_of(link)->pins, LINE_RESET, high, error);
}

static int link_set_power(struct link *link, bool on, struct error *error)
{
	return pins_set(&link_linux_of(link)->pins, LINE_POWER, on, error);
}

static int link_await_level(struct link *link, bool level, uint64_t timeout, struct error *error)
{
	return pins_await_busy_level(&link_linux_of(link)->pins, level, timeout, error);
}

static void link_pause(struct link *link, uint64_t duration)
{
	(void)link;
	pins_pause(duration);
}

static uint64_t link_now(struct link *link)
{
	(void)link;
	return clock_us(CLOCK_MONOTONIC);
}

static void link_close(struct link *link)
{
	struct link_linux *self = link_linux_of(link);
	const uint64_t now = link_now(link);

	if (self->pins.lines[LINE_POWER] && self->pins.levels[LINE_POWER] &&
	    now < self->power_off_due)
		pins_pause(self->power_off_due - now);
	/* The lines are our lock on the panel, so they go last. */
	spi_close(&self->spi);
	pins_close(&self->pins);
	free(self->packed);
	free(self);
}

static const struct link_ops linux_ops = {
	.send = link_send,
	.query = link_query,
	.transfer = link_exchange,
	.select = link_select,
	.set_reset = link_set_reset,
	.set_power = link_set_power,
	.await_level = link_await_level,
	.pause = link_pause,
	.now = link_now,
	.free = link_close,
};

int link_linux_open(struct link **link, const struct wiring *wiring,
                    const struct panel_model *model, struct error *error)
{
	uint32_t hz = wiring->spi_hz ? wiring->spi_hz : model->spi_default_hz;
	struct link_linux *self = calloc(1, sizeof(*self));

	if (!self)
		return error_no_memory(error);
	self->link.ops = &linux_ops;
	self->chips = LINK_CHIP_1;

	CLEANUP(link_freep) struct link *opened = &self->link;

	/* Anyone can open spidev, so its shared settings wait until the lines are ours. */
	int r = spi_open(&self->spi, wiring->spi, error);

	if (r == 0)
		r = pins_open(&self->pins, wiring, !chip_busy_level(model->chip), error);
	if (r == 0)
		r = spi_lock(&self->spi, !self->pins.lines[LINE_CS], error);
	/* With an optional select the kernel's moves too, as an overlay may have put it on another
	 * pin. */
	if (r == 0)
		r = spi_configure(&self->spi, MIN_OF(hz, model->spi_max_hz),
		                  self->pins.lines[LINE_CS] && !wiring->cs_optional, error);
	if (r < 0)
		return r;

	if (wiring->three_wire) {
		self->packed = malloc(self->spi.chunk);
		if (!self->packed)
			return error_no_memory(error);
	}
	self->link.transfer_max = self->spi.chunk;
	self->bus = find_bus_lock(wiring->spi);
	*link = TAKE(opened);
	return 0;
}
