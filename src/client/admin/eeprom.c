/* SPDX-License-Identifier: MIT */
/* Reads an Inky board's EEPROM. */
#include "client/admin/eeprom.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>

#include "common/frame.h"

#define EEPROM_ADDRESS 0x50

/* Width and height (16 bits each, low byte first), colour, board revision, display id, date. */
#define RECORD_SIZE 29
#define RECORD_DISPLAY_ID 6

/*
 * The offset and the read go as one transaction. A stop between them would make a smaller
 * EEPROM at this address, which takes one-byte offsets, store the second byte.
 */
static int read_record(int fd, uint8_t record[RECORD_SIZE])
{
	uint8_t offset[2] = { 0, 0 };
	struct i2c_msg messages[] = {
		{ .addr = EEPROM_ADDRESS, .len = sizeof(offset), .buf = offset },
		{ .addr = EEPROM_ADDRESS, .flags = I2C_M_RD, .len = RECORD_SIZE, .buf = record },
	};
	struct i2c_rdwr_ioctl_data transaction = { messages, ARRAY_SIZE(messages) };

	if (ioctl(fd, I2C_RDWR, &transaction) >= 0)
		return 0;
	if (errno != ENOTTY)
		return -errno;
	return read(fd, record, RECORD_SIZE) < 0 ? -errno : 0;
}

static bool is_side(unsigned pixels)
{
	return pixels > 0 && pixels <= FRAME_MAX_SIDE;
}

int eeprom_read(const char *path, struct inky_board *board, struct error *error)
{
	CLEANUP(closep) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	uint8_t record[RECORD_SIZE] = { 0 };

	if (fd < 0 && errno == ENOENT)
		return error_set(
			error, ENOENT,
			"%s does not exist; on a Raspberry Pi, I2C needs dtparam=i2c_arm=on "
			"and the module i2c-dev",
			path);
	if (fd < 0)
		return error_set(error, errno, "cannot open %s: %s", path, strerror(errno));

	int r = read_record(fd, record);
	if (r < 0)
		return error_set(error, ENODEV, "no EEPROM answers on %s: %s", path, strerror(-r));

	*board = (struct inky_board){
		.width = record[0] | (unsigned)record[1] << 8,
		.height = record[2] | (unsigned)record[3] << 8,
		.display_id = record[RECORD_DISPLAY_ID],
	};
	if (!is_side(board->width) || !is_side(board->height) || board->display_id == 0)
		return error_set(error, ENODEV, "the EEPROM at %s is not an Inky's", path);
	return 0;
}
