/* SPDX-License-Identifier: MIT */
/* Follows epdd's displays, and tells the broker about them. */
#pragma once

#include "mqtt/broker.h"
#include "mqtt/store.h"

struct displays;

struct displays_setup {
	sd_bus *bus; /* attached to an event loop */
	struct broker *broker;
	struct store *store;
	const struct settings *settings;
	void (*listed)(void *userdata); /* epdd has answered with its displays */
	void *userdata;
};

int displays_new(struct displays **out, const struct displays_setup *setup);
void displays_free(struct displays *displays);
DEFINE_CLEANUP(struct displays *, displays_free)

/* False while epdd is away. */
bool displays_present(const struct displays *displays);

/* Checks that a display exists, and replaces "auto" with its real name. */
int displays_resolve(const struct displays *displays, char name[NAME_MAX_LENGTH + 1],
                     struct error *error);

/* Never starts epdd: if it is stopped, somebody wants it so. */
int displays_new_call(const struct displays *displays, const char *name, const char *member,
                      sd_bus_message **call);

/* Publishes everything that is retained again, for a broker that may have lost it. */
void displays_announce(struct displays *displays);

void displays_note_message(struct displays *displays, const char *name);
void displays_publish_glass(struct displays *displays, const char *name);
void displays_publish_result(struct displays *displays, const char *name, const json_t *result);
