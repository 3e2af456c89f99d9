/* SPDX-License-Identifier: MIT */
/* What the scheduler asks of a panel, and what it hears back. */
#pragma once

#include "panel/driver.h"

enum operation {
	OPERATION_NONE,
	OPERATION_PROBE,
	OPERATION_MEASURE,
	OPERATION_REFRESH,
	OPERATION_SLEEP,
};

struct operation_result {
	int status;
	struct error error;
	bool drove; /* the waveform may have started, even if the refresh failed */
	bool awake;
	int celsius;
	uint64_t busy; /* how long the waveform held BUSY */
};
