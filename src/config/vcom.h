/* SPDX-License-Identifier: MIT */
/* The VCOM voltage of an IT8951's glass, which differs from one piece to the next. */
#pragma once

#include "panel/model.h"

#define VCOM_ADVICE                                                                                \
	"copy the voltage that is printed on the panel's flat cable, with its minus sign (it looks like -1.52, but each panel has its own, and a wrong one harms the glass)"

/* For a simulated panel, which has no cable to read. */
#define VCOM_SIMULATED 1500

bool vcom_is_needed(const struct panel_model *model);

/* Reads volts, such as "-1.52" or "-1,52 V", and gives millivolts below zero. */
int vcom_parse(const char *text, unsigned *millivolts, struct error *error);
