/* SPDX-License-Identifier: MIT */
/* The panel table: everything that differs between panels of one controller family. */
#pragma once

#include <stdbool.h>

#include "common/error.h"
#include "common/frame.h"
#include "common/mode.h"
#include "common/palette.h"

/* What a row rests on. None has been tried on glass. */
enum basis {
	BASIS_TRACE = 1 << 0,      /* a proven driver's traffic, replayed and compared with ours */
	BASIS_DATASHEET = 1 << 1,  /* the panel's own */
	BASIS_DRIVERS = 1 << 2,    /* two or more proven drivers agree */
	BASIS_ONE_SOURCE = 1 << 3, /* one proven driver */
	BASIS_INFERRED = 1 << 4,   /* no driver runs this glass in this way */
};

/* What the old plane of black-and-white glass holds during a full or fast refresh. */
enum old_plane {
	OLD_PLANE_NEXT, /* a copy of the new picture */
	OLD_PLANE_SHOWN,
	OLD_PLANE_ZEROS,
	OLD_PLANE_ONES,
};

struct chip;

struct panel_model {
	const char *name;
	const char *const *aliases; /* ends with NULL */
	const char *description;    /* what it is sold as, and how to tell it from its namesakes */
	const char *controller;
	unsigned width, height; /* landscape: the size of the frames that drivers take */
	const struct palette *palette;
	unsigned basis;                /* enum basis */
	unsigned modes;                /* MODE_BIT()s */
	uint64_t waveform[MODE_COUNT]; /* how long each mode holds BUSY */
	uint64_t min_interval;         /* the rest that the vendor asks for */
	uint64_t busy_timeout;
	uint32_t spi_default_hz, spi_max_hz;
	int min_celsius, max_celsius;

	const char *const *shared_names; /* NULL, or names that other rows are sold under too */
	const char *tell;                /* a few words that set it apart from those rows */
	unsigned inky_ids[2];            /* display ids in an Inky's EEPROM; 0 for none */
	const char *note;                /* NULL, or more for the docs */

	const char *board;   /* the wiring preset that it comes on: one of wiring_board_names */
	bool rest_required;  /* its own datasheet demands min_interval before every refresh */
	unsigned cold_modes; /* MODE_BIT()s whose waveform adapts to the temperature; always full */
	bool confirmed;      /* someone has seen it work on glass */

	/* How the glass is built. */
	const struct chip *chip;
	unsigned turn;     /* degrees clockwise from landscape to the controller's rows */
	bool bottom_up;    /* the first gate drives the last row */
	bool zero_is_ink;  /* in the colour plane of three-ink glass */
	unsigned row_size; /* bytes in a row, where more than its pixels need */

	/* How to drive it. The strings are scripts: see script.h. */
	enum old_plane old_plane;
	uint64_t command_gap; /* a pause before every command */
	const char *init;     /* follows each reset, and leaves the high voltage off */
	const char *cold;     /* NULL, or follows init when known to be under cold_below */
	int cold_below;
	const char *full, *fast, *partial; /* each ends with the high voltage off */
	const char *sleep;
};

size_t panel_count(void);
const struct panel_model *panel_at(size_t index);

/* By name or alias, in any case. An unknown or ambiguous name gives NULL and the candidates. */
const struct panel_model *panel_find(const char *name, struct error *error);

/* By the display id in an Inky board's EEPROM. NULL for a board that has no row. */
const struct panel_model *panel_for_inky_id(unsigned id);

/*
 * The same panel, under the same name, with a palette of this many levels from black to white.
 * It lives as long as `model`. NULL if the glass cannot show them.
 */
const struct panel_model *panel_with_greys(const struct panel_model *model, unsigned greys,
                                           struct error *error);

/*
 * The MODE_BIT()s that can take the glass from `shown` (NULL if unknown) to `next`. MODE_FULL is
 * always among them.
 */
unsigned panel_modes_for(const struct panel_model *model, const struct frame *shown,
                         const struct frame *next);

/* The script for a mode, or NULL. */
const char *panel_script(const struct panel_model *model, enum mode mode);

/* The size in the controller's own orientation: sources by gates. */
static inline unsigned panel_columns(const struct panel_model *model)
{
	return model->turn % 180 ? model->height : model->width;
}

static inline unsigned panel_rows(const struct panel_model *model)
{
	return model->turn % 180 ? model->width : model->height;
}
