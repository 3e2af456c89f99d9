/* SPDX-License-Identifier: MIT */
/* The parts of the panel table, and the shorthand for its rows. See docs/adding-a-panel.md. */
#pragma once

#include "panel/chip.h"
#include "panel/model.h"

struct panel_table {
	const char *title;
	const struct panel_model *rows;
	size_t count;
};

/* Ends with NULL. */
extern const struct panel_table *const panel_tables[];
extern const struct panel_table table_core, table_solomon, table_ultrachip, table_colour,
	table_inky;

#define MHZ 1000000

#define NAMES(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define NO_ALIASES .aliases = ((const char *const[]){ NULL })

#define CONTROLLER(name, facts, max_mhz)                                                           \
	.controller = (name), .chip = &(facts), .spi_max_hz = MHZ * (max_mhz),                     \
	.cold_modes = MODE_BIT(MODE_FULL)
/* Their partial refresh reads the sensor too. */
#define SOLOMON_CONTROLLER(name, facts)                                                            \
	.controller = (name), .chip = &(facts), .spi_max_hz = 20 * MHZ,                            \
	.cold_modes = MODE_BIT(MODE_FULL) | MODE_BIT(MODE_PARTIAL)

#define SSD1677 SOLOMON_CONTROLLER("SSD1677", chip_ssd1677)
#define SSD1680 SOLOMON_CONTROLLER("SSD1680", chip_ssd1680)
#define SSD1681 SOLOMON_CONTROLLER("SSD1681", chip_ssd1681)
#define SSD1683 SOLOMON_CONTROLLER("SSD1683", chip_ssd1683)
#define SSD1683_PAIR SOLOMON_CONTROLLER("2x SSD1683", chip_ssd1683_pair)
#define UC8151 CONTROLLER("UC8151", chip_uc8151, 10)
#define UC8159 CONTROLLER("UC8159", chip_uc8159, 10)
#define UC8159_ACEP CONTROLLER("UC8159", chip_uc8159_acep, 10)
#define UC8179 CONTROLLER("UC8179", chip_uc8179, 10)
#define UC8276 CONTROLLER("UC8276", chip_uc8276, 10)
#define JD79661 CONTROLLER("JD79661", chip_jd7966x, 10)
#define JD79668 CONTROLLER("JD79668", chip_jd7966x, 10)
/* Their makers do not name these. */
#define ACEP_CONTROLLER CONTROLLER("ACeP controller", chip_acep, 10)
#define SPECTRA6_CONTROLLER CONTROLLER("Spectra 6 controller", chip_spectra6, 10)
#define FOUR_INK_CONTROLLER CONTROLLER("four-ink controller", chip_jd7966x, 10)

/* Landscape size and inks. Ranges are the core panels' datasheets', and assumed for the rest. */
#define MONO(w, h) GLASS(w, h, palette_mono, 50)
#define COLOUR(w, h, inks) GLASS(w, h, inks, 40)
#define GLASS(w, h, inks, warmest)                                                                 \
	.width = (w), .height = (h), .palette = &(inks), .min_celsius = 0, .max_celsius = (warmest)

/* Glass whose rows run along the short side, turned as Waveshare's and Pimoroni's libraries do. */
#define PORTRAIT .turn = 270
#define PORTRAIT_INKY .turn = 90

/* Milliseconds for each mode, or 0 where the glass lacks it. The timeout allows for cold glass. */
#define TIMES(full_ms, fast_ms, partial_ms)                                                        \
	.modes = MODE_BIT(MODE_FULL) | ((fast_ms) ? MODE_BIT(MODE_FAST) : 0) |                     \
	         ((partial_ms) ? MODE_BIT(MODE_PARTIAL) : 0),                                      \
	.waveform[MODE_FULL] = MSEC * (full_ms), .waveform[MODE_FAST] = MSEC * (fast_ms),          \
	.waveform[MODE_PARTIAL] = MSEC * (partial_ms),                                             \
	.busy_timeout = MIN_OF(4 * MSEC * (full_ms), 80 * SECOND)

/* What Waveshare, and the datasheets that give a figure, ask for between refreshes. */
#define VENDOR_REST .min_interval = (180 * SECOND)

/*
 * Solomon refreshes. Each ends with the analog section off, partial ones too (FF rather than FC),
 * so that a crash cannot leave the high voltage on. The fast ones fake a temperature to select
 * another stored waveform; F7 and FF read the sensor again.
 */
#define SSD_FULL "planes; 22 F7; drive 20"
#define SSD_FAST(celsius) "planes; 1A " celsius "; 22 D7; drive 20"
#define SSD_FAST_IN_STEPS(celsius)                                                                 \
	"22 B1; 20; wait; 1A " celsius " 00; 22 91; 20; wait; planes; 22 C7; drive 20"
/* 3C 80 holds the border still. */
#define SSD_PARTIAL "3C 80; planes; 22 FF; drive 20"

#define UC_REFRESH "04; wait; planes; drive 12; 02; wait"
#define UC_SLEEP "07 A5"

/* Opens the registers of the 7.3-inch and Spectra 6 controllers. */
#define COLOUR_KEY "AA 49 55 20 08 09 18; "

/* Good Display's and Pimoroni's 7.3-inch ACeP glass differs from Waveshare's in these two. */
#define ACEP_7IN3_INIT(booster, frame_rate)                                                        \
	COLOUR_KEY "01 3F 00 32 2A 0E 2A; 00 5F 69; 03 00 54 00 44; 05 40 1F 1F 2C; "              \
		   "06 6F 1F " booster "; 08 6F 1F 1F 22; 13 00 04; 30 " frame_rate "; 41 00; "    \
		   "50 3F; 60 02 00; 61 03 20 01 E0; 82 1E; 84 00; 86 00; E3 2F; E0 00; E6 00"
#define COLOUR_REFRESH "planes; 04; wait; drive 12 00; 02 00; wait"
