/* SPDX-License-Identifier: MIT */
/* A frame as characters, scaled down to fit a terminal. A cell is taken to be twice as tall as
 * wide. */
#pragma once

#include "client/terminal.h"
#include "common/error.h"
#include "common/frame.h"
#include "common/palette.h"

enum sketch_style {
	SKETCH_BLOCKS, /* quarter blocks, in the colour that each area averages to */
	SKETCH_DOTS,   /* braille: twice the rows of detail, and no need for colour */
	SKETCH_ASCII,
};

/* `name` is the value of --style, or NULL for the best that the terminal can do. */
int sketch_choose_style(const char *name, const struct terminal *terminal, enum sketch_style *style,
                        struct error *error);

/* Prints whole lines, at most the terminal's columns and rows. Transparency shows as white. */
void sketch_print(FILE *stream, const struct frame *frame, const struct palette *palette,
                  const struct terminal *terminal, enum sketch_style style);
