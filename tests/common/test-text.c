/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "common/text.h"

#define BYTES(literal) (const uint8_t *)(literal), sizeof(literal) - 1

static void expect_text(const uint8_t *data, size_t size, const char *encoding)
{
	CLEANUP(freep) char *text = NULL;
	struct error error;

	assert_int_equal(text_decode(data, size, encoding, &text, &error), 0);
	assert_string_equal(text, "\xc3\xa9\nz");
}

static void every_form_gives_the_same_text(void **state)
{
	(void)state;
	expect_text(BYTES("\xef\xbb\xbf\xc3\xa9\r\nz"), NULL);
	expect_text(BYTES("\xc3\xa9\rz"), NULL);
	expect_text(BYTES("\xff\xfe\xe9\0\r\0\n\0z\0"), NULL);
	expect_text(BYTES("\xfe\xff\0\xe9\0\n\0z"), "CP1252");
	expect_text(BYTES("\xe9\0\n\0z\0"), NULL);
	expect_text(BYTES("\0\xe9\0\n\0z"), NULL);
	expect_text(BYTES("\xff\xfe\0\0\xe9\0\0\0\n\0\0\0z\0\0\0"), NULL);
	expect_text(BYTES("\xe9\nz"), "ISO-8859-1");
}

static void expect_refusal(const uint8_t *data, size_t size, const char *encoding,
                           const char *words)
{
	char *text = NULL;
	struct error error;

	assert_int_equal(text_decode(data, size, encoding, &text, &error), -EINVAL);
	assert_non_null(strstr(error.message, words));
}

static void what_is_not_utf8_is_refused_with_its_line(void **state)
{
	(void)state;
	expect_refusal(BYTES("a\r\ncaf\xe9"), NULL, "line 2 is not UTF-8 (byte 0xE9)");
	expect_refusal(BYTES("\xc0\x80"), NULL, "not UTF-8");
	expect_refusal(BYTES("\xed\xa0\x80"), NULL, "not UTF-8");
	expect_refusal(BYTES("\xef\xbf\xbe"), NULL, "not UTF-8");
	expect_refusal(BYTES("ab\0cd"), NULL, "zero byte");
	expect_refusal(BYTES("\xff\xfe\x41"), NULL, "not valid UTF-16LE");
	expect_refusal(BYTES("a"), "no-such", "unknown encoding");
}

static void a_cut_message_is_still_utf8(void **state)
{
	struct error error;

	(void)state;
	error_set(&error, EINVAL, "%0*d\xe2\x82\xac", (int)sizeof(error.message) - 3, 0);
	assert_string_equal(error.message + sizeof(error.message) - 4, "0??");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_form_gives_the_same_text),
		cmocka_unit_test(what_is_not_utf8_is_refused_with_its_line),
		cmocka_unit_test(a_cut_message_is_still_utf8),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
