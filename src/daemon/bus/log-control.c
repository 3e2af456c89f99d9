/* SPDX-License-Identifier: MIT */
/* The log's level, as a property that can be set. There are two: "info" and "debug". */
#include "daemon/bus/log-control.h"

#include <string.h>

#include "common/log.h"

static int get(sd_bus *bus, const char *path, const char *interface, const char *property,
               sd_bus_message *reply, void *userdata, sd_bus_error *error)
{
	const char *level = log_debug_is_on() ? "debug" : "info";

	(void)bus, (void)path, (void)interface, (void)userdata, (void)error;
	return sd_bus_message_append(reply, "s",
	                             strcmp(property, "LogLevel") == 0    ? level
	                             : strcmp(property, "LogTarget") == 0 ? "console"
	                                                                  : "epdd");
}

static int set_level(sd_bus *bus, const char *path, const char *interface, const char *property,
                     sd_bus_message *value, void *userdata, sd_bus_error *error)
{
	const char *level;
	int r = sd_bus_message_read(value, "s", &level);

	(void)bus, (void)path, (void)interface, (void)property, (void)userdata;
	if (r < 0)
		return r;
	if (strcmp(level, "debug") != 0 && strcmp(level, "info") != 0)
		return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
		                        "epdd has only the log levels \"info\" and \"debug\"");
	log_set_debug(strcmp(level, "debug") == 0);
	log_info("the log level is %s", level);
	return 0;
}

/* The bus policy decides who may set it. */
static const sd_bus_vtable properties[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_WRITABLE_PROPERTY("LogLevel", "s", get, set_level, 0, SD_BUS_VTABLE_UNPRIVILEGED),
	SD_BUS_PROPERTY("LogTarget", "s", get, 0, SD_BUS_VTABLE_PROPERTY_CONST),
	SD_BUS_PROPERTY("SyslogIdentifier", "s", get, 0, SD_BUS_VTABLE_PROPERTY_CONST),
	SD_BUS_VTABLE_END,
};

int log_control_serve(sd_bus *bus)
{
	return sd_bus_add_object_vtable(bus, NULL, "/org/freedesktop/LogControl1",
	                                "org.freedesktop.LogControl1", properties, NULL);
}
