/* SPDX-License-Identifier: MIT */
/* Opens and sets up a spidev device, and moves bytes through it. */
#include "panel/linux/spi.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "common/file.h"
#include "panel/linux/node.h"

#define NODE_PREFIX "spidev"
#define BUFSIZ_PATH "/sys/module/spidev/parameters/bufsiz"
#define BUFSIZ_DEFAULT ((size_t)4096)
/* arm64 rounds each transfer up to a multiple of this before it checks bufsiz. */
#define DMA_ALIGNMENT ((size_t)128)
/* Many controllers count a transfer's bytes in 16 bits. */
#define CHUNK_MAX ((size_t)65535)
/* The controllers drive the data wire much more slowly than they read it. */
#define READ_MAX_HZ UINT32_C(2000000)

bool spi_find_address(const char *path, struct spi_address *address)
{
	CLEANUP(freep) char *resolved = realpath(path, NULL);
	char *name = resolved ? strrchr(resolved, '/') + 1 : NULL;
	char *dot = name ? strchr(name, '.') : NULL;

	if (!dot || strncmp(name, NODE_PREFIX, strlen(NODE_PREFIX)) != 0)
		return false;
	*dot = '\0';
	return wiring_line_offset(name + strlen(NODE_PREFIX), &address->bus) &&
	       wiring_line_offset(dot + 1, &address->select);
}

static size_t find_chunk_size(void)
{
	CLEANUP(freep) uint8_t *text = NULL;
	struct error ignored;
	size_t length = 0;
	size_t size = 0;

	if (file_read(BUFSIZ_PATH, 4 * KIB, &text, &length, &ignored) == 0)
		size = strtoul((const char *)text, NULL, 10);
	size = size ? MIN_OF(size, CHUNK_MAX) : BUFSIZ_DEFAULT;
	return size < DMA_ALIGNMENT ? size : size - size % DMA_ALIGNMENT;
}

static int missing_error(const char *path, struct error *error)
{
	CLEANUP(node_list_free) struct node_list nodes = node_list_new(NODE_PREFIX);
	struct error others = { 0 };

	for (size_t i = 0; i < nodes.count; i++)
		node_mention(&others, nodes.entries[i]->d_name);
	if (nodes.count > 0)
		return error_set(
			error, ENOENT,
			"%s does not exist: enable it (on a Raspberry Pi, dtparam=spi=on gives spidev0.0), or set \"spi\" to one that /dev has: %s",
			path, others.message);
	return error_set(
		error, ENOENT,
		"%s does not exist, as SPI is off: on a Raspberry Pi, add dtparam=spi=on to /boot/firmware/config.txt and reboot",
		path);
}

int spi_open(struct spi *spi, const char *path, struct error *error)
{
	uint8_t mode = 0;

	/* The last two flags are in case the path is a serial port's. */
	*spi = (struct spi){ .fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK) };
	if (spi->fd < 0)
		return errno == ENOENT ? missing_error(path, error)
		                       : node_open_error(path, -errno, "spi", error);
	if (ioctl(spi->fd, SPI_IOC_RD_MODE, &mode) < 0) {
		if (errno != ENOTTY && errno != EINVAL)
			return node_io_error(path, -errno, "read the SPI mode", error);
		return error_set(error, ENOTTY,
		                 "%s is not an SPI device: set \"spi\" to one like /dev/spidev0.0",
		                 path);
	}
	snprintf(spi->path, sizeof(spi->path), "%s", path);
	spi->chunk = find_chunk_size();
	return 0;
}

static int set_mode(const struct spi *spi, uint8_t mode)
{
	return ioctl(spi->fd, SPI_IOC_WR_MODE, &mode) < 0 ? -errno : 0;
}

void spi_close(struct spi *spi)
{
	if (spi->fd < 0)
		return;
	/* The mode outlives the descriptor, and the next program will expect a chip select. */
	if (spi->mode != SPI_MODE_0)
		set_mode(spi, SPI_MODE_0);
	close(spi->fd);
	spi->fd = -1;
}

int spi_lock(struct spi *spi, bool exclusive, struct error *error)
{
	if (flock(spi->fd, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 || errno != EWOULDBLOCK)
		return 0;
	return error_set(
		error, EBUSY,
		"another display or program has %s and would share its chip select: " WIRING_SHARED_SELECT_ADVICE,
		spi->path);
}

int spi_configure(struct spi *spi, uint32_t hz, bool own_select, struct error *error)
{
	const uint8_t word_bits = 8;
	int r = 0;

	/* Whatever the last program set is still there. A Raspberry Pi 5 refuses SPI_NO_CS. */
	if (own_select && set_mode(spi, SPI_MODE_0 | SPI_NO_CS) == 0)
		spi->mode = SPI_MODE_0 | SPI_NO_CS;
	else
		r = set_mode(spi, SPI_MODE_0);
	if (r < 0)
		return node_io_error(spi->path, r, "set SPI mode 0", error);
	if (ioctl(spi->fd, SPI_IOC_WR_BITS_PER_WORD, &word_bits) < 0)
		return node_io_error(spi->path, -errno, "set 8-bit words", error);
	if (ioctl(spi->fd, SPI_IOC_WR_MAX_SPEED_HZ, &hz) < 0)
		return node_io_error(spi->path, -errno, "set the clock to \"spi-speed\"", error);
	spi->hz = hz;
	return 0;
}

/* bufsiz limits the sum of a message's transfers, so a message holds just one. */
static int transfer(const struct spi *spi, struct spi_ioc_transfer *one, struct error *error)
{
	const char *action = one->rx_buf ? "read from the panel" : "send to the panel";
	int r = ioctl(spi->fd, SPI_IOC_MESSAGE(1), one);

	if (r < 0)
		return node_io_error(spi->path, -errno, action, error);
	return (uint32_t)r == one->len ? 0 : node_io_error(spi->path, -EIO, action, error);
}

int spi_write(struct spi *spi, const uint8_t *bytes, size_t size, bool keep_selected,
              struct error *error)
{
	for (size_t done = 0; done < size; done += spi->chunk) {
		struct spi_ioc_transfer one = {
			.tx_buf = (uintptr_t)(bytes + done),
			.len = (uint32_t)MIN_OF(size - done, spi->chunk),
			.speed_hz = spi->hz,
			.bits_per_word = 8,
			.cs_change = keep_selected,
		};
		int r = transfer(spi, &one, error);

		if (r < 0)
			return r;
	}
	return 0;
}

int spi_exchange(struct spi *spi, const struct link_transfer *bytes, struct error *error)
{
	struct spi_ioc_transfer one = {
		.tx_buf = (uintptr_t)bytes->out,
		.rx_buf = (uintptr_t)bytes->in,
		.len = (uint32_t)bytes->size,
		.speed_hz = bytes->max_hz ? MIN_OF(spi->hz, bytes->max_hz) : spi->hz,
		.bits_per_word = 8,
	};

	if (bytes->in && bytes->in != bytes->out)
		memset(bytes->in, 0, bytes->size);
	return transfer(spi, &one, error);
}

int spi_share_data_wire(struct spi *spi, bool shared, struct error *error)
{
	int r = set_mode(spi, shared ? spi->mode | SPI_3WIRE : spi->mode);

	if (r == -EINVAL && shared)
		return error_set(
			error, EOPNOTSUPP,
			"%s cannot read on its data wire (a Raspberry Pi 5 cannot): set \"temperature\" to a hwmon file or off",
			spi->path);
	return r < 0 ? node_io_error(spi->path, r, "change the SPI mode", error) : 0;
}

int spi_read(struct spi *spi, uint8_t *bytes, size_t size, struct error *error)
{
	struct spi_ioc_transfer one = {
		.rx_buf = (uintptr_t)bytes,
		.len = (uint32_t)size,
		.speed_hz = MIN_OF(spi->hz, READ_MAX_HZ),
		.bits_per_word = 8,
	};

	memset(bytes, 0, size);
	return transfer(spi, &one, error);
}
