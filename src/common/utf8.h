/* SPDX-License-Identifier: MIT */
/* Checks on UTF-8 that need no error to report. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Length of the character at `text` if D-Bus would accept it in a string, else 0. */
size_t text_character_length(const uint8_t *text, size_t size);

/* Replaces control characters, and bytes that D-Bus would refuse, with '?'. */
void text_make_printable(char *text);
