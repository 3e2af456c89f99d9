/* SPDX-License-Identifier: MIT */
/* The running displays and their place on the bus, kept in step with a config. */
#pragma once

#include "daemon/endpoint.h"

struct roster {
	struct endpoint_host host;
	size_t count;
	struct endpoint *endpoints[CONFIG_MAX_DISPLAYS];
};

/* Registers the objects, of which there are none yet. */
int roster_init(struct roster *roster, struct endpoint_host host);
void roster_finish(struct roster *roster);

/*
 * Moves towards `config`, or with NULL towards no displays at all. Returns 1 when there, and 0
 * while a display is still stopping: call again after host.changed().
 */
int roster_follow(struct roster *roster, const struct config *config);

bool roster_is_hung(const struct roster *roster);

/* A line for "systemctl status". */
void roster_describe(const struct roster *roster, char *line, size_t size);
