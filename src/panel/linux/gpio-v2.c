/* SPDX-License-Identifier: MIT */
/* gpio.h on libgpiod 2. */
#include "panel/linux/gpio.h"

#include <errno.h>
#include <gpiod.h>

/* The depth of the kernel's queue, so that one read empties it. */
#define EDGES_QUEUED 16

struct gpio_chip {
	struct gpiod_chip *handle;
	struct gpiod_chip_info *info;
};

struct gpio_line {
	struct gpiod_line_request *handle;
	struct gpiod_edge_event_buffer *edges;
	unsigned offset;
};

DEFINE_CLEANUP(struct gpio_line *, gpio_line_free)
DEFINE_CLEANUP(struct gpiod_line_info *, gpiod_line_info_free)
DEFINE_CLEANUP(struct gpiod_line_settings *, gpiod_line_settings_free)
DEFINE_CLEANUP(struct gpiod_line_config *, gpiod_line_config_free)
DEFINE_CLEANUP(struct gpiod_request_config *, gpiod_request_config_free)

int gpio_chip_open(struct gpio_chip **chip, const char *path)
{
	CLEANUP(gpio_chip_freep) struct gpio_chip *opened = calloc(1, sizeof(*opened));

	if (!opened)
		return -ENOMEM;
	opened->handle = gpiod_chip_open(path);
	if (!opened->handle)
		return -errno;
	opened->info = gpiod_chip_get_info(opened->handle);
	if (!opened->info)
		return -errno;
	*chip = TAKE(opened);
	return 0;
}

void gpio_chip_free(struct gpio_chip *chip)
{
	if (chip->info)
		gpiod_chip_info_free(chip->info);
	if (chip->handle)
		gpiod_chip_close(chip->handle);
	free(chip);
}

const char *gpio_chip_label(const struct gpio_chip *chip)
{
	return gpiod_chip_info_get_label(chip->info);
}

unsigned gpio_chip_line_count(const struct gpio_chip *chip)
{
	return (unsigned)gpiod_chip_info_get_num_lines(chip->info);
}

int gpio_chip_line_info(struct gpio_chip *chip, unsigned offset, struct gpio_line_info *info)
{
	CLEANUP(gpiod_line_info_freep)
	struct gpiod_line_info *line = gpiod_chip_get_line_info(chip->handle, offset);

	if (!line)
		return -errno;

	const char *name = gpiod_line_info_get_name(line);
	const char *consumer = gpiod_line_info_get_consumer(line);

	info->used = gpiod_line_info_is_used(line);
	snprintf(info->name, sizeof(info->name), "%s", name ? name : "");
	snprintf(info->consumer, sizeof(info->consumer), "%s", consumer ? consumer : "");
	return 0;
}

static enum gpiod_line_value value_of(bool level)
{
	return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

/* The setters fail only for values outside their enums. */
static void fill_settings(struct gpiod_line_settings *settings, const struct gpio_request *request)
{
	static const enum gpiod_line_bias biases[] = {
		[GPIO_BIAS_AS_IS] = GPIOD_LINE_BIAS_AS_IS,
		[GPIO_BIAS_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
		[GPIO_BIAS_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
	};

	gpiod_line_settings_set_direction(settings, request->output ? GPIOD_LINE_DIRECTION_OUTPUT
	                                                            : GPIOD_LINE_DIRECTION_INPUT);
	gpiod_line_settings_set_output_value(settings, value_of(request->level));
	gpiod_line_settings_set_bias(settings, biases[request->bias]);
	if (request->edges)
		gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
}

int gpio_line_request(struct gpio_line **line, struct gpio_chip *chip,
                      const struct gpio_request *request)
{
	CLEANUP(gpiod_line_settings_freep)
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	CLEANUP(gpiod_line_config_freep) struct gpiod_line_config *lines = gpiod_line_config_new();
	CLEANUP(gpiod_request_config_freep)
	struct gpiod_request_config *config = gpiod_request_config_new();
	CLEANUP(gpio_line_freep) struct gpio_line *taken_line = calloc(1, sizeof(*taken_line));

	if (!settings || !lines || !config || !taken_line)
		return -ENOMEM;
	if (request->edges) {
		taken_line->edges = gpiod_edge_event_buffer_new(EDGES_QUEUED);
		if (!taken_line->edges)
			return -ENOMEM;
	}

	fill_settings(settings, request);
	if (gpiod_line_config_add_line_settings(lines, &request->offset, 1, settings) < 0)
		return -errno;
	gpiod_request_config_set_consumer(config, request->consumer);

	taken_line->offset = request->offset;
	taken_line->handle = gpiod_chip_request_lines(chip->handle, config, lines);
	if (!taken_line->handle)
		return -errno;
	*line = TAKE(taken_line);
	return 0;
}

void gpio_line_free(struct gpio_line *line)
{
	if (!line)
		return;
	if (line->handle)
		gpiod_line_request_release(line->handle);
	if (line->edges)
		gpiod_edge_event_buffer_free(line->edges);
	free(line);
}

int gpio_line_set(struct gpio_line *line, bool level)
{
	int r = gpiod_line_request_set_value(line->handle, line->offset, value_of(level));

	return r < 0 ? -errno : 0;
}

int gpio_line_get(struct gpio_line *line)
{
	enum gpiod_line_value value = gpiod_line_request_get_value(line->handle, line->offset);

	return value == GPIOD_LINE_VALUE_ERROR ? -errno : value == GPIOD_LINE_VALUE_ACTIVE;
}

int gpio_line_edge_fd(struct gpio_line *line)
{
	return gpiod_line_request_get_fd(line->handle);
}

int gpio_line_drop_edges(struct gpio_line *line)
{
	int r = gpiod_line_request_read_edge_events(line->handle, line->edges, EDGES_QUEUED);

	return r < 0 ? -errno : 0;
}
