/* SPDX-License-Identifier: MIT */
/* org.freedesktop.LogControl1, through which "systemctl service-log-level" switches debugging. */
#pragma once

#include <systemd/sd-bus.h>

int log_control_serve(sd_bus *bus);
