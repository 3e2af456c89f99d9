/* SPDX-License-Identifier: MIT */
/* `epdctl verify`: runs the steps, restores the scene, offers remedies and prints the report. */
#include <string.h>
#include <sys/utsname.h>

#include "client/admin/commands.h"
#include "client/admin/panel-search.h"
#include "client/admin/verify/remedy.h"
#include "client/admin/verify/steps.h"
#include "client/name-list.h"
#include "common/file.h"
#include "common/text.h"

#define COMPUTER_MODEL_PATH "/sys/firmware/devicetree/base/model"

static void introduce(const struct session *session)
{
	const struct policy_rules *rules = &session->display->rules;
	const unsigned refreshes = steps_count_refreshes(session);
	char duration[32];

	printf("This draws a few cards on display \"%s\" (%s), and asks what you see.\nAfterwards the panel shows what it showed before.\n",
	       session->info.name, session->info.panel);
	if (session->info.simulated)
		puts("The panel is simulated; \"epdctl watch\" shows it.");
	if (rules->min_interval && refreshes > rules->burst)
		printf("This panel rests between refreshes, which adds about %s.\n",
		       format_duration(duration, (refreshes - rules->burst) * rules->min_interval));
}

/* Neither the host's name nor a serial number: the report is for the public. */
static void report_computer(void)
{
	CLEANUP(freep) uint8_t *model = NULL;
	struct utsname system = { 0 };
	struct error ignored;
	size_t size = 0;

	if (file_read(COMPUTER_MODEL_PATH, KIB, &model, &size, &ignored) >= 0)
		text_make_printable((char *)model);
	uname(&system);
	printf("computer     %s\n", model ? (char *)model : "unknown");
	printf("kernel       %s %s\n", system.release, system.machine);
}

static void report_settings(const struct session *session)
{
	const struct display_config *display = session->display;
	const struct wiring *wiring = &display->wiring;

	printf("panel        %s (%s)%s%s\n", display->model->name, display->model->controller,
	       display->own_panel_file ? ", from the owner's file" : "",
	       session->info.simulated ? ", SIMULATED" : "");
	if (!session->configured)
		return;
	printf("board        %s, %gMHz, %s%s\n", display->board, wiring->spi_hz / 1e6,
	       wiring->three_wire ? "3-wire" : "4-wire", wiring->timed ? ", timed BUSY" : "");
	printf("settings     rotate %u, mirror %s, modes %s", display->view.rotate,
	       display->view.mirror ? "yes" : "no", name_list_of_modes(session->info.modes).text);
	if (display->vcom)
		printf(", vcom -%g", display->vcom / 1e3);
	putchar('\n');
}

static void print_line(const struct report_line *line)
{
	char busy[32], expected[32];

	printf("%-12s %s", line->name, line->verdict);
	if (line->busy)
		printf(", BUSY %s", format_duration(busy, line->busy));
	if (line->busy && line->expected_busy)
		printf(" (expected %s)", format_duration(expected, line->expected_busy));
	putchar('\n');
}

static void report(const struct session *session, bool written, bool right)
{
	puts("\nPlease paste this into a bug report, even if all was right:\n");
	puts("epdd         " EPDD_VERSION);
	report_computer();
	report_settings(session);
	for (size_t i = 0; i < session->line_count; i++)
		print_line(&session->lines[i]);
	if (panel_greys(session->display->model) > 0 && session->info.palette->kind != PALETTE_GREY)
		puts("greys        not switched on");
	for (size_t i = 0; i < session->remedies.count; i++) {
		const struct config_change *change = &session->remedies.list[i];

		printf("remedy       %s = %s%s\n", change->key,
		       change->value[0] ? change->value : "(default)", written ? ", written" : "");
	}
	printf("result       %s\n", right ? "all right" : "NOT all right");
}

int run_verify(const struct invocation *invocation, struct error *error)
{
	CLEANUP(session_finish) struct session session = { 0 };
	struct error later;

	int r = session_open(&session, invocation, error);
	if (r < 0)
		return r;
	introduce(&session);
	r = steps_run(&session, error);
	if (r < 0 && !session.covered)
		return r;

	const int restored = session_restore(&session, r >= 0, r < 0 ? &later : error);
	r = r < 0 ? r : restored;
	if (r == -ERROR_PANEL_FAULT)
		session_note(&session, "refresh", "FAILED");
	if (r >= 0)
		r = remedies_offer(&session, error);
	report(&session, r > 0, r >= 0 && !session.imperfect);
	fflush(stdout);
	if (r >= 0 && session.imperfect)
		return error_set(error, EIO, "not everything was right; see the report above");
	return MIN_OF(r, 0);
}
