/* SPDX-License-Identifier: MIT */
/* Usage, flags and help text of the commands in this folder. */
#include "client/commands/commands.h"

const struct command display_commands[] = {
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
		.summary = "Draw a picture, an SVG or a page of a PDF",
		.details =
			"Without FILE, or with -, it reads standard input. A picture that has the "
			"display's size and only its inks is drawn pixel for pixel.",
		.examples = "epdctl image photo.jpg --fit cover\n"
			    "epdctl image menu.svg --set price=4.50\n"
			    "epdctl image photo.jpg --panel GDEY0579T93 --output preview.png",
		.run = run_image,
	},
	{
		.name = "next",
		.operands = "DIR",
		.min_operands = 1,
		.max_operands = 1,
		.flags = FLAGS_DRAW | FLAG_BIT(FLAG_PREVIOUS) | FLAG_BIT(FLAG_SHUFFLE),
		.option_groups = OPTIONS_DRAW | OPTIONS_IMAGE,
		.summary = "Draw the next picture in a folder",
		.details = "It goes by name, starts again at the end, and remembers its place. "
			   "It skips what is hidden, half-copied or no picture, with a warning.",
		.examples = "epdctl next ~/Pictures --shuffle --fit cover",
		.run = run_next,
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
		.flags = FLAGS_BUS | FLAGS_VIEW,
		.summary = "Save what the glass shows, or show it in the terminal",
		.details = "FILE is written as a PNG; - is standard output.",
		.run = run_screenshot,
	},
	{
		.name = "watch",
		.flags = FLAGS_BUS | FLAGS_VIEW,
		.summary = "Show the glass live in the terminal",
		.details = "It runs until Ctrl-C, through restarts of the daemon.",
		.run = run_watch,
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
	{ 0 },
};
