/* SPDX-License-Identifier: MIT */
/* What the terminal can show. Nothing here depends on installed locales. */
#pragma once

#include <stdbool.h>

#include "common/macros.h"

struct terminal {
	unsigned columns, rows;
	bool interactive; /* it is a terminal, and understands escape sequences */
	bool color;
	bool true_color;
	bool unicode;
};

/* Where `fd` is no terminal, the size comes from COLUMNS and LINES, or is 80 by any height. */
struct terminal terminal_get(int fd);

bool terminal_is_interactive(int fd);

/* Replaces the cursor's line, cut so that it cannot wrap. */
void terminal_rewrite_line(FILE *stream, const char *line);

/* Prints words from `column` on, folding them to 80 columns under an indent of that column. */
void terminal_print_folded(const char *text, int column);
