/* SPDX-License-Identifier: MIT */
/* What the parts of `epdctl doctor` share. */
#pragma once

#include "client/display-info.h"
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

/* The bus policy, the service's account, and whether the caller may draw. */
void doctor_check_access(struct doctor *doctor);

/* Whether the service's account may open a device that exists. */
void doctor_check_node(struct doctor *doctor, const char *path, const char *usual_group);

/* Each display's devices, lines and panel. */
void doctor_check_displays(struct doctor *doctor);
