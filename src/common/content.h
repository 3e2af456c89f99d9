/* SPDX-License-Identifier: MIT */
/* What can be rendered, how much of it, and how epdd asks its epdd-render child to do so. */
#pragma once

#include "common/options.h"

enum content_kind {
	CONTENT_TEXT,
	CONTENT_IMAGE,
	CONTENT_QR,
};

#define CONTENT_TEXT_MAX_BYTES (64 * KIB)
/* A system bus drops the sender of a message over 32 MiB. epdctl, which sends pixels, takes more.
 */
#define CONTENT_BUS_IMAGE_MAX_BYTES (30 * MIB)

/*
 * The child's standard input is a memory file: a struct render_order, then the content.
 * It answers on standard output with a struct render_answer, then width * height inks if `status`
 * is 0, and exits with 0. Any other ending is a crash. Both sides come from one build; the magic
 * number and the size catch a package upgraded under a running daemon.
 */
#define RENDER_MAGIC UINT32_C(0x65706402)
#define RENDER_HELPER "../render/epdd-render"

struct render_order {
	uint32_t magic;
	uint32_t order_size;
	enum content_kind kind;
	unsigned width, height;
	char palette[16];
	uint64_t memory_limit; /* bytes; 0 for the child's default */
	unsigned cpu_seconds;  /* likewise */
	struct options options;
};

struct render_answer {
	int status; /* 0, -EINVAL for bad input, -EFBIG past a limit, or another negative errno */
	struct error error;
	struct error warning; /* empty if there is none */
};
