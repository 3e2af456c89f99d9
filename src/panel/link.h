/* SPDX-License-Identifier: MIT */
/* Bytes, pins and time: all that a driver knows of the world. One thread uses a link at a time. */
#pragma once

#include <stdbool.h>

#include "common/error.h"

struct link;

/* The controllers of a panel with two chip selects. */
enum link_chips {
	LINK_CHIP_1 = 1 << 0, /* on "cs" */
	LINK_CHIP_2 = 1 << 1, /* on "cs2" */
	LINK_CHIP_BOTH = LINK_CHIP_1 | LINK_CHIP_2,
};

/* Bytes that pass under one chip select, for a controller that has no D/C line. */
struct link_transfer {
	const uint8_t *out;
	uint8_t *in;     /* NULL, or receives the `size` bytes that arrive on MISO meanwhile */
	size_t size;     /* at most the link's transfer_max */
	uint32_t max_hz; /* 0, or a lower clock for this transfer */
};

struct link_ops {
	/* A command byte with D/C low, then any data with D/C high. */
	int (*send)(struct link *link, uint8_t command, const uint8_t *data, size_t size,
	            struct error *error);
	/* A command, then its reply. -EOPNOTSUPP where the wiring cannot read. */
	int (*query)(struct link *link, uint8_t command, uint8_t *reply, size_t size,
	             struct error *error);
	/* The ready line of such a controller is BUSY: wait for it with await_level(). */
	int (*transfer)(struct link *link, const struct link_transfer *transfer,
	                struct error *error);
	/*
	 * Chooses who hears the commands that follow; a new link has LINK_CHIP_1. On a panel with
	 * two chips, send() holds their selects low from the command to the end of its data.
	 */
	void (*select)(struct link *link, enum link_chips chips);
	int (*set_reset)(struct link *link, bool high, struct error *error);
	/* Succeeds without effect where there is no power pin. */
	int (*set_power)(struct link *link, bool on, struct error *error);
	/* Returns once BUSY is at `level`, at once if it is, or -ETIMEDOUT with no message. */
	int (*await_level)(struct link *link, bool level, uint64_t timeout, struct error *error);
	void (*pause)(struct link *link, uint64_t duration);
	/* Microseconds on a clock that never goes back, and that pauses and waits advance. */
	uint64_t (*now)(struct link *link);
	void (*free)(struct link *link);
};

/* The first member of each implementation. It opens with power on and RES# high. */
struct link {
	const struct link_ops *ops;
	size_t transfer_max;
};

static inline void link_free(struct link *link)
{
	if (link)
		link->ops->free(link);
}
DEFINE_CLEANUP(struct link *, link_free)
