/* SPDX-License-Identifier: MIT */
/* The GPIO character device in both its ABIs, for requests of one line. */
#include <errno.h>
#include <linux/gpio.h>
#include <string.h>
#include <sys/socket.h>

#include "board.h"

struct request {
	unsigned count, offset;
	const char *consumer;
	bool output, level, pull_up, pull_down;
	int edge_abi;
};

static int take_line(struct handle *handle, struct request request)
{
	struct node *chip = handle->node;
	int edges[2];

	if (request.count != 1 || request.offset >= (unsigned)chip->line_count)
		return -EINVAL;
	if (chip->no_bias && (request.pull_up || request.pull_down))
		return -EINVAL;

	struct line *line = &chip->lines[request.offset];

	if (line->consumer[0])
		return -EBUSY;
	if (request.edge_abi && chip->no_edges)
		return -ENXIO;
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, edges) < 0)
		return -errno;

	snprintf(line->consumer, NAME_SIZE, "%.31s", request.consumer[0] ? request.consumer : "?");
	line->holder = handle;
	line->output = request.output;
	line->level = request.output && request.level;
	line->pull_up = request.pull_up;
	handle->line = line;
	handle->edge_abi = request.edge_abi;
	handle->edge_fd = edges[0];
	handle->reply_fd = edges[1];
	return 0;
}

void gpio_release(struct handle *handle)
{
	if (!handle->line)
		return;
	handle->line->consumer[0] = '\0';
	handle->line->holder = NULL;
	handle->line = NULL;
	close(handle->edge_fd);
}

/* Like the kernel, this drops an edge when the queue is full. */
void gpio_send_edge(const struct line *line, bool level)
{
	const int flags = MSG_DONTWAIT | MSG_NOSIGNAL;
	const struct handle *holder = line->holder;
	struct gpioevent_data v1;
	struct gpio_v2_line_event v2 = { 0 };

	memset(&v1, 0, sizeof(v1));
	v1.id = level ? GPIOEVENT_EVENT_RISING_EDGE : GPIOEVENT_EVENT_FALLING_EDGE;
	v2.id = level ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE;
	if (holder && holder->edge_abi == 1)
		send(holder->edge_fd, &v1, sizeof(v1), flags);
	else if (holder && holder->edge_abi == 2)
		send(holder->edge_fd, &v2, sizeof(v2), flags);
}

static struct request v1_request(uint32_t flags, unsigned offset, const char *consumer)
{
	return (struct request){
		.count = 1,
		.offset = offset,
		.consumer = consumer,
		.output = flags & GPIOHANDLE_REQUEST_OUTPUT,
		.pull_up = flags & GPIOHANDLE_REQUEST_BIAS_PULL_UP,
		.pull_down = flags & GPIOHANDLE_REQUEST_BIAS_PULL_DOWN,
	};
}

static int v1_take_handle(struct handle *handle, const struct gpiohandle_request *asked)
{
	struct request request =
		v1_request(asked->flags, asked->lineoffsets[0], asked->consumer_label);

	request.count = asked->lines;
	request.level = asked->default_values[0];
	return take_line(handle, request);
}

static int v1_take_events(struct handle *handle, const struct gpioevent_request *asked)
{
	struct request request =
		v1_request(asked->handleflags, asked->lineoffset, asked->consumer_label);

	request.edge_abi = 1;
	return take_line(handle, request);
}

static int v2_take(struct handle *handle, const struct gpio_v2_line_request *asked)
{
	uint64_t flags = asked->config.flags;
	bool level = false;

	for (unsigned i = 0; i < asked->config.num_attrs; i++) {
		const struct gpio_v2_line_config_attribute *entry = &asked->config.attrs[i];

		if ((entry->mask & 1) && entry->attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS)
			flags = entry->attr.flags;
		if ((entry->mask & 1) && entry->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
			level = entry->attr.values & 1;
	}

	struct request request = {
		.count = asked->num_lines,
		.offset = asked->offsets[0],
		.consumer = asked->consumer,
		.output = flags & GPIO_V2_LINE_FLAG_OUTPUT,
		.level = level,
		.pull_up = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
		.pull_down = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
		.edge_abi = flags & GPIO_V2_LINE_FLAG_EDGE_RISING ? 2 : 0,
	};

	return take_line(handle, request);
}

static int describe_chip(const struct node *chip, struct gpiochip_info *info)
{
	memcpy(info->name, chip->name, NAME_SIZE);
	memcpy(info->label, chip->label, NAME_SIZE);
	info->lines = (uint32_t)chip->line_count;
	return 0;
}

/* Returns whether the line is in use. */
static int describe_line(const struct node *chip, unsigned offset, char *name, char *consumer)
{
	if (offset >= (unsigned)chip->line_count)
		return -EINVAL;
	memcpy(name, chip->lines[offset].name, NAME_SIZE);
	memcpy(consumer, chip->lines[offset].consumer, NAME_SIZE);
	return consumer[0] != '\0';
}

static int chip_call(struct handle *handle, void *argument)
{
	struct gpioline_info *v1 = argument;
	struct gpio_v2_line_info *v2 = argument;
	int used = 0;

	switch (handle->packet.request) {
	case GPIO_GET_CHIPINFO_IOCTL:
		return describe_chip(handle->node, argument);
	case GPIO_GET_LINEINFO_IOCTL:
		used = describe_line(handle->node, v1->line_offset, v1->name, v1->consumer);
		v1->flags = used > 0 ? GPIOLINE_FLAG_KERNEL : 0;
		return MIN_OF(used, 0);
	case GPIO_V2_GET_LINEINFO_IOCTL:
		used = describe_line(handle->node, v2->offset, v2->name, v2->consumer);
		v2->flags = used > 0 ? GPIO_V2_LINE_FLAG_USED : 0;
		return MIN_OF(used, 0);
	case GPIO_GET_LINEHANDLE_IOCTL:
		return v1_take_handle(handle, argument);
	case GPIO_GET_LINEEVENT_IOCTL:
		return v1_take_events(handle, argument);
	case GPIO_V2_GET_LINE_IOCTL:
		return v2_take(handle, argument);
	default:
		return -EINVAL;
	}
}

static int set_level(struct line *line, bool level)
{
	if (!line->output)
		return -EPERM;
	line->level = level;
	return 0;
}

static bool get_level(const struct line *line)
{
	return line->output ? line->level : panels_read_line(line);
}

static int line_call(struct handle *handle, void *argument)
{
	struct gpiohandle_data *v1 = argument;
	struct gpio_v2_line_values *v2 = argument;

	switch (handle->packet.request) {
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		v1->values[0] = get_level(handle->line);
		return 0;
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		v2->bits = get_level(handle->line);
		return 0;
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		return set_level(handle->line, v1->values[0]);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return set_level(handle->line, v2->bits & v2->mask & 1);
	default:
		return -EINVAL;
	}
}

int gpio_call(struct handle *handle)
{
	if (handle->vanished)
		return -ENODEV;
	return handle->line ? line_call(handle, handle->packet.payload)
	                    : chip_call(handle, handle->packet.payload);
}
