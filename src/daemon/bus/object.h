/* SPDX-License-Identifier: MIT */
/* A display as an object on the bus. */
#pragma once

#include "daemon/bus/calls.h"
#include "daemon/bus/properties.h"

#define OBJECT_MAX_WAITERS 4096

struct waiter {
	TAILQ_ENTRY(waiter) link;
	uint64_t job;
	sd_bus_message *call;
};

TAILQ_HEAD(waiters, waiter);

/* What all objects share. */
struct object_host {
	sd_bus *bus;
	struct calls *calls;
	const char *state_folder;
	void (*changed)(void *context); /* a fault or a warning changed, or a display has stopped */
	void *context;
};

struct object {
	const struct object_host *host;
	struct display *display;
	char *path;
	bool first; /* it also answers as "auto" */
	struct properties properties;
	struct waiters waiters; /* by job */
	unsigned waiter_count;
};

/* Both take a struct object as their user data. */
extern const sd_bus_vtable object_methods[];
extern const sd_bus_vtable object_properties[];

int object_new(struct object **object, const struct object_host *host,
               const struct display_config *config);
void object_free(struct object *object);

/* Replies to a Wait call, now or when the job ends. */
int object_wait(struct object *object, sd_bus_message *call, uint64_t id);

/* Drops the Wait calls of a client that has left the bus, or with NULL of all. */
void object_forget_client(struct object *object, const char *name);
