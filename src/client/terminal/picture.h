/* SPDX-License-Identifier: MIT */
/* A frame as characters, scaled to fit a terminal whose cells are twice as tall as wide. */
#pragma once

#include "client/terminal/terminal.h"
#include "common/error.h"
#include "common/frame.h"
#include "common/palette.h"

enum picture_style {
	PICTURE_BLOCKS, /* quarter blocks, in the colour that each area averages to */
	PICTURE_DOTS,   /* braille: twice the rows of detail, and no need for colour */
	PICTURE_ASCII,
};

/* `name` is the value of --style, or NULL for the best that the terminal can do. */
int picture_choose_style(const char *name, const struct terminal *terminal,
                         enum picture_style *style, struct error *error);

/* Prints whole lines, at most the terminal's columns and rows. Transparency shows as white. */
void picture_print(FILE *stream, const struct frame *frame, const struct palette *palette,
                   const struct terminal *terminal, enum picture_style style);
