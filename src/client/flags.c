/* SPDX-License-Identifier: MIT */
/* Each flag's name and help text. */
#include "client/flags.h"

#include <stddef.h>

const struct flag_spec flag_specs[FLAG_COUNT] = {
	[FLAG_ENCODING] = { "encoding", 0, "NAME",
	                    "the text's code page, such as cp1252, if it is not Unicode" },
	[FLAG_PREVIOUS] = { "previous", 0, NULL, "go back one picture" },
	[FLAG_SHUFFLE] = { "shuffle", 0, NULL, "go in random order, each picture once a round" },
	[FLAG_PANEL] = { "panel", 0, "PANEL",
	                 "preview for this panel or panel file, with no daemon" },
	[FLAG_GREYS] = { "greys", 0, "NUMBER",
	                 "as the config's greys: 4 adds two to black and white" },
	[FLAG_OUTPUT] = { "output", 'o', "FILE",
	                  "write a PNG instead of drawing; - is standard output" },
	[FLAG_STYLE] = { "style", 0, "STYLE",
	                 "how the terminal shows a picture: blocks, dots or ascii" },
	[FLAG_LOOKS] = { "looks", 0, NULL, "show the inks as dull as they are on the glass" },
	[FLAG_NO_WAIT] = { "no-wait", 0, NULL, "print the job's id and return at once" },
	[FLAG_TIMEOUT] = { "timeout", 0, "DURATION",
	                   "stop waiting after this long (default 1h); the job goes on" },
	[FLAG_VERBOSE] = { "verbose", 'v', NULL, "say which refresh was used, and why" },
	[FLAG_JSON] = { "json", 0, NULL, "print the result as JSON" },
	[FLAG_BOARD] = { "board", 0, "BOARD", "the wiring: waveshare, inky or adafruit" },
	[FLAG_ROTATE] = { "rotate", 0, "DEGREES",
	                  "turn every picture clockwise by 0, 90, 180 or 270" },
	[FLAG_VCOM] = { "vcom", 0, "VOLTS",
	                "for an IT8951: the voltage on the panel's flat cable" },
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
