/* SPDX-License-Identifier: MIT */
/* The doctor's checks of accounts and permissions. */
#pragma once

#include "client/admin/doctor-report.h"

/* The bus policy, the service's account, and whether the caller may draw. */
void doctor_check_access(struct doctor *doctor);

/* Whether the service's account may open a device that exists. */
void doctor_check_node(struct doctor *doctor, const char *path, const char *usual_group);
