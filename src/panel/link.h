/* SPDX-License-Identifier: MIT */
/* Bytes, pins and time: all that a driver knows of the world. One thread uses a link at a time. */
#pragma once

#include <stdbool.h>

#include "common/error.h"

struct link;

struct link_ops {
	/* A command byte with D/C low, then any data with D/C high. */
	int (*send)(struct link *link, uint8_t command, const uint8_t *data, size_t size,
	            struct error *error);
	/* A command, then its reply. -EOPNOTSUPP where the wiring cannot read. */
	int (*query)(struct link *link, uint8_t command, uint8_t *reply, size_t size,
	             struct error *error);
	int (*set_reset)(struct link *link, bool high, struct error *error);
	/* Succeeds without effect where there is no power pin. */
	int (*set_power)(struct link *link, bool on, struct error *error);
	/* Returns the level of BUSY, 0 or 1. */
	int (*busy_level)(struct link *link, struct error *error);
	/* Returns once BUSY is at `level`, at once if it is, or -ETIMEDOUT with no message. */
	int (*await_level)(struct link *link, bool level, uint64_t timeout, struct error *error);
	void (*pause)(struct link *link, uint64_t duration);
	void (*free)(struct link *link);
};

/* The first member of each implementation. It opens with power on and RES# high. */
struct link {
	const struct link_ops *ops;
};

static inline void link_free(struct link *link)
{
	if (link)
		link->ops->free(link);
}
DEFINE_CLEANUP(struct link *, link_free)
