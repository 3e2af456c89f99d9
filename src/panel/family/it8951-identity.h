/* SPDX-License-Identifier: MIT */
/* What an IT8951 board says about itself, and which panel that makes it. */
#pragma once

#include "panel/family/it8951-words.h"
#include "panel/family/it8951.h"

struct it8951_identity {
	unsigned width, height;
	unsigned address_low, address_high; /* of its image buffer */
	char waveform_name[IT8951_NAME_LENGTH + 1];
};

/* From the answer to IT8951_DEVICE_INFO. */
struct it8951_identity it8951_read_identity(const unsigned words[IT8951_INFO_WORDS]);

/* The panel with the board's size and waveform name, or else the only one with its size. */
const struct panel_model *it8951_find_panel(const struct it8951_identity *identity,
                                            struct error *error);

/* -EPROTO if the board has another panel than `model`. The message names the right one. */
int it8951_check_panel(const struct panel_model *model, const struct it8951_identity *identity,
                       struct error *error);
