/* SPDX-License-Identifier: MIT */
/* The command sequences of a panel file, and their notation: see SCRIPTS in epdd.panel(5). */
#pragma once

#include <stdbool.h>

#include "common/error.h"

#define STEP_MAX_DATA 256
#define SCRIPT_MAX_STEPS 128

/* The two runs of waveforms are in the order of enum mode. */
enum script_role {
	SCRIPT_WAKE,
	SCRIPT_INIT,
	SCRIPT_COLD,
	SCRIPT_SLEEP,
	SCRIPT_PARTIAL,
	SCRIPT_FAST,
	SCRIPT_FULL,
	SCRIPT_GREY,
	SCRIPT_PARTIAL_INIT,
	SCRIPT_FAST_INIT,
	SCRIPT_FULL_INIT,
	SCRIPT_GREY_INIT,
	/* These are the controller's own, and no file can change them. */
	SCRIPT_POWER_ON,
	SCRIPT_POWER_OFF,
	SCRIPT_COUNT,
};

enum step_kind {
	STEP_SEND,
	STEP_DRIVE, /* a send that must hold BUSY for a good while, which is waited out */
	STEP_WAIT,
	STEP_PAUSE,
	STEP_PLANES,
	STEP_SELECT,
};

/* Where something is written, for messages. */
struct place {
	const char *path;
	unsigned line;
};

struct step {
	enum step_kind kind;
	struct place place;
	uint8_t command;
	uint8_t *data;
	size_t size;
	uint64_t duration;
	unsigned chips; /* enum link_chips */
};

struct script {
	bool given; /* it may still be empty */
	struct place place;
	struct step *steps;
	size_t count;
};

/* Appends the steps on one line, which has no comment. */
int script_add_line(struct script *script, const char *line, struct place place,
                    struct error *error);

void script_clear(struct script *script);

static inline bool step_sends(const struct step *step)
{
	return step->kind == STEP_SEND || step->kind == STEP_DRIVE;
}

/* Puts "path:line: " before the message, or "path: " for line 0. Returns -EINVAL. */
int error_at(struct error *error, struct place place, const char *format, ...) PRINTF_LIKE(3, 4);
