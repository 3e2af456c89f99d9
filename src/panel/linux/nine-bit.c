/* SPDX-License-Identifier: MIT */
#include "panel/linux/nine-bit.h"

#define DATA_BIT 0x100U

size_t nine_bit_pack(struct nine_bit_source *source, uint8_t *packed, size_t room)
{
	size_t end = MIN_OF(source->size + 1, source->words_done + room * 8 / 9);
	uint32_t bits = 0;
	unsigned pending = 0;
	size_t used = 0;

	for (size_t word = source->words_done; word < end; word++) {
		bits = bits << 9 |
		       (word == 0 ? source->command : DATA_BIT | source->data[word - 1]);
		for (pending += 9; pending >= 8; pending -= 8)
			packed[used++] = (uint8_t)(bits >> (pending - 8));
	}
	if (pending > 0)
		packed[used++] = (uint8_t)(bits << (8 - pending));
	source->words_done = end;
	return used;
}
