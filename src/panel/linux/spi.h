/* SPDX-License-Identifier: MIT */
/* One spidev device. */
#pragma once

#include "panel/link.h"
#include "panel/wiring.h"

struct spi {
	int fd;
	char path[WIRING_PATH_SIZE];
	size_t chunk; /* the most bytes that one transfer carries */
	uint32_t hz;
	uint8_t mode;
};

struct spi_address {
	unsigned bus, select;
};

/* From a node's name, spidevB.C, through any links. False if it has another. */
bool spi_find_address(const char *path, struct spi_address *address);

/* Changes nothing on the device. Call spi_close() whether or not this succeeds. */
int spi_open(struct spi *spi, const char *path, struct error *error);
void spi_close(struct spi *spi);

/*
 * Keeps out a second link until spi_close(), under any name of the device and in any process. Links
 * that each drive a chip select of their own need not be `exclusive`.
 */
int spi_lock(struct spi *spi, bool exclusive, struct error *error);

/* With `own_select` the kernel's chip select is kept still, on controllers that can do that. */
int spi_configure(struct spi *spi, uint32_t hz, bool own_select, struct error *error);

/* Chip select rises between chunks, and after the last unless `keep_selected`. */
int spi_write(struct spi *spi, const uint8_t *bytes, size_t size, bool keep_selected,
              struct error *error);

/* One transfer of at most a chunk, in both directions at once. */
int spi_exchange(struct spi *spi, const struct link_transfer *bytes, struct error *error);

/* Lets the panel answer on the wire that we write on. -EOPNOTSUPP if the controller cannot. */
int spi_share_data_wire(struct spi *spi, bool shared, struct error *error);
int spi_read(struct spi *spi, uint8_t *bytes, size_t size, struct error *error);
