/* SPDX-License-Identifier: MIT */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "panel/linux/nine-bit.h"

static void a_command_and_its_data_lie_end_to_end(void **state)
{
	/* 0 00100100, 1 11111111, 1 00000001, and five bits of padding. */
	const uint8_t expected[] = { 0x12, 0x7F, 0xE0, 0x20 };
	struct nine_bit_source source = { 0x24, (const uint8_t[]){ 0xFF, 0x01 }, 2, 0 };
	uint8_t packed[8];

	(void)state;
	assert_int_equal(nine_bit_pack(&source, packed, sizeof(packed)), sizeof(expected));
	assert_memory_equal(packed, expected, sizeof(expected));
	assert_int_equal(nine_bit_pack(&source, packed, sizeof(packed)), 0);
}

static unsigned word_at(const uint8_t *packed, size_t index)
{
	unsigned word = 0;

	for (size_t bit = index * 9; bit < index * 9 + 9; bit++)
		word = word << 1 | (packed[bit / 8] >> (7 - bit % 8) & 1);
	return word;
}

/* Reads as a controller does: every whole word of each chunk. */
static void check_chunks(const uint8_t *data, size_t size, size_t room)
{
	struct nine_bit_source source = { .command = 0xA5, .data = data, .size = size };
	uint8_t *packed = test_malloc(room);
	size_t words = 0;
	size_t used = 0;

	while ((used = nine_bit_pack(&source, packed, room)) > 0) {
		assert_in_range(used, 2, room);
		for (size_t i = 0; i < used * 8 / 9; i++, words++) {
			assert_in_range(words, 0, size);
			assert_int_equal(word_at(packed, i),
			                 words ? 0x100 | data[words - 1] : 0xA5);
		}
	}
	assert_int_equal(words, size + 1);
	test_free(packed);
}

static void no_chunk_splits_a_word_or_pads_with_one(void **state)
{
	uint8_t data[100];

	(void)state;
	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = (uint8_t)(i * 73 + 5);
	for (size_t room = 2; room <= 40; room++)
		for (size_t size = 0; size <= sizeof(data); size++)
			check_chunks(data, size, room);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_command_and_its_data_lie_end_to_end),
		cmocka_unit_test(no_chunk_splits_a_word_or_pads_with_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
