/* SPDX-License-Identifier: MIT */
/*
 * Values as people type them, for options and config files alike. Case and the locale do not
 * matter. On failure the message quotes the value; the caller puts the key in front.
 */
#pragma once

#include <stdbool.h>

#include "common/error.h"
#include "common/region.h"

#define DURATION_MAX (3650 * DAY)
#define NAME_MAX_LENGTH 64

int parse_int(const char *text, int min, int max, int *value, struct error *error);
int parse_unsigned(const char *text, unsigned min, unsigned max, unsigned *value,
                   struct error *error);

/* yes, no, true, false, on, off, 1, 0 */
int parse_bool(const char *text, bool *value, struct error *error);

/* As systemd writes them: 0, 500ms, 1.5s, 3min, 1h 30min. A bare number is seconds. */
int parse_duration(const char *text, uint64_t *microseconds, struct error *error);

/* 4000000, 500kHz, 10MHz */
int parse_frequency(const char *text, uint32_t *hertz, struct error *error);

/* WxH+X+Y, or WxH for the top left corner. Each may be a percentage; -X-Y count from the far edges.
 */
int parse_region(const char *text, struct region *region, struct error *error);

/* 120% or 1.2, up to `max` percent. */
int parse_factor(const char *text, unsigned max, unsigned *percent, struct error *error);

/* 0, 90, 180 or 270, clockwise. A negative one turns the other way. */
int parse_rotation(const char *text, unsigned *degrees, struct error *error);

/* Returns the index of `text` in the NULL-terminated `words`. */
int parse_choice(const char *text, const char *const *words, struct error *error);

/* Checks the name of a layer or display: letters, digits, '_', '-' and '.', ASCII only. */
int parse_name(const char *text, char name[NAME_MAX_LENGTH + 1], struct error *error);

/* "450 ms", "12 s", "2 min 30 s", "24 h". Returns `buffer`. */
const char *format_duration(char buffer[32], uint64_t microseconds);
