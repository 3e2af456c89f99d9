/* SPDX-License-Identifier: MIT */
/* Waveshare's and Good Display's Spectra 6, ACeP and four-ink glass. */
#include "panel/table.h"

#define SPECTRA_7IN3_INIT(frame_rate)                                                              \
	COLOUR_KEY "01 3F; 00 5F 69; 03 00 54 00 44; 05 40 1F 1F 2C; 06 6F 1F 17 49; "             \
		   "08 6F 1F 1F 22; 30 " frame_rate "; 50 3F; 60 02 00; 61 03 20 01 E0; "          \
		   "84 01; E3 2F"
#define SPECTRA_7IN3_REFRESH "04; wait; planes; 04; wait; 06 6F 1F 17 49; drive 12 00; 02 00; wait"

/* For the pause, see chip_uc8159_acep. */
#define ACEP_REFRESH "planes; 04; wait; drive 12; 02; pause 500"

#define FOUR_INK_REFRESH "04; wait; planes; drive 12 00; 02 00; wait"

static const struct panel_model rows[] = {
	{
		.name = "epd7in3e",
		NO_ALIASES,
		.shared_names = NAMES("7in3"),
		.tell = "Waveshare (E), six inks",
		.description = "Waveshare 7.3-inch (E), Spectra 6",
		.basis = BASIS_TRACE | BASIS_DRIVERS,
		.note = "Uses Waveshare's frame rate; GDEP073E01 has that of the other drivers.",
		SPECTRA6_CONTROLLER,
		COLOUR(800, 480, palette_spectra6),
		TIMES(20000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = SPECTRA_7IN3_INIT("03"),
		.full = SPECTRA_7IN3_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "GDEP073E01",
		NO_ALIASES,
		.shared_names = NAMES("7in3"),
		.tell = "Good Display, six inks",
		.description = "Good Display 7.3-inch Spectra 6",
		.basis = BASIS_DRIVERS,
		SPECTRA6_CONTROLLER,
		COLOUR(800, 480, palette_spectra6),
		TIMES(12500, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = SPECTRA_7IN3_INIT("08"),
		.full = SPECTRA_7IN3_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "GDEP040E01",
		.aliases = NAMES("epd4in0e"),
		.description = "Waveshare 4-inch (E), Spectra 6",
		.basis = BASIS_DRIVERS,
		SPECTRA6_CONTROLLER,
		COLOUR(600, 400, palette_spectra6),
		PORTRAIT,
		TIMES(25000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = COLOUR_KEY "01 3F; 00 5F 69; 05 40 1F 1F 2C; 08 6F 1F 1F 22; "
				   "06 6F 1F 17 17; 03 00 54 00 44; 60 02 00; 30 08; 50 3F; "
				   "61 01 90 02 58; E3 2F; 84 01; wait",
		.full = "planes; 04; wait; 06 6F 1F 17 27; pause 200; drive 12 00; 02 00; wait",
		.sleep = UC_SLEEP,
	},
	{
		.name = "epd7in3f",
		NO_ALIASES,
		.shared_names = NAMES("7in3"),
		.tell = "Waveshare (F), seven inks",
		.description = "Waveshare 7.3-inch (F), ACeP",
		.basis = BASIS_TRACE | BASIS_DRIVERS,
		ACEP_CONTROLLER,
		COLOUR(800, 480, palette_acep),
		TIMES(39000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = ACEP_7IN3_INIT("1F 22", "3C"),
		.full = COLOUR_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "GDEY073D46",
		.aliases = NAMES("AC073TC1A"),
		.shared_names = NAMES("7in3"),
		.tell = "Good Display, seven inks",
		.description = "Good Display 7.3-inch ACeP",
		.basis = BASIS_DRIVERS,
		ACEP_CONTROLLER,
		COLOUR(800, 480, palette_acep),
		TIMES(39000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = ACEP_7IN3_INIT("16 25", "02"),
		.full = COLOUR_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "epd5in65f",
		NO_ALIASES,
		.description = "Waveshare 5.65-inch (F), ACeP",
		.basis = BASIS_TRACE | BASIS_DRIVERS,
		UC8159_ACEP,
		COLOUR(600, 448, palette_acep),
		TIMES(25000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = "00 EF 08; 01 37 00 23 23; 03 00; 06 C7 C7 1D; 30 3C; 41 00; 50 37; 60 22; "
			"61 02 58 01 C0; E3 AA; pause 100; 50 37",
		.full = "61 02 58 01 C0; " ACEP_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "epd4in01f",
		NO_ALIASES,
		.description = "Waveshare 4.01-inch (F), ACeP",
		.basis = BASIS_TRACE | BASIS_ONE_SOURCE,
		UC8159_ACEP,
		COLOUR(640, 400, palette_acep),
		TIMES(30000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = "00 2F 00; 01 37 00 05 05; 03 00; 06 C7 C7 1D; 41 00; 50 37; 60 22; "
			"61 02 80 01 90; E3 AA",
		.full = "61 02 80 01 90; " ACEP_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "GDEY0213F51",
		.aliases = NAMES("epd2in13g"),
		.shared_names = NAMES("2in13g"),
		.tell = "without a V2 sticker",
		.description = "Waveshare 2.13-inch (G), the first glass",
		.basis = BASIS_TRACE | BASIS_DRIVERS,
		JD79661,
		COLOUR(250, 122, palette_four),
		PORTRAIT,
		.row_size = 32,
		TIMES(21000, 0, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = "4D 78; 00 0F 29; 01 07 00; 03 10 54 44; 06 05 00 3F 0A 25 12 1A; 50 37; "
			"60 02 02; 61 00 80 00 FA; E7 1C; E3 22; B4 D0; B5 03; E9 01; 30 08",
		.full = FOUR_INK_REFRESH,
		.sleep = UC_SLEEP,
	},
	{
		.name = "epd2in13g_V2",
		NO_ALIASES,
		.shared_names = NAMES("2in13g"),
		.tell = "marked V2, or sold with fast refresh",
		.description = "Waveshare 2.13-inch (G), the newer glass",
		.basis = BASIS_DRIVERS,
		FOUR_INK_CONTROLLER,
		COLOUR(250, 122, palette_four),
		PORTRAIT,
		TIMES(21000, 14000, 0),
		VENDOR_REST,
		.spi_default_hz = 4 * MHZ,
		.init = "61 00 7C 00 FA",
		.full = "E9 01; " FOUR_INK_REFRESH,
		.fast = "E0 02; E6 5A; A5; wait; E9 01; " FOUR_INK_REFRESH,
		.sleep = UC_SLEEP,
	},
};

const struct panel_table table_colour = { "Four, six and seven inks", rows, ARRAY_SIZE(rows) };
