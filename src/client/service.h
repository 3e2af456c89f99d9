/* SPDX-License-Identifier: MIT */
#pragma once

#include "common/error.h"

/* Enables epdd.service and starts it afresh. Returns 1 if it did, 0 where systemd is not running.
 */
int service_restart(struct error *error);
