/* SPDX-License-Identifier: MIT */
/*
 * Looks at the devices that a wiring names, for `epdctl doctor`. It requests no line and sends
 * nothing, so it is safe beside a running daemon.
 */
#pragma once

#include "panel/wiring.h"

/* The name under which the link holds its lines. */
#define LINK_CONSUMER "epdd"

/* `code` is 0 or a negative errno; if negative, `error` has the cause and the fix. */
struct finding {
	int code;
	struct error error;
};

struct line_inspection {
	bool examined; /* false if the wiring has no such line, or the chip did not open */
	/* -ENOENT: not on this chip. -EBUSY: held, perhaps by a daemon of ours; see `holder`. */
	struct finding finding;
	unsigned offset;
	char holder[WIRING_LINE_SIZE]; /* empty if free; LINK_CONSUMER for a running epdd */
};

struct inspection {
	/* Both: -ENOENT if missing, -EACCES or -EPERM if this user may not open it. */
	struct finding spi, chip;
	size_t spi_chunk; /* the most bytes that one transfer carries */
	char chip_path[WIRING_PATH_SIZE], chip_label[WIRING_LINE_SIZE];
	struct line_inspection lines[LINE_COUNT];
};

void link_linux_inspect(const struct wiring *wiring, struct inspection *inspection);
