/* SPDX-License-Identifier: MIT */
/* The commands that set up a panel and find what is wrong with it. */
#pragma once

#include "client/command.h"

/* Ends with a NULL name. */
extern const struct command admin_commands[];

int run_panels(const struct invocation *invocation, struct error *error);
int run_setup(const struct invocation *invocation, struct error *error);
int run_doctor(const struct invocation *invocation, struct error *error);
int run_verify(const struct invocation *invocation, struct error *error);
