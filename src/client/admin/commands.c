/* SPDX-License-Identifier: MIT */
/* Usage, flags and help text of the commands in this folder. */
#include "client/admin/commands.h"

#define FLAGS_SETUP                                                                                \
	(FLAG_BIT(FLAG_BOARD) | FLAG_BIT(FLAG_GREYS) | FLAG_BIT(FLAG_VCOM) |                       \
	 FLAG_BIT(FLAG_ROTATE) | FLAG_BIT(FLAG_SIMULATE) | FLAG_BIT(FLAG_EEPROM) |                 \
	 FLAG_BIT(FLAG_CONFIG) | FLAG_BIT(FLAG_FORCE) | FLAG_BIT(FLAG_START) |                     \
	 FLAG_BIT(FLAG_NO_START) | FLAG_BIT(FLAG_DISPLAY))

const struct command admin_commands[] = {
	{
		.name = "panels",
		.operands = "[WORD...]",
		.max_operands = ANY_NUMBER,
		.flags = FLAG_BIT(FLAG_JSON),
		.summary = "List the supported panels",
		.details =
			"With words, it describes the panels that match them all. Type what is on the box.",
		.examples = "epdctl panels '7.5inch e-Paper HAT (B) V2'\n"
			    "epdctl panels 2.13 red\n"
			    "epdctl panels 800x480 --json",
		.run = run_panels,
	},
	{
		.name = "setup",
		.operands = "[PANEL]",
		.max_operands = 1,
		.flags = FLAGS_SETUP,
		.summary = "Write the config and start the service",
		.details =
			"Without PANEL it finds an Inky or an IT8951 HAT, or else helps you choose.",
		.examples = "sudo epdctl setup epd2in13_V4\n"
			    "sudo epdctl setup GDEY0213B74 --board adafruit",
		.run = run_setup,
	},
	{
		.name = "doctor",
		.flags = FLAGS_BUS | FLAG_BIT(FLAG_CONFIG),
		.summary = "Check the set-up, and say how to fix what is wrong",
		.details = "It works with or without the daemon, and leaves the picture as it is. "
			   "The exit status is 1 if a check fails.",
		.run = run_doctor,
	},
	{
		.name = "verify",
		.flags = FLAGS_BUS | FLAG_BIT(FLAG_CONFIG) | FLAG_BIT(FLAG_TIMEOUT),
		.summary = "Try each mode and ink of the panel, with your eyes as the judge",
		.details =
			"It draws cards and asks yes-or-no questions. After a no it offers to mend "
			"the config. It restores the picture, and ends with a report to paste into "
			"a bug report. The exit status is 0 only if all was right.",
		.examples = "sudo epdctl verify",
		.run = run_verify,
	},
	{ 0 },
};
