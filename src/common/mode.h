/* SPDX-License-Identifier: MIT */
/* The kinds of refresh. */
#pragma once

/* From weakest to strongest, so modes compare with < and >. */
enum mode {
	MODE_AUTO,
	MODE_PARTIAL,
	MODE_FAST,
	MODE_FULL,
	MODE_COUNT,
};

#define MODE_BIT(mode) (1U << (mode))

/* By enum mode, then NULL. */
extern const char *const mode_names[];
