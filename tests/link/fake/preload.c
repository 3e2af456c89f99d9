/* SPDX-License-Identifier: MIT */
/*
 * The program's half of the fakes. A faked ioctl costs one sendto and one recvfrom, which nothing
 * else in the daemon uses, so a trace can count it as the single call that it stands for.
 */
#include "preload.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/un.h>
#include <time.h>

#include "common/macros.h"
#include "protocol.h"

#define FD_MAX 4096
#define SPI_MAJOR 153
#define GPIO_MAJOR 254

/* Not the bare system call: ThreadSanitizer must see it, or a reused number looks like a race. */
static int real_close(int fd)
{
	int (*next)(int) = NULL;

	*(void **)&next = dlsym(RTLD_NEXT, "close");
	return next(fd);
}

/* By the program's descriptor. */
static struct {
	atomic_int connection; /* 0 if it is not ours */
	atomic_bool is_spi;
	char node[32];
	int lock; /* 0, or the node's stand-in file, which carries its flock() */
} devices[FD_MAX];

static bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *root(void)
{
	const char *path = getenv(FAKE_ROOT_VARIABLE);

	return path ? path : "/nonexistent";
}

static int fail(int code)
{
	errno = code;
	return -1;
}

bool preload_is_device(const char *path)
{
	return starts_with(path, "/dev/spidev") || starts_with(path, "/dev/gpiochip");
}

const char *preload_redirect(const char *path, char buffer[PATH_MAX])
{
	if (!preload_is_device(path) && strcmp(path, "/dev") != 0 &&
	    !starts_with(path, "/dev/i2c-") && !starts_with(path, "/sys/module/spidev") &&
	    !starts_with(path, "/sys/bus/gpio") && !starts_with(path, "/sys/dev/char/254:"))
		return path;
	snprintf(buffer, PATH_MAX, "%s%s", root(), path);
	return buffer;
}

char *preload_realpath(const char *path)
{
	char buffer[PATH_MAX];
	const char *redirected = preload_redirect(path, buffer);
	char *resolved = canonicalize_file_name(redirected);
	size_t skip = strlen(root());

	if (resolved && redirected != path && starts_with(resolved, root()))
		memmove(resolved, resolved + skip, strlen(resolved + skip) + 1);
	return resolved;
}

dev_t preload_device_number(const char *path)
{
	CLEANUP(freep) char *resolved = preload_realpath(path);
	const char *number = resolved ? strpbrk(resolved, "0123456789") : NULL;

	return makedev(starts_with(path, "/dev/spidev") ? SPI_MAJOR : GPIO_MAJOR,
	               number ? strtoul(number, NULL, 10) : 0);
}

static ssize_t receive_with_fd(int connection, struct fake_packet *packet, int *fd)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
	struct iovec part = { packet, sizeof(*packet) };
	struct msghdr message = { .msg_iov = &part,
		                  .msg_iovlen = 1,
		                  .msg_control = control,
		                  .msg_controllen = sizeof(control) };
	ssize_t size = recvmsg(connection, &message, MSG_CMSG_CLOEXEC);

	if (size > 0 && CMSG_FIRSTHDR(&message))
		memcpy(fd, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof(*fd));
	return size;
}

/* Returns as a system call does. `fd` is NULL unless the reply may bring a descriptor. */
static int call(int connection, struct fake_packet *packet, size_t payload_size, int *fd)
{
	ssize_t size = send(connection, packet, FAKE_HEADER_SIZE + payload_size, MSG_NOSIGNAL);

	if (size < 0)
		return fail(ENODEV);
	do
		size = fd ? receive_with_fd(connection, packet, fd)
		          : recv(connection, packet, sizeof(*packet), 0);
	while (size < 0 && errno == EINTR);
	if (size <= 0)
		return fail(ENODEV);
	return packet->result < 0 ? fail(-packet->result) : packet->result;
}

static int close_and_fail(int fd)
{
	int code = errno;

	real_close(fd);
	return fail(code);
}

static int connect_to(const char *node)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int connection = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	struct fake_packet packet;

	if (connection < 0)
		return -1;
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/" FAKE_DEVICE_SOCKET, root());
	packet.request = FAKE_OPEN;
	packet.result = 0;
	snprintf((char *)packet.payload, sizeof(packet.payload), "%s", node);
	if (connect(connection, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    call(connection, &packet, strlen(node) + 1, NULL) < 0)
		return close_and_fail(connection);
	return connection;
}

static int adopt(int fd, int connection, const char *node)
{
	if (fd >= FD_MAX)
		abort(); /* the program leaks descriptors */
	snprintf(devices[fd].node, sizeof(devices[fd].node), "%s", node);
	devices[fd].lock = 0;
	devices[fd].connection = connection;
	devices[fd].is_spi = starts_with(node, "spidev");
	return fd;
}

int preload_open(const char *path)
{
	CLEANUP(freep) char *resolved = preload_realpath(path);

	if (!resolved)
		return -1;

	const char *node = strrchr(resolved, '/') + 1;
	int connection = connect_to(node);

	return connection < 0 ? -1 : adopt(connection, connection, node);
}

bool preload_owns(int fd)
{
	return fd >= 0 && fd < FD_MAX && devices[fd].connection != 0;
}

int preload_close(int fd)
{
	if (preload_owns(fd))
		devices[fd].is_spi = false;
	if (preload_owns(fd) && devices[fd].lock)
		real_close(devices[fd].lock);

	int connection = preload_owns(fd) ? atomic_exchange(&devices[fd].connection, 0) : fd;

	if (connection != fd)
		real_close(connection);
	return real_close(fd);
}

int preload_flock(int fd, int operation)
{
	char path[PATH_MAX];

	if (preload_owns(fd) && !devices[fd].lock) {
		snprintf(path, sizeof(path), "%s/dev/%s", root(), devices[fd].node);
		devices[fd].lock = openat(AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
	}
	return (int)syscall(SYS_flock, preload_owns(fd) ? devices[fd].lock : fd, operation);
}

/* The thread's last device tells the board whose time is passing. */
static _Thread_local int last_device = -1;

/* For a thread that has used none yet. -1 if there are several, as another thread may own any. */
static int only_spi_device(void)
{
	int found = -1;

	for (int fd = 0; fd < FD_MAX; fd++) {
		if (!devices[fd].is_spi)
			continue;
		if (found >= 0)
			return -1;
		found = fd;
	}
	return found;
}

void preload_pause(int64_t microseconds)
{
	struct timespec left = { (time_t)(microseconds / 1000000),
		                 (long)(microseconds % 1000000 * 1000) };
	struct fake_packet packet;

	if (!preload_owns(last_device))
		last_device = only_spi_device();
	packet.request = FAKE_PAUSE;
	packet.result = 0;
	memcpy(packet.payload, &microseconds, sizeof(microseconds));
	if (microseconds >= FAKE_PAUSE_MIN && preload_owns(last_device) &&
	    call(devices[last_device].connection, &packet, sizeof(microseconds), NULL) == 0)
		return;
	while (microseconds > 0 && nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

static int request_line(int chip, struct fake_packet *packet, void *argument, int *line_fd)
{
	size_t size = _IOC_SIZE(packet->request);
	int connection = connect_to(devices[chip].node);
	int fd = -1;

	if (connection < 0)
		return fail(ENODEV);
	memcpy(packet->payload, argument, size);
	if (call(connection, packet, size, &fd) < 0 || fd < 0)
		return close_and_fail(connection);
	*line_fd = adopt(fd, connection, "");
	return 0;
}

static void *pointer_of(uint64_t address)
{
	return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

static int transfer(int connection, struct fake_packet *packet, const struct spi_ioc_transfer *one)
{
	uint8_t *bytes = packet->payload + sizeof(*one);

	if (one->len > FAKE_PAYLOAD_MAX - sizeof(*one))
		return fail(EMSGSIZE);
	memcpy(packet->payload, one, sizeof(*one));
	if (one->tx_buf)
		memcpy(bytes, pointer_of(one->tx_buf), one->len);

	int r = call(connection, packet, sizeof(*one) + (one->tx_buf ? one->len : 0), NULL);

	if (r >= 0 && one->rx_buf)
		memcpy(pointer_of(one->rx_buf), bytes, one->len);
	return r;
}

int preload_ioctl(int fd, unsigned long request, void *argument)
{
	size_t size = _IOC_SIZE(request);
	struct fake_packet packet;

	last_device = fd;
	packet.request = (uint32_t)request;
	packet.result = 0;
	switch (packet.request) {
	case SPI_IOC_MESSAGE(1):
		return transfer(devices[fd].connection, &packet, argument);
	case GPIO_GET_LINEHANDLE_IOCTL:
		return request_line(fd, &packet, argument,
		                    &((struct gpiohandle_request *)argument)->fd);
	case GPIO_GET_LINEEVENT_IOCTL:
		return request_line(fd, &packet, argument,
		                    &((struct gpioevent_request *)argument)->fd);
	case GPIO_V2_GET_LINE_IOCTL:
		return request_line(fd, &packet, argument,
		                    &((struct gpio_v2_line_request *)argument)->fd);
	default:
		break;
	}

	memcpy(packet.payload, argument, size);

	int r = call(devices[fd].connection, &packet, size, NULL);

	if (r >= 0 && (_IOC_DIR(request) & _IOC_READ))
		memcpy(argument, packet.payload, size);
	return r;
}
