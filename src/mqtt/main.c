/* SPDX-License-Identifier: MIT */
/* epdd-mqtt: broker → inbox → queue → epdd, and epdd → displays → reports → broker. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "common/bus-names.h"
#include "common/clock.h"
#include "common/log.h"
#include "mqtt/state/inbox.h"

struct bridge {
	sd_event *event;
	sd_bus *bus;
	struct store store;
	struct ledger ledger;
	struct broker *broker;
	struct inbox inbox;
	struct queue *queue;
	struct displays *displays;
	struct reports reports;
};

static void restore_lost_scenes(struct bridge *bridge)
{
	if (broker_is_live(bridge->broker) && json_object_size(bridge->ledger.lost) > 0)
		broker_replay(bridge->broker);
}

static void on_phase(void *userdata, enum phase phase)
{
	struct bridge *bridge = userdata;

	inbox_set_phase(&bridge->inbox, phase);
	queue_hold(bridge->queue, phase == PHASE_BACKLOG || phase == PHASE_REPLAY);
	if (phase == PHASE_OFFLINE)
		reports_reset(&bridge->reports);
	if (phase == PHASE_LIVE) {
		displays_list_now(bridge->displays);
		restore_lost_scenes(bridge);
	}
}

static void on_delivery(void *userdata, const struct delivery *delivery)
{
	inbox_receive(&((struct bridge *)userdata)->inbox, delivery);
}

static void on_contact(void *userdata)
{
	((struct bridge *)userdata)->ledger.contact = clock_us(CLOCK_BOOTTIME);
}

static void on_listed(void *userdata)
{
	struct bridge *bridge = userdata;
	const char *name, *first = displays_real_name(bridge->displays, BUS_FIRST_DISPLAY);
	json_t *properties;

	json_object_foreach (displays_properties(bridge->displays), name, properties) {
		ledger_note_scene(&bridge->ledger, name, properties, strcmp(name, first) == 0);
	}
	reports_update(&bridge->reports);
	restore_lost_scenes(bridge);
	queue_wake(bridge->queue);
}

static int open_bus(struct bridge *bridge, bool user, struct error *error)
{
	sigset_t stop;
	int r;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&stop);
	sigaddset(&stop, SIGTERM);
	sigaddset(&stop, SIGINT);
	sigprocmask(SIG_BLOCK, &stop, NULL);

	r = sd_event_new(&bridge->event);
	if (r >= 0)
		r = sd_event_add_signal(bridge->event, NULL, SIGTERM, NULL, NULL);
	if (r >= 0)
		r = sd_event_add_signal(bridge->event, NULL, SIGINT, NULL, NULL);
	if (r >= 0)
		r = sd_event_set_watchdog(bridge->event, true);
	if (r >= 0)
		r = user ? sd_bus_open_user(&bridge->bus) : sd_bus_open_system(&bridge->bus);
	if (r >= 0)
		r = sd_bus_attach_event(bridge->bus, bridge->event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_set_exit_on_disconnect(bridge->bus, true);
	if (r < 0)
		return error_set(error, -r, "cannot connect to the %s bus: %s; is D-Bus running?",
		                 user ? "session" : "system", strerror(-r));
	return 0;
}

static int bridge_start(struct bridge *bridge, const struct settings *settings, struct error *error)
{
	const struct broker_listener listener = { on_phase, on_delivery, on_contact, bridge };
	int r = store_open(&bridge->store, settings->state_dir, error);

	if (r >= 0)
		r = ledger_load(&bridge->ledger, &bridge->store, settings, error);
	if (r >= 0)
		r = open_bus(bridge, settings->user_bus, error);
	if (r >= 0)
		r = broker_new(&bridge->broker, bridge->event, settings, &listener, error);
	if (r < 0)
		return r;

	r = displays_new(&bridge->displays, bridge->bus, on_listed, bridge);
	bridge->reports = (struct reports){
		.settings = settings,
		.broker = bridge->broker,
		.displays = bridge->displays,
		.ledger = &bridge->ledger,
	};
	if (r >= 0)
		r = reports_init(&bridge->reports);
	if (r >= 0)
		r = queue_new(&bridge->queue, bridge->bus, &bridge->reports,
		              &bridge->inbox.sequence);
	bridge->inbox.ledger = &bridge->ledger;
	bridge->inbox.queue = bridge->queue;
	return r < 0 ? error_set(error, -r, "cannot watch the bus: %s", strerror(-r)) : 0;
}

static void bridge_finish(struct bridge *bridge)
{
	inbox_finish(&bridge->inbox);
	queue_freep(&bridge->queue);
	reports_finish(&bridge->reports);
	displays_freep(&bridge->displays);
	broker_freep(&bridge->broker);
	ledger_finish(&bridge->ledger);
	store_close(&bridge->store);
	sd_bus_flush_close_unref(bridge->bus);
	sd_event_unref(bridge->event);
}

static int run(const struct settings *settings, struct error *error)
{
	CLEANUP(bridge_finish) struct bridge bridge = { 0 };
	int r = bridge_start(&bridge, settings, error);

	if (r < 0)
		return r;
	sd_notify(0, "READY=1");
	r = sd_event_loop(bridge.event);
	ledger_save(&bridge.ledger);
	return r == 0 ? 0 : error_set(error, ECONNRESET, "the connection to D-Bus was lost");
}

int main(int argc, char **argv)
{
	CLEANUP(settings_finish) struct settings settings = { 0 };
	struct error error;
	int r = settings_load(&settings, argc, argv, &error);

	if (r < 0) {
		log_error("%s", error.message);
		return EX_CONFIG;
	}
	if (r > 0 && run(&settings, &error) < 0) {
		log_error("%s", error.message);
		return EXIT_FAILURE;
	}
	return EXIT_SUCCESS;
}
