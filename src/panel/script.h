/* SPDX-License-Identifier: MIT */
/*
 * The notation in which the panel table spells command sequences. ";" separates steps:
 *
 *   22 F7       a command and its data, in hex
 *   wait        until BUSY is idle
 *   pause 100   for this many milliseconds
 *   planes      send the picture
 *   waveform    upload the UC8151 tables for the mode that is running
 *   drive 12 00 a command that must hold BUSY for a good while; waits until it is done
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum step_kind {
	STEP_SEND,
	STEP_WAIT,
	STEP_PAUSE,
	STEP_PLANES,
	STEP_WAVEFORM,
	STEP_DRIVE,
};

struct step {
	enum step_kind kind;
	uint8_t command;
	uint8_t data[16];
	size_t size;
	uint64_t duration;
};

/* Reads one step and moves *script past it. Returns 1, 0 at the end, or -EINVAL. */
int script_next(const char **script, struct step *step);
