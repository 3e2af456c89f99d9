/* SPDX-License-Identifier: MIT */
/* Runs systemctl, which waits for the unit, asks for a password and explains failures. */
#include "client/admin/systemctl.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdbool.h>
#include <sys/wait.h>

#include "client/exit-status.h"

static bool systemctl(const char *verb, const char *unit, bool quiet)
{
	const char *arguments[] = { "systemctl", verb, unit, NULL };
	posix_spawn_file_actions_t actions;
	int status = 0;
	pid_t child;

	if (posix_spawn_file_actions_init(&actions) != 0)
		return false;
	if (quiet) {
		posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
		posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
	}
	fflush(stdout);

	int r = posix_spawnp(&child, arguments[0], &actions, NULL, (char **)arguments, environ);
	posix_spawn_file_actions_destroy(&actions);
	return r == 0 && TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child && status == 0;
}

int systemctl_restart_epdd(struct error *error)
{
	if (!systemctl("show", "--property=Version", true))
		return 0;
	if (!systemctl("enable", "epdd.service", false))
		return error_set(
			error, ERROR_NO_DAEMON,
			"cannot enable epdd.service; install epdd first, and run this with "
			"sudo");
	if (!systemctl("restart", "epdd.service", false))
		return error_set(error, ERROR_NO_DAEMON,
		                 "epdd.service did not start; run \"epdctl doctor\", and see "
		                 "\"journalctl -u epdd\"");
	return 1;
}

bool systemctl_reload_epdd(void)
{
	return systemctl("reload", "epdd.service", true);
}
