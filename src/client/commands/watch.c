/* SPDX-License-Identifier: MIT */
/*
 * `epdctl watch`. On a terminal the picture and a status line are redrawn in place. Into a pipe,
 * each new picture is printed after the last. Nothing is polled: the daemon's signals say when to
 * look again.
 */
#include <signal.h>
#include <systemd/sd-event.h>

#include "client/bus/display-info.h"
#include "client/commands/commands.h"
#include "client/commands/output.h"
#include "client/terminal/picture.h"

#define ENTER_SCREEN "\033[?1049h\033[?25l"
#define LEAVE_SCREEN "\033[?25h\033[?1049l"
#define CLEAR_SCREEN "\033[H\033[2J"
#define CURSOR_HOME "\033[H"

#define OWNER_MATCH                                                                                \
	"type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',"                   \
	"arg0='" BUS_NAME "'"

struct watch {
	const struct invocation *invocation;
	struct remote *remote;
	sd_event *event;
	sd_event_source *update; /* runs when the bus is quiet, so a burst of signals costs one */
	enum picture_style style;
	bool interactive;
	struct frame *frame; /* the picture on the screen */
	const struct palette *palette;
	char status[704];
};

static void watch_finish(struct watch *watch)
{
	sd_event_source_unref(watch->update);
	remote_free(watch->remote);
	sd_event_unref(watch->event);
	frame_unref(watch->frame);
}

/* Returns 1 if the picture has changed. */
static int watch_fetch(struct watch *watch, struct error *error)
{
	CLEANUP(display_info_finish) struct display_info info = { 0 };
	CLEANUP(frame_unrefp) struct frame *frame = NULL;

	int r = display_info_get(watch->remote, &info, error);
	if (r >= 0)
		r = remote_snapshot(watch->remote, &frame, error);
	if (r < 0)
		return r;

	snprintf(watch->status, sizeof(watch->status), "%s: %s, %ux%u, %s%s%s", info.name,
	         info.panel, frame->width, frame->height, info.state, *info.fault ? ": " : "",
	         info.fault);
	if (watch->frame && watch->palette == info.palette && frame_equal(watch->frame, frame))
		return 0;
	frame_unref(watch->frame);
	watch->frame = TAKE(frame);
	watch->palette = info.palette;
	return 1;
}

static void watch_draw(const struct watch *watch, bool picture_changed)
{
	const struct palette shown = output_palette(watch->invocation, watch->palette);
	struct terminal terminal = terminal_get(STDOUT_FILENO);

	if (watch->interactive) {
		fputs(picture_changed ? CLEAR_SCREEN : CURSOR_HOME, stdout);
		terminal_rewrite_line(stdout, watch->status);
		putchar('\n');
	} else if (picture_changed) {
		puts(watch->status);
	}
	/* One row for the status, and one for the cursor so that the screen does not scroll. */
	terminal.rows -= MIN_OF(terminal.rows, 2);
	if (picture_changed)
		picture_print(stdout, watch->frame, &shown, &terminal, watch->style);
	if (fflush(stdout) != 0)
		sd_event_exit(watch->event, 0); /* main() reports it */
}

static int on_update(sd_event_source *source, void *userdata)
{
	struct watch *watch = userdata;
	struct error error;
	int r = watch_fetch(watch, &error);

	(void)source;
	if (r < 0)
		snprintf(watch->status, sizeof(watch->status), "%s", error.message);
	watch_draw(watch, r > 0);
	return 0;
}

static int on_bus_signal(sd_bus_message *message, void *userdata, sd_bus_error *unused)
{
	const struct watch *watch = userdata;

	(void)message;
	(void)unused;
	return sd_event_source_set_enabled(watch->update, SD_EVENT_ONESHOT);
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *userdata)
{
	const struct watch *watch = userdata;

	(void)source;
	if (info->ssi_signo != SIGWINCH)
		return sd_event_exit(watch->event, 0);
	if (watch->interactive)
		watch_draw(watch, true);
	return 0;
}

static int watch_signals(struct watch *watch)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGQUIT, SIGWINCH };
	sigset_t set;
	int r = 0;

	sigemptyset(&set);
	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(numbers); i++) {
		sigaddset(&set, numbers[i]);
		sigprocmask(SIG_BLOCK, &set, NULL);
		r = sd_event_add_signal(watch->event, NULL, numbers[i], on_signal, watch);
	}
	return r;
}

static int watch_subscribe(struct watch *watch)
{
	sd_bus *bus = watch->remote->bus;
	int r = sd_event_new(&watch->event);

	if (r >= 0)
		r = sd_bus_attach_event(bus, watch->event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_set_exit_on_disconnect(bus, true);
	if (r >= 0)
		r = sd_event_add_defer(watch->event, &watch->update, on_update, watch);
	if (r >= 0)
		r = sd_event_source_set_priority(watch->update, SD_EVENT_PRIORITY_IDLE);
	if (r >= 0)
		r = sd_bus_match_signal(bus, NULL, BUS_NAME, watch->remote->path, NULL, NULL,
		                        on_bus_signal, watch);
	/* A reload may remove the display and add it again. */
	if (r >= 0)
		r = sd_bus_match_signal(bus, NULL, BUS_NAME, BUS_ROOT_PATH, NULL, NULL,
		                        on_bus_signal, watch);
	if (r >= 0)
		r = sd_bus_add_match(bus, NULL, OWNER_MATCH, on_bus_signal, watch);
	return r < 0 ? r : watch_signals(watch);
}

int run_watch(const struct invocation *invocation, struct error *error)
{
	struct terminal terminal = terminal_get(STDOUT_FILENO);
	CLEANUP(watch_finish)
	struct watch watch = { .invocation = invocation, .interactive = terminal.interactive };

	int r = picture_choose_style(invocation->flags[FLAG_STYLE], &terminal, &watch.style, error);
	if (r >= 0)
		r = remote_open(invocation, &watch.remote, error);
	if (r >= 0)
		r = watch_fetch(&watch, error);
	if (r < 0)
		return r;

	/* Watching must not bring back a daemon that someone has stopped. */
	watch.remote->passive = true;
	r = watch_subscribe(&watch);
	if (r < 0)
		return remote_explain(watch.remote, r, NULL, error);

	if (watch.interactive)
		fputs(ENTER_SCREEN, stdout);
	watch_draw(&watch, true);
	r = sd_event_loop(watch.event);
	if (watch.interactive)
		fputs(LEAVE_SCREEN, stdout);
	if (r > 0)
		return error_set(error, ERROR_NO_DAEMON,
		                 "the bus went away; restart dbus and epdd");
	return r < 0 ? remote_explain(watch.remote, r, NULL, error) : 0;
}
