/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include <sys/stat.h>

#include "common/file.h"

static void a_write_follows_links_and_keeps_the_mode(void **state)
{
	char folder[] = "/tmp/epdd-test-XXXXXX";
	CLEANUP(freep) uint8_t *data = NULL;
	struct error error;
	struct stat status;
	size_t size = 0;

	(void)state;
	assert_true(mkdtemp(folder) && chdir(folder) == 0);
	assert_int_equal(file_write("real", "old", 3, true, &error), 0);
	assert_true(chmod("real", 0640) == 0 && symlink("real", "link") == 0);
	assert_int_equal(file_write("link", "newer", 5, true, &error), 0);
	assert_int_equal(file_read("real", KIB, &data, &size, &error), 0);
	assert_string_equal((const char *)data, "newer");
	assert_true(stat("real", &status) == 0 && (status.st_mode & 0777) == 0640);
	assert_int_equal(file_write("absent/file", "", 0, false, &error), -ENOENT);
	assert_true(unlink("link") == 0 && unlink("real") == 0 && rmdir(folder) == 0);
}

static void a_read_stops_at_its_limit(void **state)
{
	uint8_t *data = NULL;
	struct error error;
	size_t size = 0;

	(void)state;
	assert_int_equal(file_read("/dev/zero", 64 * KIB, &data, &size, &error), -EFBIG);
	assert_non_null(strstr(error.message, "limit of 64 KiB"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_write_follows_links_and_keeps_the_mode),
		cmocka_unit_test(a_read_stops_at_its_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
