/* SPDX-License-Identifier: MIT */
/*
 * Pimoroni's boards, with the commands and clock rates of its library. That library leaves all but
 * the four-ink boards awake; we use their controllers' deep sleep, as other drivers do.
 */
#include "panel/table.h"

/* The library sends a bare 20, so 22 keeps its reset value, FF. */
#define WHAT_SSD1683                                                                               \
	SSD1683, VENDOR_REST, .basis = BASIS_ONE_SOURCE, .spi_default_hz = 10 * MHZ,               \
			      .shared_names = NAMES("inky-what"),                                  \
			      .init = "pause 1000; wait; 01 2B 01 00; 3A 1B; 3B 0B; 2C 70; 3C 01", \
			      .full = "planes; drive 20", .sleep = "10 01"

#define SPECTRA_INIT(resolution)                                                                   \
	COLOUR_KEY "01 3F; 00 5F 69; 05 40 1F 1F 2C; 08 6F 1F 1F 22; 06 6F 1F 17 17; "             \
		   "03 00 54 00 44; 60 02 00; 30 08; 50 3F; 61 " resolution "; E3 2F; 82 01"

#define UC8159_INIT(resolution, setting)                                                           \
	"61 " resolution "; 00 " setting " 08; 01 37 00 23 23; 30 3C; 41 00; 50 37; 60 22; "       \
	"65 00; E3 AA; 03 00"
#define UC8159_REFRESH "planes; 04; wait; drive 12; 02; pause 500"

/* The library's pace on its newer boards. It gives no reason, so we keep to it. */
#define UNHURRIED .spi_default_hz = 1 * MHZ, .command_gap = 300 * MSEC

static const struct panel_model rows[] = {
	{
		.name = "inky-impression-7.3-spectra",
		.board = "inky",
		NO_ALIASES,
		.shared_names = NAMES("inky-impression", "inky-impression-7.3"),
		.tell = "six inks",
		.description = "Inky Impression 7.3-inch, Spectra 6",
		.inky_ids = { 22, 26 },
		.basis = BASIS_ONE_SOURCE,
		SPECTRA6_CONTROLLER,
		COLOUR(800, 480, palette_spectra6),
		TIMES(25000, 0, 0),
		VENDOR_REST,
		UNHURRIED,
		.init = SPECTRA_INIT("03 20 01 E0"),
		.full = "planes; 04; wait; 06 6F 1F 17 49; drive 12 00; 02 00; wait; 00 4F 6E; wait",
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-impression-7.3-acep",
		.board = "inky",
		NO_ALIASES,
		.shared_names = NAMES("inky-impression", "inky-impression-7.3"),
		.tell = "seven inks, with orange",
		.description = "Inky Impression 7.3-inch, the older one with seven inks",
		.inky_ids = { 20 },
		.basis = BASIS_DRIVERS,
		ACEP_CONTROLLER,
		COLOUR(800, 480, palette_acep),
		TIMES(41000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 5 * MHZ,
		.init = ACEP_7IN3_INIT("16 25", "02"),
		.full = COLOUR_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-impression-5.7",
		.board = "inky",
		NO_ALIASES,
		.shared_names = NAMES("inky-impression"),
		.tell = "600x448",
		.description = "Inky Impression 5.7-inch, ACeP",
		.inky_ids = { 14 },
		.basis = BASIS_ONE_SOURCE,
		UC8159_ACEP,
		COLOUR(600, 448, palette_acep),
		TIMES(30000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 3 * MHZ,
		.init = UC8159_INIT("02 58 01 C0", "EF"),
		.full = UC8159_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-impression-4-spectra",
		.board = "inky",
		NO_ALIASES,
		.shared_names = NAMES("inky-impression", "inky-impression-4"),
		.tell = "600x400, six inks",
		.description = "Inky Impression 4.0-inch, Spectra 6",
		.inky_ids = { 25 },
		.basis = BASIS_ONE_SOURCE,
		SPECTRA6_CONTROLLER,
		COLOUR(600, 400, palette_spectra6),
		PORTRAIT_INKY,
		TIMES(25000, 0, 0),
		VENDOR_REST,
		UNHURRIED,
		.init = SPECTRA_INIT("01 90 02 58"),
		.full = "planes; 04; wait; 06 6F 1F 17 47; drive 12 00; 02 00; wait",
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-impression-4-acep",
		.board = "inky",
		NO_ALIASES,
		.shared_names = NAMES("inky-impression", "inky-impression-4"),
		.tell = "640x400, seven inks",
		.description = "Inky Impression 4-inch, the older one with seven inks",
		.inky_ids = { 15, 16 },
		.basis = BASIS_ONE_SOURCE,
		UC8159_ACEP,
		COLOUR(640, 400, palette_acep),
		TIMES(30000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 3 * MHZ,
		.init = UC8159_INIT("02 80 01 90", "AF"),
		.full = UC8159_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-phat-red-yellow",
		.board = "inky",
		NO_ALIASES,
		.description = "Inky pHAT with four inks; not the older ones with two or three",
		.inky_ids = { 23 },
		.basis = BASIS_ONE_SOURCE,
		JD79661,
		COLOUR(250, 122, palette_four),
		PORTRAIT_INKY,
		.row_size = 32,
		TIMES(21000, 0, 0),
		VENDOR_REST,
		UNHURRIED,
		.init = "4D 78; 00 0F 29; 01 07 00; 03 10 54 44; 06 0F 0A 2F 25 22 2E 21; 50 37; "
			"60 02 02; 61 00 80 00 FA; E7 1C; E3 22; B6 6F; B4 D0; E9 01; 30 08",
		.full = COLOUR_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-what-red-yellow",
		.board = "inky",
		NO_ALIASES,
		.shared_names = NAMES("inky-what"),
		.tell = "four inks",
		.description = "Inky wHAT with four inks",
		.inky_ids = { 24 },
		.basis = BASIS_ONE_SOURCE,
		JD79668,
		COLOUR(400, 300, palette_four),
		TIMES(21000, 0, 0),
		VENDOR_REST,
		UNHURRIED,
		.init = "4D 78; 00 0F 29; 06 0D 12 24 25 12 29 10; 30 08; 50 37; 61 01 90 01 2C; "
			"AE CF; B0 13; BD 07; BE FE; E9 01",
		.full = COLOUR_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "inky-what-black",
		.board = "inky",
		NO_ALIASES,
		.tell = "black and white, SSD1683",
		.description = "Inky wHAT in black and white, the newer one with an SSD1683",
		.inky_ids = { 17 },
		MONO(400, 300),
		TIMES(5000, 0, 0),
		.old_plane = OLD_PLANE_ZEROS,
		WHAT_SSD1683,
	},
	{
		.name = "inky-what-red",
		.board = "inky",
		NO_ALIASES,
		.tell = "with red, SSD1683",
		.description = "Inky wHAT with red, the newer one with an SSD1683",
		.inky_ids = { 18 },
		COLOUR(400, 300, palette_red),
		TIMES(23000, 0, 0),
		WHAT_SSD1683,
	},
	{
		.name = "inky-what-yellow",
		.board = "inky",
		NO_ALIASES,
		.tell = "with yellow, SSD1683",
		.description = "Inky wHAT with yellow, the newer one with an SSD1683",
		.inky_ids = { 19 },
		COLOUR(400, 300, palette_yellow),
		TIMES(23000, 0, 0),
		WHAT_SSD1683,
	},
};

const struct panel_table table_inky = { "Pimoroni Inky", rows, ARRAY_SIZE(rows) };
