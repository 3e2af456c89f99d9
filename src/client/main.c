/* SPDX-License-Identifier: MIT */
/* epdctl: runs one command, and turns its failure into a message and an exit status. */
#include <string.h>

#include "client/arguments.h"
#include "client/complete.h"
#include "client/help.h"

/* EXIT STATUS in epdctl(1). */
static int exit_status(int result)
{
	switch (-result) {
	case EINVAL:
	case EFBIG:
		return 2;
	case ERROR_NO_DAEMON:
		return 3;
	case EACCES:
	case EPERM:
		return 4;
	case ERROR_PANEL_FAULT:
		return 5;
	case ERROR_QUEUE_FULL:
		return 6;
	case ERROR_STILL_WAITING:
		return 7;
	default:
		return 1;
	}
}

static int run(char *const *words, struct error *error)
{
	CLEANUP(invocation_freep) struct invocation *invocation = NULL;

	if (!words[0]) {
		help_print(NULL);
		return error_set(error, EINVAL, "no command given");
	}
	if (strcmp(words[0], "--complete") == 0) {
		complete(words + 1);
		return 0;
	}

	int r = invocation_parse(words, &invocation, error);
	if (r < 0)
		return r;

	if (invocation->flags[FLAG_VERSION])
		puts("epdctl " EPDD_VERSION);
	else if (invocation->flags[FLAG_HELP])
		help_print(invocation->command);
	else if (!invocation->command->run)
		r = help_print_named(invocation->operands[0], error);
	else
		r = invocation->command->run(invocation, error);
	return r;
}

int main(int argc, char **argv)
{
	struct error error = { "" };
	int r = run(argc > 0 ? argv + 1 : argv, &error);

	if ((fflush(stdout) != 0 || ferror(stdout)) && r >= 0)
		r = error_set(&error, EIO, "cannot write to standard output: %s", strerror(errno));
	if (r >= 0)
		return 0;
	fprintf(stderr, "epdctl: %s\n", error.message);
	return exit_status(r);
}
