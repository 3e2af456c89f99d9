/* SPDX-License-Identifier: MIT */
/* Options out of D-Bus messages, and errors into them. */
#pragma once

#include <systemd/sd-bus.h>

#include "common/options.h"

#define BUS_MAX_OPTIONS 1024

/* Reads an a{sv}. Each value is turned into what a person would type, so one parser judges all. */
int bus_read_options(sd_bus_message *message, unsigned groups, struct options *options,
                     struct error *error);

/* Replies with the named error that stands for the negative errno `status`. */
int bus_reply_error(sd_bus_message *call, int status, const struct error *error);
