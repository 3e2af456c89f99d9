/* SPDX-License-Identifier: MIT */
/* Shell completion. */
#pragma once

/*
 * Serves the shells' completion scripts. `words` is the command line up to the cursor, without the
 * program's name; the last word is the unfinished one. Prints a candidate a line, with any
 * description after a tab, or the single line ":files". The shell does the filtering.
 */
void complete(char *const *words);
