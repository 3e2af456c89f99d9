/* SPDX-License-Identifier: MIT */
#include "client/command.h"

#include <string.h>

#define ANY_NUMBER SIZE_MAX

#define FLAGS_EVERYWHERE (FLAG_BIT(FLAG_HELP) | FLAG_BIT(FLAG_VERSION))
#define FLAGS_BUS (FLAG_BIT(FLAG_DISPLAY) | FLAG_BIT(FLAG_USER))
#define FLAGS_WAIT                                                                                 \
	(FLAGS_BUS | FLAG_BIT(FLAG_TIMEOUT) | FLAG_BIT(FLAG_VERBOSE) | FLAG_BIT(FLAG_JSON))
#define FLAGS_JOB (FLAGS_WAIT | FLAG_BIT(FLAG_NO_WAIT))
#define FLAGS_DRAW (FLAGS_JOB | FLAG_BIT(FLAG_PANEL) | FLAG_BIT(FLAG_OUTPUT) | FLAG_BIT(FLAG_STYLE))
#define FLAGS_SETUP                                                                                \
	(FLAG_BIT(FLAG_BOARD) | FLAG_BIT(FLAG_ROTATE) | FLAG_BIT(FLAG_SIMULATE) |                  \
	 FLAG_BIT(FLAG_EEPROM) | FLAG_BIT(FLAG_CONFIG) | FLAG_BIT(FLAG_FORCE) |                    \
	 FLAG_BIT(FLAG_START) | FLAG_BIT(FLAG_NO_START) | FLAG_BIT(FLAG_DISPLAY))

const struct flag_spec flag_specs[FLAG_COUNT] = {
	[FLAG_ENCODING] = { "encoding", 0, "NAME",
	                    "the text's code page, such as cp1252, if it is not Unicode" },
	[FLAG_PANEL] = { "panel", 0, "PANEL", "preview for this panel, with no daemon" },
	[FLAG_OUTPUT] = { "output", 'o', "FILE",
	                  "write a PNG instead of drawing; - is standard output" },
	[FLAG_STYLE] = { "style", 0, "STYLE",
	                 "how the terminal shows a picture: blocks, dots or ascii" },
	[FLAG_NO_WAIT] = { "no-wait", 0, NULL, "print the job's id and return at once" },
	[FLAG_TIMEOUT] = { "timeout", 0, "DURATION",
	                   "stop waiting after this long (default 1h); the job goes on" },
	[FLAG_VERBOSE] = { "verbose", 'v', NULL, "say which refresh was used, and why" },
	[FLAG_JSON] = { "json", 0, NULL, "print the result as JSON" },
	[FLAG_BOARD] = { "board", 0, "BOARD", "the wiring: waveshare, inky or adafruit" },
	[FLAG_ROTATE] = { "rotate", 0, "DEGREES",
	                  "turn every picture clockwise by 0, 90, 180 or 270" },
	[FLAG_SIMULATE] = { "simulate", 0, NULL, "use a simulated panel, with no hardware" },
	[FLAG_EEPROM] = { "eeprom", 0, "FILE",
	                  "an Inky's I2C bus (default /dev/i2c-1), or a copy of its EEPROM" },
	[FLAG_CONFIG] = { "config", 0, "FILE",
	                  "the config file (default " EPDD_CONFIG_DIR "/epdd.conf)" },
	[FLAG_FORCE] = { "force", 0, NULL, "replace an existing config, keeping it as FILE.old" },
	[FLAG_START] = { "start", 0, NULL, "start the service even with another --config" },
	[FLAG_NO_START] = { "no-start", 0, NULL, "only write the config" },
	[FLAG_DISPLAY] = { "display", 'd', "DISPLAY", "the display's name, if there are several" },
	[FLAG_USER] = { "user", 0, NULL, "talk to an epdd on the session bus" },
	[FLAG_HELP] = { "help", 'h', NULL, "show help" },
	[FLAG_VERSION] = { "version", 0, NULL, "show the version" },
};

const struct command commands[] = {
	{
		.name = "text",
		.operands = "[TEXT...]",
		.max_operands = ANY_NUMBER,
		.flags = FLAGS_DRAW | FLAG_BIT(FLAG_ENCODING),
		.option_groups = OPTIONS_DRAW | OPTIONS_TEXT,
		.summary = "Draw text, by default as large as fits",
		.details = "Without TEXT, or with -, it reads standard input.",
		.examples = "epdctl text \"Back at 2 pm\"\n"
			    "date +%R | epdctl text --region 120x40+130+0 --layer clock\n"
			    "epdctl text \"Fire drill\" --layer alert --expire 10min",
		.run = run_text,
	},
	{
		.name = "image",
		.operands = "[FILE]",
		.max_operands = 1,
		.flags = FLAGS_DRAW,
		.option_groups = OPTIONS_DRAW | OPTIONS_IMAGE,
		.summary = "Draw a PNG, JPEG, BMP, GIF or SVG picture",
		.details =
			"Without FILE, or with -, it reads standard input. A picture that has the "
			"display's size and only its inks is drawn pixel for pixel.",
		.examples = "epdctl image photo.jpg --fit cover\n"
			    "epdctl image menu.svg --set price=4.50\n"
			    "epdctl image photo.jpg --panel GDEY0579T93 --output preview.png",
		.run = run_image,
	},
	{
		.name = "qr",
		.operands = "[TEXT...]",
		.max_operands = ANY_NUMBER,
		.flags = FLAGS_DRAW | FLAG_BIT(FLAG_ENCODING),
		.option_groups = OPTIONS_DRAW | OPTIONS_QR,
		.summary = "Draw a QR code",
		.details = "Without TEXT, or with -, it reads standard input.",
		.examples = "epdctl qr https://example.org --region 122x122+0+0",
		.run = run_qr,
	},
	{
		.name = "remove",
		.operands = "LAYER",
		.min_operands = 1,
		.max_operands = 1,
		.flags = FLAGS_JOB,
		.option_groups = OPTIONS_JOB,
		.summary = "Remove a layer and uncover what lies beneath",
		.details = "A layer that is already gone is no error.",
		.examples = "epdctl remove alert",
		.run = run_remove,
	},
	{
		.name = "clear",
		.flags = FLAGS_JOB,
		.option_groups = OPTIONS_JOB,
		.summary = "Drop every layer and leave clean white",
		.details = "Do this before a panel goes into storage.",
		.run = run_clear,
	},
	{
		.name = "refresh",
		.flags = FLAGS_JOB,
		.option_groups = OPTIONS_JOB,
		.summary = "Draw the same picture again, to remove ghosting",
		.details = "The refresh is full unless --mode says otherwise.",
		.run = run_refresh,
	},
	{
		.name = "sleep",
		.flags = FLAGS_JOB,
		.summary = "Put the panel into deep sleep now",
		.details =
			"The picture stays, and the next job wakes the panel. An idle panel goes "
			"to sleep by itself, so this is for cutting the power straight after.",
		.run = run_sleep,
	},
	{
		.name = "wait",
		.operands = "JOB",
		.min_operands = 1,
		.max_operands = 1,
		.flags = FLAGS_WAIT,
		.summary = "Wait for a job that was sent with --no-wait",
		.examples = "job=$(epdctl image photo.jpg --no-wait); epdctl wait \"$job\"",
		.run = run_wait,
	},
	{
		.name = "status",
		.flags = FLAGS_BUS | FLAG_BIT(FLAG_JSON),
		.summary = "Show each display's state and layers",
		.details = "Any user may run it. The exit status is 5 if a display has a fault.",
		.examples = "epdctl status --json | jq -r '.[0].state'",
		.run = run_status,
	},
	{
		.name = "screenshot",
		.operands = "[FILE]",
		.max_operands = 1,
		.flags = FLAGS_BUS | FLAG_BIT(FLAG_STYLE),
		.summary = "Save what the glass shows, or show it in the terminal",
		.details = "FILE is written as a PNG; - is standard output.",
		.run = run_screenshot,
	},
	{
		.name = "watch",
		.flags = FLAGS_BUS | FLAG_BIT(FLAG_STYLE),
		.summary = "Show the glass live in the terminal",
		.details = "It runs until Ctrl-C, through restarts of the daemon.",
		.run = run_watch,
	},
	{
		.name = "panels",
		.operands = "[WORD...]",
		.max_operands = ANY_NUMBER,
		.flags = FLAG_BIT(FLAG_JSON),
		.summary = "List the supported panels",
		.details = "With words, it describes the panels that match them all.",
		.examples = "epdctl panels 2.13 red\n"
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
			"Without PANEL it reads an Inky board's EEPROM, or else helps you choose.",
		.examples = "sudo epdctl setup epd2in13_V4\n"
			    "sudo epdctl setup GDEY0213B74 --board adafruit --rotate 180",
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
		.name = "test-card",
		.flags = FLAGS_DRAW,
		.option_groups = OPTIONS_DRAW,
		.summary = "Draw a card that shows orientation, edges and every ink",
		.details = "The arrow should point up, the black corner be top left, and the outer "
			   "line show on all four sides. If not, set rotate, mirror or margin in "
			   "the config. Ticks are 10 pixels apart.",
		.run = run_test_card,
	},
	{
		.name = "help",
		.operands = "[COMMAND]",
		.max_operands = 1,
		.summary = "Show a command's flags",
		.run = run_help,
	},
	{ 0 },
};

const struct command *command_find(const char *name)
{
	for (const struct command *command = commands; command->name; command++)
		if (strcmp(command->name, name) == 0)
			return command;
	return NULL;
}

bool command_takes_flag(const struct command *command, enum flag flag)
{
	return ((command ? command->flags : 0) | FLAGS_EVERYWHERE) & FLAG_BIT(flag);
}
