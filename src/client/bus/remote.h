/* SPDX-License-Identifier: MIT */
/* A connection to one of the daemon's displays. */
#pragma once

#include <systemd/sd-bus.h>

#include "client/arguments.h"
#include "common/bus-names.h"

/* The timeout that stands for sd-bus's own, 25 s. */
#define REMOTE_USUAL_TIMEOUT 0

struct remote {
	sd_bus *bus;
	bool user;
	bool passive;        /* remote_ask() never has the bus start the daemon */
	const char *display; /* NULL for the first */
	char *path;
};

/* Follows --user and --display. It waits for no reply, so it costs no round trip. */
int remote_open(const struct invocation *invocation, struct remote **remote, struct error *error);
void remote_free(struct remote *remote);
DEFINE_CLEANUP(struct remote *, remote_free)

/* Turns a failed call into our errno and a message with the fix. `bus_error` may be NULL. */
int remote_explain(const struct remote *remote, int result, const sd_bus_error *bus_error,
                   struct error *error);

int remote_call(const struct remote *remote, sd_bus_message *call, uint64_t timeout,
                sd_bus_message **reply, struct error *error);

/* Calls a method that takes one string, or with NULL none. */
int remote_ask(const struct remote *remote, const char *path, const char *interface,
               const char *method, const char *argument, sd_bus_message **reply,
               struct error *error);

/* Every display with its properties, as GetManagedObjects gives them. */
int remote_get_objects(const struct remote *remote, sd_bus_message **reply, struct error *error);

int remote_snapshot(const struct remote *remote, struct frame **frame, struct error *error);

/* For a reply that sd-bus could not read as the interface describes it. */
int remote_bad_reply(int result, struct error *error);

/* Calls `read_entry` inside each entry of a dictionary; `entry` is its type, such as "sv". */
int remote_read_dictionary(sd_bus_message *message, const char *entry,
                           int (*read_entry)(sd_bus_message *message, void *target), void *target);
