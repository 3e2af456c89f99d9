/* SPDX-License-Identifier: MIT */
/* What the daemon's unit tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "config/config.h"

/* The caller frees the config. */
static inline struct config *config_from(const char *text)
{
	struct config *config = NULL;
	struct error error;

	if (config_parse("test.conf", (const uint8_t *)text, strlen(text), &config, &error) < 0) {
		fail_msg("%s", error.message);
		abort();
	}
	return config;
}
