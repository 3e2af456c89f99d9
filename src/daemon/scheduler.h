/* SPDX-License-Identifier: MIT */
/* Forwards to the headers that hardware.h needs. */
#pragma once

#include "config/config.h"
#include "daemon/operation.h"
