/* SPDX-License-Identifier: MIT */
/* The commands that draw on a display or look at it. */
#pragma once

#include "client/command.h"

/* Ends with a NULL name. */
extern const struct command display_commands[];

int run_text(const struct invocation *invocation, struct error *error);
int run_image(const struct invocation *invocation, struct error *error);
int run_next(const struct invocation *invocation, struct error *error);
int run_qr(const struct invocation *invocation, struct error *error);
int run_test_card(const struct invocation *invocation, struct error *error);
int run_remove(const struct invocation *invocation, struct error *error);
int run_clear(const struct invocation *invocation, struct error *error);
int run_refresh(const struct invocation *invocation, struct error *error);
int run_sleep(const struct invocation *invocation, struct error *error);
int run_wait(const struct invocation *invocation, struct error *error);
int run_status(const struct invocation *invocation, struct error *error);
int run_screenshot(const struct invocation *invocation, struct error *error);
int run_watch(const struct invocation *invocation, struct error *error);
