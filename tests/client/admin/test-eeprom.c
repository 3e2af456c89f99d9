/* SPDX-License-Identifier: MIT */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>

#include "client/admin/eeprom.h"

/* What the chip at 0x50 holds, or NULL for an empty bus. */
static const uint8_t *chip;

/* Stands in for the kernel's i2c-dev, and accepts nothing but one combined transaction. */
int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;

	(void)fd;
	va_start(arguments, request);
	const struct i2c_rdwr_ioctl_data *transaction = va_arg(arguments, void *);
	va_end(arguments);

	assert_int_equal(request, I2C_RDWR);
	assert_int_equal(transaction->nmsgs, 2);

	const struct i2c_msg *offset = &transaction->msgs[0], *record = &transaction->msgs[1];

	assert_true(offset->addr == 0x50 && offset->flags == 0 && offset->len == 2);
	assert_memory_equal(offset->buf, "\0\0", 2);
	assert_true(record->addr == 0x50 && record->flags == I2C_M_RD && record->len == 29);
	if (!chip) {
		errno = EREMOTEIO;
		return -1;
	}
	memcpy(record->buf, chip, record->len);
	return 2;
}

static void reads_size_and_id(void **state)
{
	static const uint8_t impression[29] = { 0x58, 0x02, 0xc0, 0x01, 5, 12, 14 };
	struct inky_board board;
	struct error error;

	(void)state;
	chip = impression;
	assert_int_equal(eeprom_read("/dev/null", &board, &error), 0);
	assert_int_equal(board.width, 600);
	assert_int_equal(board.height, 448);
	assert_int_equal(board.display_id, 14);
}

static void an_empty_bus_has_no_board(void **state)
{
	struct inky_board board;
	struct error error;

	(void)state;
	chip = NULL;
	assert_int_equal(eeprom_read("/dev/null", &board, &error), -ENODEV);
	assert_non_null(strstr(error.message, "no EEPROM answers"));
}

static void another_hats_eeprom_is_not_an_inky(void **state)
{
	static const uint8_t other[29] = "R-Pi\1\0\2";
	struct inky_board board;
	struct error error;

	(void)state;
	chip = other;
	assert_int_equal(eeprom_read("/dev/null", &board, &error), -ENODEV);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_size_and_id),
		cmocka_unit_test(an_empty_bus_has_no_board),
		cmocka_unit_test(another_hats_eeprom_is_not_an_inky),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
