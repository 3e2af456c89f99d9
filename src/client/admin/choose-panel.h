/* SPDX-License-Identifier: MIT */
/* The first step of `epdctl setup`. */
#pragma once

#include "client/arguments.h"
#include "panel/model.h"

/* The panel that `epdctl setup` is for: the one named, an Inky's own, or the user's answer. */
int choose_panel(const struct invocation *invocation, const struct panel_model **model,
                 struct error *error);
