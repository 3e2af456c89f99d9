/* SPDX-License-Identifier: MIT */
#pragma once

#include <string.h>

#include "common/error.h"
#include "common/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(int holds)
{
	if (!holds)
		abort();
}

/* A refusal must come with a message that the bus would carry. */
static inline void require_message(const struct error *error)
{
	struct error printable = *error;

	text_make_printable(printable.message);
	require(error->message[0] && strcmp(printable.message, error->message) == 0);
}
