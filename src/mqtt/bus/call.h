/* SPDX-License-Identifier: MIT */
/* Builds method calls to epdd. None of them starts it: if it is stopped, somebody stopped it. */
#pragma once

#include "mqtt/payload/message.h"

/* `daemon` is BUS_NAME, or the unique name of one process. */
int call_new(sd_bus *bus, const char *daemon, const char *path, const char *interface,
             const char *member, sd_bus_message **call);
int call_new_for_display(sd_bus *bus, const char *daemon, const char *display, const char *member,
                         sd_bus_message **call);

/*
 * Adds the arguments to a call of method_members[]. "delay" and "expire" become what is left of
 * them at `now`, on CLOCK_BOOTTIME.
 */
int call_append_message(sd_bus_message *call, const struct message *message, uint64_t now);
