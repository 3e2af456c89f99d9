/* SPDX-License-Identifier: MIT */
/* fake-board ROOT [real-time]: serves the fake devices until its standard input ends. */
#include "board.h"

#include <err.h>
#include <errno.h>
#include <linux/spi/spidev.h>
#include <poll.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "common/clock.h"

/* Microseconds before a deadline that are spent awake, as a timer would overshoot a short transfer.
 */
#define SPIN_TIME 100

enum {
	WATCH_STDIN,
	WATCH_DEVICES,
	WATCH_CONTROL,
	WATCH_HANDLES,
};

struct board board;

struct node *node_find(const char *name)
{
	for (size_t i = 0; i < board.node_count; i++)
		if (strcmp(board.nodes[i].name, name) == 0)
			return &board.nodes[i];
	return NULL;
}

static int listen_at(const char *root, const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/%s", root, name);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    listen(fd, HANDLES_MAX) < 0)
		err(EXIT_FAILURE, "cannot listen at %s", address.sun_path);
	return fd;
}

static void handle_accept(int listener, bool is_control)
{
	struct handle *handle = calloc(1, sizeof(*handle));

	if (!handle || board.handle_count == HANDLES_MAX)
		errx(EXIT_FAILURE, "too many open devices");
	handle->fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
	if (handle->fd < 0)
		err(EXIT_FAILURE, "cannot accept a connection");
	handle->is_control = is_control;
	handle->due = NEVER;
	board.handles[board.handle_count++] = handle;
}

static void handle_close(size_t index)
{
	struct handle *handle = board.handles[index];

	gpio_release(handle);
	close(handle->fd);
	free(handle);
	board.handles[index] = board.handles[--board.handle_count];
}

/* False once the program has closed it. */
static bool handle_receive(struct handle *handle)
{
	ssize_t size = recv(handle->fd, &handle->packet, sizeof(handle->packet), 0);

	if (size < (ssize_t)FAKE_HEADER_SIZE)
		return false;
	handle->reply_size = (size_t)size - FAKE_HEADER_SIZE;
	handle->reply_fd = -1;
	handle->due = clock_us(CLOCK_MONOTONIC);
	if (handle->node && !handle->node->is_chip)
		handle->due += spi_wire_time(handle);
	return true;
}

static uint64_t handle_deadline(const struct handle *handle)
{
	if (handle->node && handle->node->hang && handle->packet.request == SPI_IOC_MESSAGE(1))
		return NEVER;
	return handle->due;
}

static int handle_call(struct handle *handle)
{
	if (handle->is_control)
		return control_call(handle);
	if (handle->packet.request == FAKE_PAUSE)
		return panels_skip_pause(handle);
	if (handle->node)
		return handle->node->is_chip ? gpio_call(handle) : spi_call(handle);
	handle->node = node_find((const char *)handle->packet.payload);
	return handle->node ? -handle->node->open_error : -ENOENT;
}

static void handle_reply(struct handle *handle)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = { 0 };
	struct iovec part = { &handle->packet, FAKE_HEADER_SIZE + handle->reply_size };
	struct msghdr message = { .msg_iov = &part, .msg_iovlen = 1 };

	if (handle->reply_fd >= 0) {
		struct cmsghdr *header = (struct cmsghdr *)control;

		header->cmsg_level = SOL_SOCKET;
		header->cmsg_type = SCM_RIGHTS;
		header->cmsg_len = CMSG_LEN(sizeof(int));
		memcpy(CMSG_DATA(header), &handle->reply_fd, sizeof(int));
		message.msg_control = control;
		message.msg_controllen = sizeof(control);
	}
	sendmsg(handle->fd, &message, MSG_NOSIGNAL);
	closep(&handle->reply_fd);
	handle->due = NEVER;
}

static void finish_due_calls(void)
{
	panels_update();
	for (size_t i = 0; i < board.handle_count; i++) {
		struct handle *handle = board.handles[i];

		if (handle_deadline(handle) <= clock_us(CLOCK_MONOTONIC)) {
			handle->packet.result = handle_call(handle);
			panels_update();
			handle_reply(handle);
		}
	}
}

static void await_work(struct pollfd *watches)
{
	uint64_t deadline = NEVER;
	uint64_t now = clock_us(CLOCK_MONOTONIC);

	for (size_t i = 0; i < board.panel_count; i++)
		deadline = MIN_OF(deadline, panel_deadline(&board.panels[i]));
	for (size_t i = 0; i < board.handle_count; i++) {
		deadline = MIN_OF(deadline, handle_deadline(board.handles[i]));
		watches[WATCH_HANDLES + i] = (struct pollfd){ board.handles[i]->fd, POLLIN, 0 };
	}

	uint64_t wait = deadline > now + SPIN_TIME ? MIN_OF(deadline - now - SPIN_TIME, DAY) : 0;
	struct timespec timeout = { (time_t)(wait / SECOND), (long)(wait % SECOND * 1000) };

	if (ppoll(watches, WATCH_HANDLES + board.handle_count, &timeout, NULL) < 0 &&
	    errno != EINTR)
		err(EXIT_FAILURE, "cannot wait");
}

int main(int argc, char **argv)
{
	static struct pollfd watches[WATCH_HANDLES + HANDLES_MAX];

	if (argc < 2)
		errx(EXIT_FAILURE, "usage: fake-board ROOT [real-time]");
	board.real_time = argc > 2;
	prctl(PR_SET_TIMERSLACK, 1);
	watches[WATCH_STDIN] = (struct pollfd){ STDIN_FILENO, POLLIN, 0 };
	watches[WATCH_DEVICES] =
		(struct pollfd){ listen_at(argv[1], FAKE_DEVICE_SOCKET), POLLIN, 0 };
	watches[WATCH_CONTROL] =
		(struct pollfd){ listen_at(argv[1], FAKE_CONTROL_SOCKET), POLLIN, 0 };
	puts("ready");
	fflush(stdout);

	while (!watches[WATCH_STDIN].revents) {
		await_work(watches);
		for (size_t i = board.handle_count; i-- > 0;)
			if (watches[WATCH_HANDLES + i].revents && !handle_receive(board.handles[i]))
				handle_close(i);
		finish_due_calls();
		if (watches[WATCH_DEVICES].revents)
			handle_accept(watches[WATCH_DEVICES].fd, false);
		if (watches[WATCH_CONTROL].revents)
			handle_accept(watches[WATCH_CONTROL].fd, true);
	}
	return EXIT_SUCCESS;
}
