/* SPDX-License-Identifier: MIT */
/* A job's options: one table for the bus, the command line and MQTT. */
#pragma once

#include "common/mode.h"
#include "common/palette.h"
#include "common/parse.h"

#define OPTION_FONT_MAX 255
#define OPTION_SIZE_MIN 4
#define OPTION_SIZE_MAX 2000
#define OPTION_FACTOR_MAX 400
#define OPTION_PAGE_MAX 100000
#define OPTION_SETS_BYTES (32 * KIB)

enum option_group {
	OPTIONS_JOB = 1 << 0,
	OPTIONS_PLACE = 1 << 1,
	OPTIONS_TEXT = 1 << 2,
	OPTIONS_IMAGE = 1 << 3,
	OPTIONS_QR = 1 << 4,
	OPTIONS_DRAW = OPTIONS_JOB | OPTIONS_PLACE,
};

enum align {
	ALIGN_START,
	ALIGN_CENTER,
	ALIGN_END,
};

enum fit {
	FIT_CONTAIN,
	FIT_COVER,
	FIT_STRETCH,
	FIT_NONE,
};

enum dither {
	DITHER_AUTO,
	DITHER_NONE,
	DITHER_FLOYD_STEINBERG,
	DITHER_ATKINSON,
	DITHER_ORDERED,
};

struct color {
	bool transparent;
	char ink[8]; /* an ink's name, or empty where the colour was given as #RRGGBB */
	struct rgb rgb;
};

/* Plain data with no pointers: it is copied freely, and to the render child as it is. */
struct options {
	enum mode mode;
	bool merge;

	struct region region;            /* options_place() gives it in pixels */
	char layer[NAME_MAX_LENGTH + 1]; /* empty: the base layer */
	bool z_given;
	int z;
	uint64_t expire; /* 0: never */
	uint64_t delay;  /* 0: at once */

	char font[OPTION_FONT_MAX + 1]; /* empty: the default */
	unsigned size;                  /* 0: the largest that fits */
	enum align align, valign;       /* left or top, centre, right or bottom */
	int padding;                    /* -1: the default */
	struct color color, background;
	bool markup, wrap, smooth;

	enum fit fit;
	unsigned rotate;
	enum dither dither;
	unsigned page;                             /* from 1 */
	unsigned brightness, contrast, saturation; /* in percent; 100 changes nothing */
	size_t sets_size;
	char sets[OPTION_SETS_BYTES]; /* each "NAME=TEXT\0"; read through options_lookup_set() */
};

struct option_spec {
	const char *key;
	unsigned groups;      /* the kinds of call that take it */
	const char *argument; /* for help, such as "WxH+X+Y"; NULL for a yes-or-no option */
	const char *help;
	int (*parse)(struct options *options, const char *value, struct error *error);
};

/* Ends with a NULL key. */
extern const struct option_spec option_specs[];

void options_init(struct options *options);

/* Refuses a key that is unknown or in none of `groups`. "set" adds; other keys replace. */
int options_set(struct options *options, unsigned groups, const char *key, const char *value,
                struct error *error);

/* Checks the options against each other and the display, and gives the area to draw in. */
int options_place(const struct options *options, unsigned width, unsigned height, struct rect *area,
                  struct error *error);

/* Walks the "NAME=TEXT" entries: pass NULL for the first. NULL after the last. */
const char *options_next_set(const struct options *options, const char *previous);

/* The TEXT last set for the `length` bytes at `name`, or NULL. */
const char *options_lookup_set(const struct options *options, const char *name, size_t length);
