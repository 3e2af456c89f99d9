/* SPDX-License-Identifier: MIT */
/* Jansson, and D-Bus values as its values. */
#pragma once

#include <jansson.h>
#include <systemd/sd-bus.h>

#include "common/macros.h"

/* Reads the next value: a dictionary as an object, a structure as an array. NULL on failure. */
json_t *json_from_bus(sd_bus_message *message);

/* "" unless the member is a string. */
const char *json_get_string(const json_t *object, const char *key);

/* 0 unless the member is a positive whole number. */
uint64_t json_get_count(const json_t *object, const char *key);
