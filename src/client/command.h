/* SPDX-License-Identifier: MIT */
/* The tables of commands and flags, from which parsing, help and completion all work. */
#pragma once

#include <errno.h>

#include "common/options.h"

/* The failures that have an exit status of their own, beside EINVAL and EACCES. */
#define ERROR_NO_DAEMON ENOTCONN
#define ERROR_PANEL_FAULT EREMOTEIO
#define ERROR_QUEUE_FULL EAGAIN
#define ERROR_STILL_WAITING ETIME

/* Flags that steer epdctl itself. Those that describe a job are in option_specs. */
enum flag {
	FLAG_ENCODING,
	FLAG_PANEL,
	FLAG_OUTPUT,
	FLAG_STYLE,
	FLAG_NO_WAIT,
	FLAG_TIMEOUT,
	FLAG_VERBOSE,
	FLAG_JSON,
	FLAG_BOARD,
	FLAG_ROTATE,
	FLAG_SIMULATE,
	FLAG_EEPROM,
	FLAG_CONFIG,
	FLAG_FORCE,
	FLAG_START,
	FLAG_NO_START,
	FLAG_DISPLAY,
	FLAG_USER,
	FLAG_HELP,
	FLAG_VERSION,
	FLAG_COUNT,
};

#define FLAG_BIT(flag) (1U << (flag))

struct flag_spec {
	const char *name;
	char letter;          /* the short form, or 0 */
	const char *argument; /* NULL if it takes none */
	const char *help;
};

extern const struct flag_spec flag_specs[FLAG_COUNT];

struct invocation;

struct command {
	const char *name;
	const char *operands; /* for help; its first word also tells completion what to offer */
	size_t min_operands, max_operands;
	unsigned flags;         /* FLAG_BIT()s */
	unsigned option_groups; /* which of option_specs it takes */
	const char *summary;
	const char *details;
	const char *examples;
	int (*run)(const struct invocation *invocation, struct error *error);
};

/* Ends with a NULL name. */
extern const struct command commands[];

/* NULL if there is none of that name. */
const struct command *command_find(const char *name);

bool command_takes_flag(const struct command *command, enum flag flag);

int run_text(const struct invocation *invocation, struct error *error);
int run_image(const struct invocation *invocation, struct error *error);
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
int run_panels(const struct invocation *invocation, struct error *error);
int run_setup(const struct invocation *invocation, struct error *error);
int run_doctor(const struct invocation *invocation, struct error *error);
int run_help(const struct invocation *invocation, struct error *error);
