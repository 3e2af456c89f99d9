/* SPDX-License-Identifier: MIT */
/* Which errno values stand for the failures that have an exit status of their own. */
#pragma once

#include <errno.h>

#define ERROR_NO_DAEMON ENOTCONN
#define ERROR_PANEL_FAULT EREMOTEIO
#define ERROR_QUEUE_FULL EAGAIN
#define ERROR_STILL_WAITING ETIME
