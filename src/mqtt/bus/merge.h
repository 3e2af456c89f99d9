/* SPDX-License-Identifier: MIT */
/* Skips messages that later ones cover, and still ends with the scene that all would give. */
#pragma once

#include "mqtt/payload/message.h"

bool merge_same_display(const struct message *a, const struct message *b);

/* Whether `later` is for the same display and leaves no trace of `earlier`. */
bool merge_covers(const struct message *later, const struct message *earlier);

/* Whether a message further down the list covers this one. */
bool merge_is_covered(const struct message *message);

/*
 * The message to send when it is this one's turn. Layers of equal z stack in the order of their
 * first drawing, so the last drawing of a layer is sent in place of the first.
 */
struct message *merge_replacement(struct message *message);

/* A layer keeps its z unless one is given, so this takes over the z of the skipped messages. */
void merge_inherit_z(const struct message *list, struct message *message);
