/* SPDX-License-Identifier: MIT */
/* A display as an object on the bus. */
#pragma once

#include "daemon/intake.h"
#include "daemon/properties.h"

#define ENDPOINT_MAX_WAITERS 4096

struct waiter {
	TAILQ_ENTRY(waiter) link;
	uint64_t job;
	sd_bus_message *call;
};

TAILQ_HEAD(waiters, waiter);

/* What all endpoints share. */
struct endpoint_host {
	sd_bus *bus;
	struct intake *intake;
	const char *state_folder;
	void (*changed)(void *context); /* a fault or a warning changed, or a display has stopped */
	void *context;
};

struct endpoint {
	const struct endpoint_host *host;
	struct display *display;
	char *path;
	bool first; /* it also answers as "auto" */
	struct properties properties;
	struct waiters waiters; /* by job */
	unsigned waiter_count;
};

/* Both take a struct endpoint as their user data. */
extern const sd_bus_vtable endpoint_methods[];
extern const sd_bus_vtable endpoint_properties[];

int endpoint_new(struct endpoint **endpoint, const struct endpoint_host *host,
                 const struct display_config *config);
void endpoint_free(struct endpoint *endpoint);

/* Replies to a Wait call, now or when the job ends. */
int endpoint_wait(struct endpoint *endpoint, sd_bus_message *call, uint64_t id);
