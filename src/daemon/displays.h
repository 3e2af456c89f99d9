/* SPDX-License-Identifier: MIT */
/* The running displays and their place on the bus, kept in step with a config. */
#pragma once

#include "daemon/bus/object.h"

struct displays {
	struct object_host host;
	size_t count;
	struct object *objects[CONFIG_MAX_DISPLAYS];
};

/* Registers the objects, of which there are none yet. */
int displays_init(struct displays *displays, struct object_host host);
void displays_finish(struct displays *displays);

/*
 * Moves towards `config`, or with NULL towards no displays at all. Returns 1 when there, and 0
 * while a display is still stopping: call again after host.changed().
 */
int displays_follow(struct displays *displays, const struct config *config);

void displays_wall_clock_set(struct displays *displays, const struct moment *now);

bool displays_are_hung(const struct displays *displays);

/* A line for "systemctl status". */
void displays_describe(const struct displays *displays, char *line, size_t size);
