/* SPDX-License-Identifier: MIT */
/* The real link: spidev and the GPIO character device. */
#pragma once

#include "panel/link.h"
#include "panel/model.h"
#include "panel/wiring.h"

int link_linux_open(struct link **link, const struct wiring *wiring,
                    const struct panel_model *model, struct error *error);
