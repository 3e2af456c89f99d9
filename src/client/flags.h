/* SPDX-License-Identifier: MIT */
/* The flags that steer epdctl itself. Those that describe a job are in option_specs. */
#pragma once

enum flag {
	FLAG_ENCODING,
	FLAG_PREVIOUS,
	FLAG_SHUFFLE,
	FLAG_PANEL,
	FLAG_GREYS,
	FLAG_OUTPUT,
	FLAG_STYLE,
	FLAG_LOOKS,
	FLAG_NO_WAIT,
	FLAG_TIMEOUT,
	FLAG_VERBOSE,
	FLAG_JSON,
	FLAG_BOARD,
	FLAG_ROTATE,
	FLAG_VCOM,
	FLAG_SIMULATE,
	FLAG_EEPROM,
	FLAG_CONFIG,
	FLAG_FORCE,
	FLAG_START,
	FLAG_NO_START,
	FLAG_DISPLAY,
	FLAG_USER,
	FLAG_HELP,
	FLAG_VERSION,
	FLAG_COUNT,
};

#define FLAG_BIT(flag) (1U << (flag))

#define FLAGS_EVERYWHERE (FLAG_BIT(FLAG_HELP) | FLAG_BIT(FLAG_VERSION))
#define FLAGS_BUS (FLAG_BIT(FLAG_DISPLAY) | FLAG_BIT(FLAG_USER))
#define FLAGS_WAIT                                                                                 \
	(FLAGS_BUS | FLAG_BIT(FLAG_TIMEOUT) | FLAG_BIT(FLAG_VERBOSE) | FLAG_BIT(FLAG_JSON))
#define FLAGS_JOB (FLAGS_WAIT | FLAG_BIT(FLAG_NO_WAIT))
#define FLAGS_VIEW (FLAG_BIT(FLAG_STYLE) | FLAG_BIT(FLAG_LOOKS))
#define FLAGS_DRAW                                                                                 \
	(FLAGS_JOB | FLAGS_VIEW | FLAG_BIT(FLAG_PANEL) | FLAG_BIT(FLAG_GREYS) |                    \
	 FLAG_BIT(FLAG_OUTPUT))

struct flag_spec {
	const char *name;
	char letter;          /* the short form, or 0 */
	const char *argument; /* NULL if it takes none */
	const char *help;
};

extern const struct flag_spec flag_specs[FLAG_COUNT];
