/* SPDX-License-Identifier: MIT */
/* The names in data/dbus/org.epdd.Epd1.xml. */
#pragma once

#define BUS_NAME "org.epdd.Epd1"
#define BUS_ROOT_PATH "/org/epdd/Epd1"
#define BUS_DISPLAY_PREFIX BUS_ROOT_PATH "/display"
#define BUS_FIRST_DISPLAY "auto"
#define BUS_DISPLAY_INTERFACE "org.epdd.Epd1.Display"

#define BUS_ERROR_INVALID_ARGUMENT "org.epdd.Epd1.Error.InvalidArgument"
#define BUS_ERROR_TOO_LARGE "org.epdd.Epd1.Error.TooLarge"
#define BUS_ERROR_QUEUE_FULL "org.epdd.Epd1.Error.QueueFull"
#define BUS_ERROR_RENDER_FAILED "org.epdd.Epd1.Error.RenderFailed"
#define BUS_ERROR_UNKNOWN_JOB "org.epdd.Epd1.Error.UnknownJob"
#define BUS_ERROR_JOB_FAILED "org.epdd.Epd1.Error.JobFailed"
#define BUS_ERROR_STOPPING "org.epdd.Epd1.Error.Stopping"
