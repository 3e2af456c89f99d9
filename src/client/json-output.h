/* SPDX-License-Identifier: MIT */
/*
 * Values for --json. Each is NULL when memory runs out; jansson then fails whatever was to hold
 * it, so only the outermost value needs a check.
 */
#pragma once

#include <jansson.h>

#include "common/error.h"
#include "common/palette.h"

struct json_field {
	const char *key;
	json_t *value;
};

/* Takes the values. The fields end with a NULL key. */
json_t *json_of_fields(const struct json_field *fields);

/* Microseconds since 1970 as whole seconds, and 0 as null. */
json_t *json_of_time(uint64_t time);

json_t *json_of_inks(const struct palette *palette);

/* From MODE_BIT()s, strongest first. */
json_t *json_of_modes(unsigned modes);

/* Takes both, and returns the longer array. */
json_t *json_appended(json_t *array, json_t *value);

/* Prints one line and frees `value`. */
int json_print(json_t *value, struct error *error);
