/* SPDX-License-Identifier: MIT */
/* Units, and freeing by scope. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(format_index, first) __attribute__((format(printf, format_index, first)))

/* All times are microseconds in a uint64_t. */
#define MSEC UINT64_C(1000)
#define SECOND (1000 * MSEC)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define NEVER UINT64_MAX

#define KIB ((size_t)1024)
#define MIB (1024 * KIB)

#define CLEANUP(function) __attribute__((cleanup(function)))

/* Defines release##p, for CLEANUP() on a pointer that `release` frees. */
#define DEFINE_CLEANUP(type, release)                                                              \
	static inline void release##p(__typeof__(type) *pointer)                                   \
	{                                                                                          \
		if (*pointer)                                                                      \
			release(*pointer);                                                         \
	}

/* Hands a pointer out of a CLEANUP() variable. */
#define TAKE(pointer)                                                                              \
	__extension__({                                                                            \
		__typeof__(pointer) taken = (pointer);                                             \
		(pointer) = NULL;                                                                  \
		taken;                                                                             \
	})

static inline void freep(void *pointer)
{
	free(*(void **)pointer);
}

static inline void closep(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

DEFINE_CLEANUP(FILE *, fclose)
