/* SPDX-License-Identifier: MIT */
/*
 * The datasheets' 3-wire SPI sends D/C as a ninth bit ahead of each byte. Raspberry Pis up to the 4
 * have only 8-bit words, so the words are packed end to end. The bits that pad the last byte make
 * no whole word, and the controller drops them when chip select rises.
 */
#pragma once

#include "common/macros.h"

/* A command and its data, and how far packing has got. */
struct nine_bit_source {
	uint8_t command;
	const uint8_t *data;
	size_t size;
	size_t words_done;
};

/* Packs as many whole words as fit in `room` bytes. Returns the bytes used; 0 at the end. */
size_t nine_bit_pack(struct nine_bit_source *source, uint8_t *packed, size_t room);
