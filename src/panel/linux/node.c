/* SPDX-License-Identifier: MIT */
/* Lists device nodes, and turns their errnos into advice. */
#include "panel/linux/node.h"

#include <errno.h>
#include <grp.h>
#include <string.h>
#include <sys/stat.h>

struct node_list node_list_new(const char *prefix)
{
	struct node_list list = { 0 };
	int total = scandir("/dev", &list.entries, NULL, versionsort);

	for (int i = 0; i < total; i++) {
		if (strncmp(list.entries[i]->d_name, prefix, strlen(prefix)) == 0)
			list.entries[list.count++] = list.entries[i];
		else
			free(list.entries[i]);
	}
	return list;
}

void node_list_free(struct node_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->entries[i]);
	free(list->entries);
}

void node_mention(struct error *list, const char *item)
{
	error_set(list, ENOENT, "%s%s%s", list->message, list->message[0] ? ", " : "", item);
}

static int permission_error(const char *path, const char *usual_group, struct error *error)
{
	const mode_t group_may_use = S_IRGRP | S_IWGRP;
	struct group entry;
	struct group *group = NULL;
	struct stat status;
	char buffer[4096];

	if (stat(path, &status) == 0 && status.st_gid != 0 &&
	    (status.st_mode & group_may_use) == group_may_use)
		getgrgid_r(status.st_gid, &entry, buffer, sizeof(buffer), &group);
	if (group)
		return error_set(
			error, EACCES,
			"no permission to open %s: add the user to the group \"%s\", then log in again or restart the service",
			path, group->gr_name);
	return error_set(
		error, EACCES,
		"no permission to open %s: epdd's udev rules give it to the group \"%s\"; install them and run \"udevadm trigger\"",
		path, usual_group);
}

int node_open_error(const char *path, int code, const char *usual_group, struct error *error)
{
	if (code == -EACCES)
		return permission_error(path, usual_group, error);
	if (code == -EPERM)
		return error_set(
			error, EPERM,
			"a sandbox forbids opening %s: the unit needs DeviceAllow=char-spi and DeviceAllow=char-gpiochip, and a restart if spidev was loaded after it started",
			path);
	return error_set(error, -code, "cannot open %s: %s", path, strerror(-code));
}

int node_io_error(const char *path, int code, const char *action, struct error *error)
{
	/* spidev gives the first once its driver is unbound, gpiolib the second. */
	if (code == -ESHUTDOWN || code == -ENODEV)
		return error_set(
			error, ENODEV,
			"%s has vanished: its driver was unloaded or its adapter unplugged; see \"dmesg\"",
			path);
	/* A driver's own ETIMEDOUT must not pass for a wait on BUSY that ran out. */
	return error_set(error, code == -ETIMEDOUT ? EIO : -code,
	                 "cannot %s on %s: %s; see \"dmesg\" for the kernel's reason", action, path,
	                 strerror(-code));
}
