/* SPDX-License-Identifier: MIT */
/*
 * The IT8951's commands as 16-bit words on SPI, and the guard that keeps them from its flash.
 *
 * The first failure stays in `status`, and from then on nothing is sent and reads give zeros. So a
 * sequence needs one check, at its end.
 */
#pragma once

#include "panel/link.h"

enum it8951_command {
	IT8951_RUN = 0x0001,
	IT8951_SLEEP = 0x0003,
	IT8951_READ_REGISTER = 0x0010,  /* address */
	IT8951_WRITE_REGISTER = 0x0011, /* address, value */
	IT8951_LOAD_AREA = 0x0021,      /* format, x, y, width, height */
	IT8951_LOAD_END = 0x0022,
	IT8951_REFRESH_AREA = 0x0034, /* x, y, width, height, waveform */
	IT8951_VCOM = 0x0039,         /* IT8951_VCOM_GET; or IT8951_VCOM_SET, millivolts */
	IT8951_DEVICE_INFO = 0x0302,
};

enum it8951_register {
	IT8951_PACKED_WRITES = 0x0004,
	IT8951_LOAD_ADDRESS_LOW = 0x0208,
	IT8951_LOAD_ADDRESS_HIGH = 0x020A,
	IT8951_ENGINES_BUSY = 0x1224,
};

#define IT8951_VCOM_GET 0
#define IT8951_VCOM_SET 1
#define IT8951_INFO_WORDS 20
#define IT8951_PREAMBLE_SIZE 2

struct it8951_port {
	struct link *link;
	uint64_t timeout; /* for HRDY */
	struct error *error;
	int status;
	unsigned command; /* the last one */
};

/* -EPERM for anything but the commands and registers above, with just those arguments. */
void it8951_send(struct it8951_port *port, unsigned command, const unsigned *arguments,
                 size_t count);

#define IT8951_SEND(port, command, ...)                                                            \
	it8951_send(port, command, (const unsigned[]){ __VA_ARGS__ },                              \
	            sizeof((const unsigned[]){ __VA_ARGS__ }) / sizeof(unsigned))

/* The answer to the last command: at most IT8951_INFO_WORDS. */
void it8951_read(struct it8951_port *port, unsigned *words, size_t count);

/* A command with one argument and an answer of one word. */
unsigned it8951_ask(struct it8951_port *port, unsigned command, unsigned argument);

/* Only after IT8951_LOAD_AREA. `size` counts the preamble, for which `bytes` begins with room. */
void it8951_send_pixels(struct it8951_port *port, uint8_t *bytes, size_t size);
