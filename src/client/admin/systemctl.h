/* SPDX-License-Identifier: MIT */
/* Starts and reloads epdd.service. */
#pragma once

#include <stdbool.h>

#include "common/error.h"

/* Enables epdd.service and starts it afresh. Returns 1 if it did, 0 where systemd is not running.
 */
int systemctl_restart_epdd(struct error *error);

/* Returns whether a running epdd.service has read its config again. */
bool systemctl_reload_epdd(void);
