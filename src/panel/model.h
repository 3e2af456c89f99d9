/* SPDX-License-Identifier: MIT */
/* A panel as its file describes it (see epdd.panel(5)), and the ways to find one. */
#pragma once

#include <stdbool.h>

#include "common/error.h"
#include "common/frame.h"
#include "common/mode.h"
#include "common/palette.h"
#include "panel/script.h"
#include "panel/wiring.h"

#define MHZ 1000000
#define PANEL_MAX_INKY_IDS 4

/* The four-grey waveform, which only the driver and the simulator tell from MODE_FULL. */
#define MODE_GREY MODE_COUNT
#define WAVEFORM_COUNT (MODE_GREY + 1)

/* What a panel's file rests on. */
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

/* The fixed waits that stand in for an unreliable BUSY. All 0 where the file gives none. */
struct fixed_waits {
	uint64_t reset, command, refresh;
};

struct chip;

struct panel_model {
	const char *name;
	const char *path;           /* of its file */
	const char *const *aliases; /* ends with NULL */
	const char *former_name;    /* NULL, or the name in state that an earlier release saved */
	const char *description;    /* what it is sold as, and how to tell it from its namesakes */
	const char *controller;
	unsigned diagonal;      /* as sold, in hundredths of an inch; 0 if unknown */
	unsigned width, height; /* landscape: the size of the frames that drivers take */
	const struct palette *palette;
	unsigned basis;                    /* enum basis */
	unsigned modes;                    /* MODE_BIT()s */
	uint64_t waveform[WAVEFORM_COUNT]; /* how long each holds BUSY; 0 if the glass lacks it */
	uint64_t min_interval;             /* the rest that the vendor asks for */
	uint64_t busy_timeout;
	uint32_t spi_default_hz, spi_max_hz;
	int min_celsius, max_celsius;

	const char *const *shared_names; /* names that other panels are sold under too, then NULL */
	const char *tell;                /* a few words that set it apart from those panels */
	unsigned inky_ids[PANEL_MAX_INKY_IDS]; /* display ids in an Inky's EEPROM; 0 for none */
	const char *note;                      /* NULL, or more for the docs */
	const char *source;                    /* NULL, or where its figures came from */

	const char *board;   /* the wiring preset that it comes on: see wiring_from_board() */
	bool rest_required;  /* its own datasheet demands min_interval before every refresh */
	unsigned cold_modes; /* MODE_BIT()s whose waveform adapts to the temperature; always full */
	bool confirmed;      /* someone has seen it work on glass */
	struct reset_timing reset; /* its maker's, where not the board's; else `pulses` is 0 */
	struct fixed_waits timed;

	/* How the glass is built. */
	const struct chip *chip;
	unsigned turn;         /* degrees clockwise from landscape to the controller's rows */
	bool bottom_up;        /* the first gate drives the last row */
	bool zero_is_ink;      /* in the colour plane of three-ink glass */
	unsigned row_size;     /* bytes in a row, where more than its pixels need */
	uint8_t grey_codes[4]; /* by ink of palette_grey4: the first plane's bit, then the second's
	                        */
	void *family_settings; /* what the family's own keys set: see struct family */

	/* How to drive it. */
	enum old_plane old_plane;
	bool partial_window;  /* a partial refresh needs only its own window of both planes */
	uint64_t command_gap; /* a pause before every command */
	int cold_below;
	struct script scripts[SCRIPT_COUNT];
	uint64_t pauses; /* all that the scripts pause for, together */

	const struct panel_model *with_greys; /* NULL, or the same with palette_grey4 */
};

/* Every panel whose file is sound, from the smallest up. The first call reads them all. */
size_t panel_count(void);
const struct panel_model *panel_at(size_t index);

/*
 * By name or alias in any case, or by a file's path. An unknown or ambiguous name gives NULL and
 * the candidates. The model lives as long as the process; a file that has changed gives a new one.
 */
const struct panel_model *panel_find(const char *name, struct error *error);

/* Whether panel_find() takes `name` for a path. */
bool panel_name_is_path(const char *name);

/* By the display id in an Inky board's EEPROM. NULL for a board that has no file. */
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

/* Whether any pixel is neither black nor white, on a panel with a grey palette. */
bool panel_shows_greys(const struct panel_model *model, const struct frame *frame);

/* Its size in the controller's own orientation: sources by gates. */
static inline unsigned panel_columns(const struct panel_model *model)
{
	return model->turn % 180 ? model->height : model->width;
}

static inline unsigned panel_rows(const struct panel_model *model)
{
	return model->turn % 180 ? model->width : model->height;
}

static inline bool panel_has_colour(const struct panel_model *model)
{
	return model->palette->kind == PALETTE_COLOR;
}

/* A waveform is a mode or MODE_GREY. */
static inline const char *waveform_name(enum mode waveform)
{
	return waveform == MODE_GREY ? "grey" : mode_names[waveform];
}

static inline const struct script *panel_script(const struct panel_model *model, enum mode waveform)
{
	return &model->scripts[SCRIPT_PARTIAL + (waveform - MODE_PARTIAL)];
}

/* What follows the reset that comes before this waveform. */
const struct script *panel_init_script(const struct panel_model *model, enum mode waveform);
