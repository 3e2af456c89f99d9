/* SPDX-License-Identifier: MIT */
/* The panel table: everything that differs between panels of one controller family. */
#pragma once

#include <stdbool.h>

#include "common/error.h"
#include "common/mode.h"
#include "common/palette.h"

struct panel_model {
	const char *name;
	const char *const *aliases; /* ends with NULL */
	const char *description;    /* what it is sold as, and how to tell it from its namesakes */
	const char *controller;
	unsigned width, height; /* landscape: the size of the frames that drivers take */
	const struct palette *palette;
	unsigned modes;                /* MODE_BIT()s */
	uint64_t waveform[MODE_COUNT]; /* how long each mode holds BUSY */
	uint64_t min_interval;         /* the rest that the vendor asks for */
	uint64_t busy_timeout;
	uint32_t spi_default_hz, spi_max_hz;
	int min_celsius, max_celsius;
};

size_t panel_count(void);
const struct panel_model *panel_at(size_t index);

/* By name or alias, in any case. An unknown or ambiguous name gives NULL and the candidates. */
const struct panel_model *panel_find(const char *name, struct error *error);
