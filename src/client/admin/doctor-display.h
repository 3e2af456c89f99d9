/* SPDX-License-Identifier: MIT */
/* The doctor's checks of the hardware. */
#pragma once

#include "client/admin/doctor-report.h"

/* Each display's devices, lines and panel. */
void doctor_check_displays(struct doctor *doctor);
