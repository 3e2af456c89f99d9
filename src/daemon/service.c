/* SPDX-License-Identifier: MIT */
/* The event loop, with its signals, its bus connection and the watchdog. */
#include "daemon/service.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "common/bus-names.h"
#include "common/clock.h"
#include "common/log.h"
#include "common/text.h"
#include "daemon/bus/log-control.h"
#include "daemon/displays.h"
#include "daemon/state/store.h"
#include "daemon/wall-clock.h"

struct service {
	const struct service_setup *setup;
	struct config *config; /* NULL once stopping */
	bool settled;          /* the displays match the config */
	bool bus_lost;
	uint64_t watchdog_period;
	sd_event *event;
	sd_bus *bus;
	struct timer review;
	struct wall_clock wall_clock;
	struct calls calls;
	struct displays displays;
};

/* Displays are added and freed only from here, never under one of their own callbacks. */
static void review(void *context)
{
	struct service *service = context;
	const int r = service->settled ? 0 : displays_follow(&service->displays, service->config);
	char status[2048];

	if (r < 0 || (r > 0 && !service->config)) {
		sd_event_exit(service->event, MIN_OF(r, 0));
		return;
	}
	service->settled |= r > 0;
	displays_describe(&service->displays, status, sizeof(status));
	text_make_printable(status);
	sd_notifyf(0, "%sSTATUS=%s", r > 0 ? "READY=1\n" : "", status);
}

static void review_soon(void *context)
{
	timer_set(&((struct service *)context)->review, 0);
}

static void aim_for(struct service *service, struct config *config)
{
	free(service->config);
	service->config = config;
	service->settled = false;
	review(service);
}

static int on_stop_signal(sd_event_source *source, const struct signalfd_siginfo *info,
                          void *userdata)
{
	(void)source, (void)info;
	sd_notify(0, "STOPPING=1");
	aim_for(userdata, NULL);
	return 0;
}

static int on_reload_signal(sd_event_source *source, const struct signalfd_siginfo *info,
                            void *userdata)
{
	struct service *service = userdata;
	struct config *config = NULL;
	struct error error;

	(void)source, (void)info;
	if (!service->config || !service->setup->config_path)
		return 0;
	sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRIu64, clock_us(CLOCK_MONOTONIC));
	if (config_load(service->setup->config_path, &config, &error) < 0) {
		log_error("%s; keeping the old config", error.message);
		sd_notifyf(0, "READY=1\nSTATUS=running with the old config: %s", error.message);
		return 0;
	}
	log_info("reloaded %s", service->setup->config_path);
	aim_for(service, config);
	return 0;
}

static int on_bus_lost(sd_bus_message *message, void *userdata, sd_bus_error *error)
{
	struct service *service = userdata;

	(void)message, (void)error;
	service->bus_lost = service->config != NULL;
	aim_for(service, NULL);
	return 0;
}

/* sd-event's own watchdog vouches only for the loop; this one for the worker threads too. */
static int on_watchdog(sd_event_source *source, uint64_t time, void *userdata)
{
	const struct service *service = userdata;

	(void)time;
	if (displays_are_hung(&service->displays))
		log_error(
			"a call to a panel or the disk has hung; leaving the restart to the watchdog");
	else
		sd_notify(0, "WATCHDOG=1");
	sd_event_source_set_time_relative(source, service->watchdog_period);
	return sd_event_source_set_enabled(source, SD_EVENT_ONESHOT);
}

static void on_wall_clock_set(void *context, const struct moment *now)
{
	log_debug("the wall clock was set");
	displays_wall_clock_set(&((struct service *)context)->displays, now);
}

static int start_loop(struct service *service)
{
	uint64_t watchdog = 0;
	sigset_t signals;

	/* Before any thread exists, so that all inherit the mask. */
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGCHLD);
	/* A closed log or a limit on file size must be an error to report, not the end. */
	sigaddset(&signals, SIGPIPE);
	sigaddset(&signals, SIGXFSZ);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	int r = sd_event_new(&service->event);
	if (r >= 0)
		r = sd_event_add_signal(service->event, NULL, SIGTERM, on_stop_signal, service);
	if (r >= 0)
		r = sd_event_add_signal(service->event, NULL, SIGINT, on_stop_signal, service);
	if (r >= 0)
		r = sd_event_add_signal(service->event, NULL, SIGHUP, on_reload_signal, service);
	if (r >= 0)
		r = timer_init(&service->review, service->event, review, service);
	if (r >= 0)
		r = calls_init(&service->calls, service->event);
	if (r >= 0)
		r = wall_clock_watch(&service->wall_clock, service->event, on_wall_clock_set,
		                     service);
	if (r >= 0 && sd_watchdog_enabled(0, &watchdog) > 0) {
		service->watchdog_period = watchdog / 2;
		r = sd_event_add_time_relative(service->event, NULL, CLOCK_MONOTONIC, 0,
		                               MAX_OF(1, watchdog / 16), on_watchdog, service);
	}
	return r;
}

static int take_name(struct service *service, struct error *error)
{
	int r = sd_bus_request_name(service->bus, BUS_NAME, 0);

	if (r == -EEXIST)
		return error_set(
			error, -r,
			"another epdd is already running: it owns the bus name %s; stop it first (systemctl stop epdd)",
			BUS_NAME);
	if (r < 0)
		return error_set(
			error, -r,
			"cannot own the bus name %s: %s; start the installed service (systemctl start epdd), or use --user",
			BUS_NAME, strerror(-r));
	return 0;
}

static int join_bus(struct service *service, struct error *error)
{
	const bool user = service->setup->user_bus;
	int r = user ? sd_bus_open_user(&service->bus) : sd_bus_open_system(&service->bus);

	if (r >= 0)
		r = sd_bus_attach_event(service->bus, service->event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_match_signal_async(service->bus, NULL, "org.freedesktop.DBus.Local",
		                              NULL, "org.freedesktop.DBus.Local", "Disconnected",
		                              on_bus_lost, NULL, service);
	if (r >= 0)
		r = log_control_serve(service->bus);
	if (r >= 0)
		r = displays_init(&service->displays,
		                  (struct object_host){ service->bus, &service->calls,
		                                        service->setup->state_folder, review_soon,
		                                        service });
	if (r < 0)
		return error_set(error, -r, "cannot join the %s bus: %s; start dbus, or %s --user",
		                 user ? "session" : "system", strerror(-r),
		                 user ? "leave out" : "try");
	return take_name(service, error);
}

static void service_finish(struct service *service)
{
	displays_finish(&service->displays);
	calls_finish(&service->calls);
	wall_clock_finish(&service->wall_clock);
	timer_finish(&service->review);
	sd_bus_flush_close_unref(service->bus);
	sd_event_unref(service->event);
	free(service->config);
}

int service_run(const struct service_setup *setup, struct config *config, struct error *error)
{
	CLEANUP(closep) int lock = -1;
	CLEANUP(service_finish) struct service service = { .setup = setup, .config = config };
	int r = start_loop(&service);

	if (r < 0)
		return error_set(error, -r, "cannot set up the event loop: %s", strerror(-r));
	/*
	 * The name and the lock come before any display, so that a second daemon touches neither
	 * the panel nor the state. Calls that arrive meanwhile wait in the socket.
	 */
	r = join_bus(&service, error);
	if (r < 0)
		return r;
	if (setup->state_folder && (lock = store_lock(setup->state_folder, error)) < 0) {
		if (lock == -EWOULDBLOCK)
			return lock;
		log_warning("%s", error->message);
	}
	review(&service);
	r = sd_event_loop(service.event);
	if (r < 0)
		return error_set(error, -r, "cannot go on: %s", strerror(-r));
	return service.bus_lost ? error_set(error, ECONNRESET, "the bus went away") : 0;
}
