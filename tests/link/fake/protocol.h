/* SPDX-License-Identifier: MIT */
/*
 * Devices faked at the system-call boundary. A preloaded library turns each call on a spidev or
 * gpiochip node into a packet for fake-board, which plays the kernel and feeds simulated panels.
 * The board is a process of its own, so panels outlive the program under test, and the lines of a
 * killed program are freed when its connections close. tests/e2e/fakes.py sets all this up.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Names a folder with the board's sockets, and stand-ins for what we need of /dev and /sys. */
#define FAKE_ROOT_VARIABLE "EPDD_FAKE_ROOT"
#define FAKE_DEVICE_SOCKET "devices"
#define FAKE_CONTROL_SOCKET "control"

#define FAKE_PAYLOAD_MAX (65536 + 1024)

/* The first call of each connection. Its payload is the name of a node. */
#define FAKE_OPEN 0

/*
 * The program is about to sleep for the microseconds in the payload, an int64_t. If this succeeds,
 * the panel on that connection has lived through them, and the program need not.
 */
#define FAKE_PAUSE 1
#define FAKE_PAUSE_MIN 150000

/*
 * The payload of an ioctl is its argument, there and back. In SPI_IOC_MESSAGE the bytes follow the
 * one transfer. A line request turns its connection into that line's, and the reply brings the
 * descriptor on which edges arrive.
 */
struct fake_packet {
	uint32_t request; /* FAKE_OPEN or an ioctl's number */
	int32_t result;   /* in replies: what the call returns, or a negative errno */
	_Alignas(8) uint8_t payload[FAKE_PAYLOAD_MAX];
};

#define FAKE_HEADER_SIZE offsetof(struct fake_packet, payload)
