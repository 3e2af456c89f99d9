/* SPDX-License-Identifier: MIT */
/* The panels that have datasheets. docs/panels.md lists where those are wrong. */
#include "panel/table.h"

#define UC8151_FROM_REGISTERS(border)                                                              \
	"01 03 00 2B 2B 03; 00 BF 0D; 30 3A; 61 98 00 98; 82 08; 50 " border "; waveform; "

/* 82 28 is the maker's VCOM. E5 is in no datasheet, but in every driver. */
#define GLASS_5IN83                                                                                \
	UC8159, TIMES(14600, 0, 0), VENDOR_REST,                                                   \
		.spi_default_hz = 8 * MHZ, .shared_names = NAMES("5in83", "GDEW0583"),             \
		.init = "01 37 00; 00 CF 08; 06 C7 CC 28; 30 3A; 41 00; 50 77; 60 22; "            \
			"61 02 58 01 C0; 82 28; E5 03",                                            \
		.cold = "30 3C", .cold_below = 15, .full = UC_REFRESH, .sleep = UC_SLEEP

static const struct panel_model rows[] = {
	{
		.name = "GDEY0579T93",
		.board = "waveshare",
		.aliases = NAMES("epd5in79"),
		.description = "Good Display and Waveshare 5.79-inch, Elecrow CrowPanel 5.79",
		.basis = BASIS_TRACE | BASIS_DATASHEET | BASIS_DRIVERS,
		SSD1683_PAIR,
		MONO(792, 272),
		.bottom_up = true,
		TIMES(3000, 2000, 420),
		.spi_default_hz = 10 * MHZ,
		/* A 1 there may select the red waveform. */
		.old_plane = OLD_PLANE_ZEROS,
		/* No 01, and no 21: the SSD1680's "21 00 80" would stop the slave's clock. */
		.init = "18 80",
		.full = SSD_FULL,
		.fast = SSD_FAST_IN_STEPS("64"),
		.partial = SSD_PARTIAL,
		.sleep = "10 01",
	},
	{
		.name = "WAA0290A2ADA8NXX000",
		.board = "waveshare",
		.aliases = NAMES("GDEY029T94"),
		.shared_names = NAMES("2in9"),
		.tell = "Winstar or Good Display glass",
		.description = "Winstar and Good Display 2.9-inch; not Waveshare's 2.9-inch V2",
		.basis = BASIS_TRACE | BASIS_DATASHEET | BASIS_DRIVERS,
		.note = "That Winstar's part is the GDEY029T94 is inferred from its datasheet.",
		SSD1680,
		MONO(296, 128),
		PORTRAIT,
		TIMES(3000, 1500, 300),
		.spi_default_hz = 10 * MHZ,
		.init = "01 27 01 00; 3C 05; 21 00 80; 18 80",
		.full = SSD_FULL,
		.fast = SSD_FAST_IN_STEPS("64"),
		.partial = SSD_PARTIAL,
		.sleep = "10 01",
	},
	{
		.name = "GDEQ0213B74",
		.board = "waveshare",
		.aliases = NAMES("GDEM0213B74"),
		.shared_names = NAMES("2in13"),
		.tell = "marked so",
		.description = "Good Display 2.13-inch",
		.basis = BASIS_TRACE | BASIS_DATASHEET | BASIS_DRIVERS,
		.note = "Fast refresh is unproven on it; `panel = GDEY0213B74` tries it.",
		SSD1680,
		MONO(250, 122),
		PORTRAIT,
		TIMES(3000, 0, 460),
		.spi_default_hz = 10 * MHZ,
		.init = "01 F9 00 00; 3C 05; 21 00 80; 18 80",
		.full = SSD_FULL,
		.partial = SSD_PARTIAL,
		.sleep = "10 01",
	},
	{
		.name = "GDEW0154T8",
		.board = "waveshare",
		.rest_required = true,
		NO_ALIASES,
		.shared_names = NAMES("1in54"),
		.tell = "152x152",
		.description = "Good Display 1.54-inch, 152x152",
		.basis = BASIS_TRACE | BASIS_DATASHEET | BASIS_DRIVERS,
		.note = "Fast and partial use waveforms that epdd uploads, which do not adapt to the temperature.",
		UC8151,
		MONO(152, 152),
		TIMES(6000, 1520, 330),
		VENDOR_REST,
		.spi_default_hz = 8 * MHZ,
		.old_plane = OLD_PLANE_ONES,
		.init = "06 17 17 17",
		/* 50 F7 floats the border before the voltages fall. */
		.full = "04; wait; 00 1F 0D; 61 98 00 98; 50 97; planes; drive 12; 50 F7; 02; wait",
		.fast = UC8151_FROM_REGISTERS("97") "04; wait; planes; drive 12; 50 F7; 02; wait",
		.partial = UC8151_FROM_REGISTERS("17") UC_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "GDEW0583T7",
		.board = "waveshare",
		.rest_required = true,
		.aliases = NAMES("epd5in83"),
		.tell = "600x448, black and white",
		.description = "Good Display and Waveshare 5.83-inch, first generation (600x448)",
		.basis = BASIS_TRACE | BASIS_DRIVERS,
		GLASS(600, 448, palette_mono, 40),
		GLASS_5IN83,
	},
	{
		.name = "GDEW0583Z21",
		.board = "waveshare",
		.rest_required = true,
		.aliases = NAMES("epd5in83bc"),
		.tell = "600x448, with red",
		.description =
			"Good Display and Waveshare 5.83-inch (B), first generation (600x448)",
		.basis = BASIS_TRACE | BASIS_DATASHEET | BASIS_DRIVERS,
		.note = "Most likely the glass of the 5.83-inch datasheet that is mistitled GDEW0154T8.",
		COLOUR(600, 448, palette_red),
		GLASS_5IN83,
	},
};

const struct panel_table table_core = { "Core panels", rows, ARRAY_SIZE(rows) };
