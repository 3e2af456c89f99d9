/* SPDX-License-Identifier: MIT */
/*
 * The first half of `dither = auto`: lettering, lines and outlines, drawn solid. Whatever it misses
 * is halftoned with the rest. Its steps, in order, work on one sheet.
 */
#pragma once

#include "render/dither/halftone.h"

/* The contrast of a stroke that nobody would take for shading. */
#define STRENGTH_CLEAR 56

enum fill_flag {
	FILL_ANY = 1 << 0,    /* in a fill; without it, the others tell of the fill nearby */
	FILL_GROUND = 1 << 1, /* large and even enough to carry strokes */
	FILL_DRAWN = 1 << 2,  /* exactly flat, as a program draws and no camera sees */
	FILL_PAGE = 1 << 3,   /* drawn, and large or written on */
	FILL_BOX = 1 << 4,    /* surely drawn: blank paper, or straight-sided as a tile is */
	FILL_LETTER = 1 << 5, /* in a large letter, which is no fill */
	FILL_GAP = 1 << 6,    /* in a short gap between fills */
};

struct spot {
	struct rgb ground; /* the colour of the fill that the pixel is in, or lies on */
	uint8_t flags;
};

/* For a pixel in a gap between fills. */
struct mark {
	uint8_t strength; /* its contrast with its ground */
	uint8_t fit;      /* higher for a shorter gap; 0 if none gave it a ground */
};

struct sheet {
	int width, height;
	int tolerance; /* the contrast under which a pixel passes for its ground */
	int zoom;      /* in percent, 100 or more: enlarging widens strokes and softens edges */
	struct mixer *mixer;
	/* One of each for a pixel. */
	struct pixel *pixels;
	struct spot *spots;
	struct mark *marks;
	uint8_t *inks;
};

/* 1. Finds the fills, the even areas. Returns whether any can carry strokes, or -ENOMEM. */
int fills_find(const struct sheet *sheet);

/* 2. Gives the pixels in short gaps between fills a ground and a strength. */
void gaps_bridge(const struct sheet *sheet);

/* 3. Inks the strokes in those gaps, and halos around them. */
void strokes_draw(const struct sheet *sheet);

/* 4. Cleans the fills' pixels for halftoning, and outlines the edges that a halftone would blur. */
void edges_draw(const struct sheet *sheet);

/* Whether a gap holds only the smoothed edge between two fills. */
bool gaps_is_edge(const struct sheet *sheet, struct mark mark);

/* Inks the open pixels within `reach` of one that share its ground. */
void strokes_draw_halo(const struct sheet *sheet, int x, int y, int reach, uint8_t ink);
