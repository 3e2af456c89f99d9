/* SPDX-License-Identifier: MIT */
/*
 * Additions to cJSON. Its functions take NULL for an object that could not be made and fail in
 * turn, so a chain of && finds any failure; json_checked() then makes the whole NULL.
 */
#pragma once

#include <cJSON.h>
#include <stdbool.h>

#include "common/error.h"
#include "common/palette.h"

/* Every digit, where cJSON would round to a double. */
bool json_add_integer(cJSON *object, const char *key, uint64_t value);

/* Microseconds since 1970 as whole seconds, and 0 as null. */
bool json_add_time(cJSON *object, const char *key, uint64_t time);

/* The keys "inks" and "modes", as lists of names. */
bool json_add_abilities(cJSON *object, const struct palette *palette, unsigned modes);

/* Returns `value` if it is whole; else frees it and returns NULL. */
cJSON *json_checked(cJSON *value, bool whole);

/* Prints one line and frees `value`. NULL means that memory ran out. */
int json_print(cJSON *value, struct error *error);
