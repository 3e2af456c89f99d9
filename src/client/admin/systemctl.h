/* SPDX-License-Identifier: MIT */
/* Starts epdd.service. */
#pragma once

#include "common/error.h"

/* Enables epdd.service and starts it afresh. Returns 1 if it did, 0 where systemd is not running.
 */
int systemctl_restart_epdd(struct error *error);
