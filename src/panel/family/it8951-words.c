/* SPDX-License-Identifier: MIT */
/* Frames an IT8951's words into transfers, waits for HRDY before each, and guards its flash. */
#include "panel/family/it8951-words.h"

#include <errno.h>
#include <string.h>

#include "common/log.h"
#include "common/parse.h"

#define PREAMBLE_COMMAND 0x6000
#define PREAMBLE_WRITE 0x0000
#define PREAMBLE_READ 0x1000
/*
 * Nothing can wait for HRDY between a preamble and its word, as both are one SPI message. At this
 * clock Greg Meyer's driver does without that wait. Pixels go at "spi-speed".
 */
#define COMMAND_HZ 1000000

static void transfer(struct it8951_port *port, const struct link_transfer *bytes)
{
	struct link *link = port->link;
	char duration[32];

	if (port->status < 0)
		return;
	port->status = link->ops->await_level(link, true, port->timeout, port->error);
	if (port->status == -ETIMEDOUT)
		error_set(
			port->error, ETIMEDOUT,
			"HRDY is stuck low, %s after command %04X. Check the board's 5 V supply and the wire of the \"busy\" line",
			format_duration(duration, port->timeout), port->command);
	if (port->status == 0)
		port->status = link->ops->transfer(link, bytes, port->error);
}

static void send_word(struct it8951_port *port, unsigned preamble, unsigned word)
{
	const uint8_t out[] = { (uint8_t)(preamble >> 8), (uint8_t)preamble, (uint8_t)(word >> 8),
		                (uint8_t)word };

	transfer(port, &(struct link_transfer){ out, NULL, sizeof(out), COMMAND_HZ });
}

/*
 * The board writes its flash by commands of its own, by VCOM with a first argument of 2, and
 * through the registers of its flash controller. So this lists what may pass, and not what may not.
 */
static bool is_allowed(unsigned command, const unsigned *arguments, size_t count)
{
	switch (command) {
	case IT8951_RUN:
	case IT8951_SLEEP:
	case IT8951_LOAD_END:
	case IT8951_DEVICE_INFO:
		return count == 0;
	case IT8951_LOAD_AREA:
	case IT8951_REFRESH_AREA:
		return count == 5;
	case IT8951_READ_REGISTER:
		return count == 1;
	case IT8951_WRITE_REGISTER:
		return count == 2 && (arguments[0] == IT8951_PACKED_WRITES ||
		                      arguments[0] == IT8951_LOAD_ADDRESS_LOW ||
		                      arguments[0] == IT8951_LOAD_ADDRESS_HIGH);
	case IT8951_VCOM:
		return (count == 1 && arguments[0] == IT8951_VCOM_GET) ||
		       (count == 2 && arguments[0] == IT8951_VCOM_SET);
	default:
		return false;
	}
}

static void log_words(const char *verb, unsigned command, const unsigned *words, size_t count)
{
	char text[5 * IT8951_INFO_WORDS + 1] = "";

	for (size_t i = 0; log_debug_is_on() && i < count; i++)
		snprintf(text + 5 * i, 6, " %04X", words[i] & 0xFFFF);
	log_debug("IT8951: %04X%s%s", command, verb, text);
}

static void refuse(struct it8951_port *port, unsigned command)
{
	if (port->status == 0)
		port->status = error_set(
			port->error, EPERM,
			"refused to send command %04X in a form that could change an IT8951 for good",
			command);
}

void it8951_send(struct it8951_port *port, unsigned command, const unsigned *arguments,
                 size_t count)
{
	if (!is_allowed(command, arguments, count))
		refuse(port, command);
	if (port->status < 0)
		return;
	log_words("", command, arguments, count);
	send_word(port, PREAMBLE_COMMAND, command);
	port->command = command;
	for (size_t i = 0; i < count; i++)
		send_word(port, PREAMBLE_WRITE, arguments[i]);
}

void it8951_read(struct it8951_port *port, unsigned *words, size_t count)
{
	/* The answer follows the preamble and a word that means nothing. */
	enum {
		SKIPPED = 4
	};
	const uint8_t out[SKIPPED + 2 * IT8951_INFO_WORDS] = { PREAMBLE_READ >> 8 };
	uint8_t in[sizeof(out)] = { 0 };

	transfer(port, &(struct link_transfer){ out, in, SKIPPED + 2 * count, COMMAND_HZ });
	if (port->status < 0)
		memset(in, 0, sizeof(in));
	for (size_t i = 0; i < count; i++)
		words[i] = (unsigned)(in[SKIPPED + 2 * i] << 8 | in[SKIPPED + 2 * i + 1]);
	if (port->status == 0)
		log_words(" answers", port->command, words, count);
}

unsigned it8951_ask(struct it8951_port *port, unsigned command, unsigned argument)
{
	unsigned answer = 0;

	IT8951_SEND(port, command, argument);
	it8951_read(port, &answer, 1);
	return answer;
}

void it8951_send_pixels(struct it8951_port *port, uint8_t *bytes, size_t size)
{
	if (port->command != IT8951_LOAD_AREA)
		refuse(port, port->command);
	memset(bytes, PREAMBLE_WRITE, IT8951_PREAMBLE_SIZE);
	transfer(port, &(struct link_transfer){ .out = bytes, .size = size });
}
