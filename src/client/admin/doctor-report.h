/* SPDX-License-Identifier: MIT */
/* What `epdctl doctor` has found so far, and how a check reports. */
#pragma once

#include "client/bus/display-info.h"
#include "config/config.h"

enum grade {
	GRADE_OK,
	GRADE_SKIPPED,
	GRADE_WARNING,
	GRADE_FAILED,
};

struct doctor {
	struct remote *remote;       /* NULL without a bus */
	struct display_list *served; /* NULL unless the daemon answers */
	struct config *config;       /* NULL unless it loads */
	bool user;                   /* --user: the system's accounts and policy play no part */
	unsigned failures;
};

/* Prints one finding. A failure's text gives the cause, then the fix. */
void doctor_report(struct doctor *doctor, enum grade grade, const char *subject, const char *format,
                   ...) PRINTF_LIKE(4, 5);
