/* SPDX-License-Identifier: MIT */
/* The first step of `epdctl setup`. */
#pragma once

#include "client/arguments.h"
#include "panel/model.h"

struct choice {
	const struct panel_model *model;
	const char *path;   /* NULL, or the panel's file as the user gave it */
	bool said_adafruit; /* the glass was found as Adafruit's, though others sell it too */
};

/* The panel that `epdctl setup` is for: the one named, the one that answers, or the user's choice.
 */
int choose_panel(const struct invocation *invocation, struct choice *choice, struct error *error);
