/* SPDX-License-Identifier: MIT */
/* Calls to the daemon, and a message with the fix for each way in which they fail. */
#include "client/bus/remote.h"

#include <pwd.h>
#include <string.h>

#include "client/name-list.h"

/* The daemon's own errors, whose messages already say what to do. */
static const struct {
	const char *name;
	int code;
} daemon_errors[] = {
	{ BUS_ERROR_INVALID_ARGUMENT, EINVAL },      { BUS_ERROR_TOO_LARGE, EFBIG },
	{ BUS_ERROR_UNKNOWN_JOB, EINVAL },           { BUS_ERROR_QUEUE_FULL, ERROR_QUEUE_FULL },
	{ BUS_ERROR_JOB_FAILED, ERROR_PANEL_FAULT }, { BUS_ERROR_STOPPING, ERROR_NO_DAEMON },
};

static int explain_no_bus(bool user, int result, struct error *error)
{
	if (user)
		return error_set(error, ERROR_NO_DAEMON,
		                 "cannot reach the session bus (%s); set DBUS_SESSION_BUS_ADDRESS, "
		                 "or drop --user",
		                 result == -ENOMEDIUM ? "it has no address" : strerror(-result));
	return error_set(error, ERROR_NO_DAEMON,
	                 "cannot reach the system bus (%s), so epdd is not running; start dbus and "
	                 "epdd, or preview with --panel NAME",
	                 strerror(-result));
}

/* dbus-daemon closes the connection of a user that it cannot look up, and gives no reason. */
static int explain_hangup(struct error *error)
{
	if (!getpwuid(geteuid()))
		return error_set(
			error, EACCES,
			"the bus refuses user id %u, which has no account; run as a user in the "
			"group epd, or for DynamicUser= install libnss-systemd and restart dbus",
			(unsigned)geteuid());
	return error_set(
		error, ERROR_NO_DAEMON,
		"the bus closed the connection before epdd answered; see \"journalctl -u dbus\"");
}

int remote_open(const struct invocation *invocation, struct remote **remote, struct error *error)
{
	CLEANUP(remote_freep) struct remote *opened = calloc(1, sizeof(*opened));
	const char *display = invocation->flags[FLAG_DISPLAY];
	char name[NAME_MAX_LENGTH + 1];

	if (!opened)
		return error_no_memory(error);
	if (parse_name(display ? display : BUS_FIRST_DISPLAY, name, error) < 0)
		return error_set(error, EINVAL, "--display: %s", error->message);
	if (sd_bus_path_encode(BUS_DISPLAY_PREFIX, name, &opened->path) < 0)
		return error_no_memory(error);
	opened->display = display;
	opened->user = invocation->flags[FLAG_USER];

	int r = opened->user ? sd_bus_open_user(&opened->bus) : sd_bus_open_system(&opened->bus);
	if (r == -ECONNRESET || r == -EPIPE)
		return explain_hangup(error);
	if (r < 0)
		return explain_no_bus(opened->user, r, error);

	*remote = TAKE(opened);
	return 0;
}

void remote_free(struct remote *remote)
{
	if (!remote)
		return;
	sd_bus_close_unref(remote->bus);
	free(remote->path);
	free(remote);
}

static int read_display_name(sd_bus_message *message, void *names)
{
	CLEANUP(freep) char *name = NULL;
	const char *path = NULL;

	int r = sd_bus_message_read(message, "o", &path);
	if (r >= 0 && sd_bus_path_decode(path, BUS_DISPLAY_PREFIX, &name) > 0)
		name_list_add(names, name);
	return r < 0 ? r : sd_bus_message_skip(message, "a{sa{sv}}");
}

static int explain_no_display(const struct remote *remote, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const struct remote any = { .bus = remote->bus, .user = remote->user };
	struct name_list names = { "" };

	int r = remote_get_objects(&any, &reply, error);
	if (r < 0)
		return r;
	r = remote_read_dictionary(reply, "oa{sa{sv}}", read_display_name, &names);
	if (r < 0)
		return remote_bad_reply(r, error);
	return error_set(error, EINVAL, "there is no display \"%s\"; epdd has: %s", remote->display,
	                 names.text);
}

static bool is_failed_activation(const sd_bus_error *bus_error)
{
	return strstr(bus_error->name, ".Error.Spawn.") || strstr(bus_error->name, ".systemd1.") ||
	       sd_bus_error_has_name(bus_error, "org.freedesktop.DBus.Error.TimedOut");
}

int remote_explain(const struct remote *remote, int result, const sd_bus_error *bus_error,
                   struct error *error)
{
	if (result == -ECONNRESET || result == -ENOTCONN || result == -EPIPE)
		return explain_hangup(error);
	if (sd_bus_error_has_name(bus_error, SD_BUS_ERROR_NO_REPLY))
		return error_set(error, ERROR_NO_DAEMON,
		                 "epdd went away before it answered; see \"journalctl -u epdd\"");
	if (!bus_error || !bus_error->name)
		return error_set(error, EIO, "cannot talk to epdd: %s", strerror(-result));

	const char *message = bus_error->message ? bus_error->message : bus_error->name;

	for (size_t i = 0; i < ARRAY_SIZE(daemon_errors); i++)
		if (sd_bus_error_has_name(bus_error, daemon_errors[i].name))
			return error_set(error, daemon_errors[i].code, "%s", message);
	if (sd_bus_error_has_names(bus_error, SD_BUS_ERROR_SERVICE_UNKNOWN,
	                           SD_BUS_ERROR_NAME_HAS_NO_OWNER))
		return error_set(error, ERROR_NO_DAEMON, "epdd is not running; %s",
		                 remote->user
		                         ? "start it with \"epdd --user\""
		                         : "start it with \"sudo systemctl start epdd\", or on a "
		                           "new machine with \"sudo epdctl setup\"");
	if (is_failed_activation(bus_error))
		return error_set(
			error, ERROR_NO_DAEMON,
			"epdd is not running and did not start (%s); run \"epdctl doctor\"",
			message);
	if (sd_bus_error_has_name(bus_error, SD_BUS_ERROR_TIMEOUT))
		return error_set(error, ERROR_NO_DAEMON,
		                 "epdd does not answer; run \"epdctl doctor\"");
	if (sd_bus_error_has_name(bus_error, SD_BUS_ERROR_ACCESS_DENIED))
		return error_set(error, EACCES,
		                 "permission denied: only root and the group epd may do this; run "
		                 "\"sudo usermod -aG epd $USER\" and log in again");
	if (remote->display && sd_bus_error_has_names(bus_error, SD_BUS_ERROR_UNKNOWN_OBJECT,
	                                              SD_BUS_ERROR_UNKNOWN_INTERFACE))
		return explain_no_display(remote, error);
	return error_set(error, EIO, "%s", message);
}

int remote_call(const struct remote *remote, sd_bus_message *call, uint64_t timeout,
                sd_bus_message **reply, struct error *error)
{
	CLEANUP(sd_bus_error_free) sd_bus_error bus_error = SD_BUS_ERROR_NULL;
	int r = sd_bus_call(remote->bus, call, timeout, &bus_error, reply);

	return r < 0 ? remote_explain(remote, r, &bus_error, error) : 0;
}

int remote_ask(const struct remote *remote, const char *path, const char *interface,
               const char *method, const char *argument, sd_bus_message **reply,
               struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
	int r = sd_bus_message_new_method_call(remote->bus, &call, BUS_NAME, path, interface,
	                                       method);

	if (r >= 0 && argument)
		r = sd_bus_message_append(call, "s", argument);
	if (r >= 0)
		r = sd_bus_message_set_auto_start(call, !remote->passive);
	if (r < 0)
		return remote_explain(remote, r, NULL, error);
	return remote_call(remote, call, REMOTE_USUAL_TIMEOUT, reply, error);
}

int remote_get_objects(const struct remote *remote, sd_bus_message **reply, struct error *error)
{
	return remote_ask(remote, BUS_ROOT_PATH, "org.freedesktop.DBus.ObjectManager",
	                  "GetManagedObjects", NULL, reply, error);
}

int remote_snapshot(const struct remote *remote, struct frame **frame, struct error *error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	uint32_t width = 0, height = 0;
	const void *inks = NULL;
	size_t size = 0;

	int r = remote_ask(remote, remote->path, BUS_DISPLAY_INTERFACE, "Snapshot", NULL, &reply,
	                   error);
	if (r < 0)
		return r;
	r = sd_bus_message_read(reply, "uu", &width, &height);
	if (r >= 0)
		r = sd_bus_message_read_array(reply, 'y', &inks, &size);
	if (r >= 0 && (size == 0 || size != (uint64_t)width * height))
		r = -EBADMSG;
	if (r < 0)
		return remote_bad_reply(r, error);

	*frame = frame_new(width, height, INK_WHITE);
	if (!*frame)
		return error_no_memory(error);
	memcpy((*frame)->inks, inks, size);
	return 0;
}

int remote_bad_reply(int result, struct error *error)
{
	return error_set(error, EBADMSG,
	                 "cannot read epdd's reply (%s); after an upgrade, restart epdd",
	                 strerror(-result));
}

int remote_read_dictionary(sd_bus_message *message, const char *entry,
                           int (*read_entry)(sd_bus_message *message, void *target), void *target)
{
	int r = sd_bus_message_enter_container(message, 'a', NULL);

	while (r >= 0 && (r = sd_bus_message_enter_container(message, 'e', entry)) > 0) {
		r = read_entry(message, target);
		if (r >= 0)
			r = sd_bus_message_exit_container(message);
	}
	return r < 0 ? r : sd_bus_message_exit_container(message);
}
