/* SPDX-License-Identifier: MIT */
/* Follows epdd on the bus: whether it runs, its displays and their properties. */
#pragma once

#include "common/parse.h"
#include "mqtt/json.h"

/* The state of a display while it, or epdd, is away. */
#define STATE_STOPPED "stopped"

struct displays;

/* `bus` is attached to an event loop. `listed` is called after each try to list the displays. */
int displays_new(struct displays **out, sd_bus *bus, void (*listed)(void *userdata),
                 void *userdata);
void displays_free(struct displays *displays);
DEFINE_CLEANUP(struct displays *, displays_free)

/* List the displays again even if epdd sends no signal: at once, or after changes have settled. */
void displays_list_now(struct displays *displays);
void displays_list_soon(struct displays *displays);

/* False while epdd is away. */
bool displays_present(const struct displays *displays);

/* Each display's properties by its name, as last listed. Valid until the next listing. */
json_t *displays_properties(const struct displays *displays);

/* The first display's name for "auto", and otherwise `name`. */
const char *displays_real_name(const struct displays *displays, const char *name);

/* Checks that a display exists, and replaces "auto" with its real name. */
int displays_resolve(const struct displays *displays, char name[NAME_MAX_LENGTH + 1],
                     struct error *error);

/* What the glass shows, or NULL if epdd does not answer. */
struct frame *displays_snapshot(const struct displays *displays, const char *name);
