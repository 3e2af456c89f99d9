/* SPDX-License-Identifier: MIT */
/* The daemon as its service manager sees it: start, status, watchdog, reload and stop. */
#pragma once

#include "config/config.h"

struct service_setup {
	const char *config_path;  /* NULL if there is none to reload */
	const char *state_folder; /* NULL to keep nothing */
	bool user_bus;
};

/* Takes `config` over, and runs until told to stop. */
int service_run(const struct service_setup *setup, struct config *config, struct error *error);
