/* SPDX-License-Identifier: MIT */
/* gpio.h on libgpiod 1.6. */
#include "panel/linux/gpio.h"

#include <errno.h>
#include <gpiod.h>

/* The depth of the kernel's queue, so that one read empties it. */
#define EDGES_QUEUED 16

struct gpio_chip {
	struct gpiod_chip *handle;
};

struct gpio_line {
	struct gpiod_line *handle; /* the chip's */
};

int gpio_chip_open(struct gpio_chip **chip, const char *path)
{
	CLEANUP(freep) struct gpio_chip *opened = calloc(1, sizeof(*opened));

	if (!opened)
		return -ENOMEM;
	opened->handle = gpiod_chip_open(path);
	if (!opened->handle)
		return -errno;
	*chip = TAKE(opened);
	return 0;
}

void gpio_chip_free(struct gpio_chip *chip)
{
	gpiod_chip_close(chip->handle);
	free(chip);
}

const char *gpio_chip_label(const struct gpio_chip *chip)
{
	return gpiod_chip_label(chip->handle);
}

unsigned gpio_chip_line_count(const struct gpio_chip *chip)
{
	return gpiod_chip_num_lines(chip->handle);
}

int gpio_chip_line_info(struct gpio_chip *chip, unsigned offset, struct gpio_line_info *info)
{
	/* This asks the kernel afresh each time. */
	struct gpiod_line *line = gpiod_chip_get_line(chip->handle, offset);

	if (!line)
		return -errno;

	const char *name = gpiod_line_name(line);
	const char *consumer = gpiod_line_consumer(line);

	info->used = gpiod_line_is_used(line);
	snprintf(info->name, sizeof(info->name), "%s", name ? name : "");
	snprintf(info->consumer, sizeof(info->consumer), "%s", consumer ? consumer : "");
	return 0;
}

static int request_type(const struct gpio_request *request)
{
	if (request->output)
		return GPIOD_LINE_REQUEST_DIRECTION_OUTPUT;
	return request->edges ? GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES
	                      : GPIOD_LINE_REQUEST_DIRECTION_INPUT;
}

int gpio_line_request(struct gpio_line **line, struct gpio_chip *chip,
                      const struct gpio_request *request)
{
	static const int bias_flags[] = {
		[GPIO_BIAS_AS_IS] = 0,
		[GPIO_BIAS_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
		[GPIO_BIAS_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
	};
	const struct gpiod_line_request_config config = {
		.consumer = request->consumer,
		.request_type = request_type(request),
		.flags = bias_flags[request->bias],
	};
	CLEANUP(freep) struct gpio_line *taken_line = calloc(1, sizeof(*taken_line));

	if (!taken_line)
		return -ENOMEM;
	taken_line->handle = gpiod_chip_get_line(chip->handle, request->offset);
	if (!taken_line->handle ||
	    gpiod_line_request(taken_line->handle, &config, request->level) < 0)
		return -errno;
	*line = TAKE(taken_line);
	return 0;
}

void gpio_line_free(struct gpio_line *line)
{
	if (line)
		gpiod_line_release(line->handle);
	free(line);
}

int gpio_line_set(struct gpio_line *line, bool level)
{
	return gpiod_line_set_value(line->handle, level) < 0 ? -errno : 0;
}

int gpio_line_get(struct gpio_line *line)
{
	int level = gpiod_line_get_value(line->handle);

	return level < 0 ? -errno : level;
}

int gpio_line_edge_fd(struct gpio_line *line)
{
	return gpiod_line_event_get_fd(line->handle);
}

int gpio_line_drop_edges(struct gpio_line *line)
{
	struct gpiod_line_event events[EDGES_QUEUED];

	return gpiod_line_event_read_multiple(line->handle, events, EDGES_QUEUED) < 0 ? -errno : 0;
}
