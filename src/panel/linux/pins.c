/* SPDX-License-Identifier: MIT */
/* Takes, drives and releases a panel's GPIO lines, and waits for BUSY. */
#include "panel/linux/pins.h"

#include <errno.h>
#include <poll.h>

#include "common/clock.h"
#include "panel/linux/inspect.h"
#include "panel/linux/node.h"

/* Without edges, BUSY is read again after a hundredth of the wait so far, within these bounds. */
#define POLL_FRACTION 100
#define POLL_MIN (1 * MSEC)
#define POLL_MAX (100 * MSEC)

/* BUSY comes first: taking it drives nothing, and it shuts out a second daemon. */
static const enum line_role request_order[] = { LINE_BUSY, LINE_POWER, LINE_RESET,
	                                        LINE_CS,   LINE_CS2,   LINE_DC };

/* Some chips have no interrupts, and kernels before 5.5 refuse bias. */
static int request_busy(struct pins *pins, struct gpio_request request, bool idle_level)
{
	int r = 0;

	for (unsigned attempt = 0; attempt < 4; attempt++) {
		request.edges = attempt < 2;
		request.bias = idle_level ? GPIO_BIAS_PULL_UP : GPIO_BIAS_PULL_DOWN;
		if (attempt % 2)
			request.bias = GPIO_BIAS_AS_IS;
		r = gpio_line_request(&pins->lines[LINE_BUSY], pins->chip.gpio, &request);
		if (r == 0)
			break;
	}
	pins->busy_has_edges = request.edges;
	return r;
}

static int request_line(struct pins *pins, const struct wiring *wiring, enum line_role role,
                        struct gpiochip_line *line, bool idle_level, struct error *error)
{
	struct gpio_request request = { .consumer = LINK_CONSUMER, .offset = line->offset };
	int r = 0;

	if (role == LINE_BUSY) {
		r = request_busy(pins, request, idle_level);
	} else {
		request.output = true;
		request.level = pins->levels[role] = role != LINE_DC;
		r = gpio_line_request(&pins->lines[role], pins->chip.gpio, &request);
	}
	if (r == -EBUSY) {
		gpio_chip_line_info(pins->chip.gpio, line->offset, &line->info);
		return gpiochip_line_held_error(&pins->chip, wiring, role, line, error);
	}
	return r < 0 ? node_io_error(pins->chip.path, r, "request a line", error) : 0;
}

/* Every line is looked up before any is taken, so that a mistake moves no pin. */
static int find_lines(const struct gpiochip *chip, const struct wiring *wiring,
                      struct gpiochip_line lines[LINE_COUNT], struct error *error)
{
	for (enum line_role role = 0; role < LINE_COUNT; role++) {
		int r = gpiochip_find_line(chip, wiring, role, &lines[role], error);

		if (r < 0)
			return r;
		if (!lines[role].wanted)
			continue;
		if (lines[role].info.used)
			return gpiochip_line_held_error(chip, wiring, role, &lines[role], error);
		for (enum line_role other = 0; other < role; other++)
			if (lines[other].wanted && lines[other].offset == lines[role].offset)
				return wiring_shared_line_error(wiring, other, role, error);
	}
	return 0;
}

int pins_open(struct pins *pins, const struct wiring *wiring, bool idle_level, struct error *error)
{
	struct gpiochip_line lines[LINE_COUNT] = { 0 };
	int r = gpiochip_open(&pins->chip, wiring->gpiochip, error);

	if (r == 0)
		r = find_lines(&pins->chip, wiring, lines, error);
	for (size_t i = 0; r == 0 && i < ARRAY_SIZE(request_order); i++) {
		enum line_role role = request_order[i];

		if (lines[role].wanted)
			r = request_line(pins, wiring, role, &lines[role], idle_level, error);
	}
	return r;
}

/*
 * Raspberry Pi kernels leave released outputs driven, so what we set here stays. Where there is a
 * power pin it goes off, and RES# and D/C go low so as not to feed the panel through its inputs.
 * Otherwise RES# stays high, which keeps the controller in deep sleep.
 */
void pins_close(struct pins *pins)
{
	struct error ignored;

	pins_set(pins, LINE_CS, true, &ignored);
	pins_set(pins, LINE_CS2, true, &ignored);
	pins_set(pins, LINE_DC, false, &ignored);
	pins_set(pins, LINE_RESET, !pins->lines[LINE_POWER], &ignored);
	pins_set(pins, LINE_POWER, false, &ignored);
	for (size_t i = ARRAY_SIZE(request_order); i-- > 0;)
		gpio_line_free(TAKE(pins->lines[request_order[i]]));
	gpiochip_close(&pins->chip);
}

int pins_set(struct pins *pins, enum line_role role, bool level, struct error *error)
{
	if (!pins->lines[role] || pins->levels[role] == level)
		return 0;

	int r = gpio_line_set(pins->lines[role], level);

	if (r < 0)
		return node_io_error(pins->chip.path, r, "set a line", error);
	pins->levels[role] = level;
	return 0;
}

static int read_busy(struct pins *pins, struct error *error)
{
	int r = gpio_line_get(pins->lines[LINE_BUSY]);

	return r < 0 ? node_io_error(pins->chip.path, r, "read BUSY", error) : r;
}

static struct timespec timespec_of(uint64_t microseconds)
{
	return (struct timespec){
		.tv_sec = (time_t)(microseconds / SECOND),
		.tv_nsec = (long)(microseconds % SECOND * 1000),
	};
}

void pins_pause(uint64_t duration)
{
	struct timespec end = timespec_of(clock_us(CLOCK_MONOTONIC) + duration);

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) == EINTR)
		continue;
}

static int await_edge(struct pins *pins, uint64_t timeout, struct error *error)
{
	struct gpio_line *busy = pins->lines[LINE_BUSY];
	struct pollfd edges = { .fd = gpio_line_edge_fd(busy), .events = POLLIN };
	struct timespec limit = timespec_of(MIN_OF(timeout, DAY));
	int r = ppoll(&edges, 1, &limit, NULL);

	if (r < 0)
		r = errno == EINTR ? 0 : -errno;
	else if (r > 0)
		r = edges.revents & POLLIN ? gpio_line_drop_edges(busy) : -ENODEV;
	return r < 0 ? node_io_error(pins->chip.path, r, "wait for BUSY", error) : 0;
}

/*
 * The kernel's queue of edges holds old ones and drops some when full, so an edge is only a reason
 * to look again: the level decides. It is read after the clock, so a stalled process that wakes
 * past its deadline does not blame the panel.
 */
int pins_await_busy_level(struct pins *pins, bool level, uint64_t timeout, struct error *error)
{
	uint64_t start = clock_us(CLOCK_MONOTONIC);

	for (uint64_t waited = 0;; waited = clock_us(CLOCK_MONOTONIC) - start) {
		int r = read_busy(pins, error);

		if (r < 0)
			return r;
		if (r == level)
			return 0;
		if (waited >= timeout)
			return -ETIMEDOUT;

		if (pins->busy_has_edges) {
			r = await_edge(pins, timeout - waited, error);
			if (r < 0)
				return r;
		} else {
			uint64_t interval = MAX_OF(waited / POLL_FRACTION, POLL_MIN);

			pins_pause(MIN_OF(MIN_OF(interval, POLL_MAX), timeout - waited));
		}
	}
}

static bool take_input(struct pins *pins, const struct wiring *wiring, enum line_role role,
                       enum gpio_bias bias)
{
	struct gpio_request request = { .consumer = LINK_CONSUMER, .bias = bias };
	struct gpiochip_line line;
	struct error ignored;

	if (gpiochip_find_line(&pins->chip, wiring, role, &line, &ignored) < 0)
		return false;
	request.offset = line.offset;
	return gpio_line_request(&pins->lines[role], pins->chip.gpio, &request) == 0;
}

bool pins_sense_high_busy(const struct wiring *wiring, uint64_t timeout)
{
	struct pins pins = { 0 };
	struct error ignored;
	bool high = gpiochip_open(&pins.chip, wiring->gpiochip, &ignored) == 0 &&
	            take_input(&pins, wiring, LINE_BUSY, GPIO_BIAS_PULL_DOWN) &&
	            take_input(&pins, wiring, LINE_RESET, GPIO_BIAS_PULL_UP);

	if (high) {
		/* A line that nothing drives needs a moment to follow its pull. */
		pins_pause(MSEC);
		high = pins_await_busy_level(&pins, true, timeout, &ignored) == 0;
	}
	gpio_line_free(pins.lines[LINE_RESET]);
	gpio_line_free(pins.lines[LINE_BUSY]);
	gpiochip_close(&pins.chip);
	return high;
}
