/* SPDX-License-Identifier: MIT */
/* `epdctl doctor`: checks the daemon, the config and fonts, then runs the other checks. */
#include <string.h>

#include "client/admin/commands.h"
#include "client/admin/doctor-access.h"
#include "client/admin/doctor-display.h"
#include "render/render.h"

static void doctor_finish(struct doctor *doctor)
{
	display_list_free(doctor->served);
	remote_free(doctor->remote);
	free(doctor->config);
}

static void check_daemon(struct doctor *doctor, const struct invocation *invocation)
{
	struct error error;

	int r = remote_open(invocation, &doctor->remote, &error);
	if (r >= 0) {
		doctor->remote->passive = true;
		r = display_list_get(doctor->remote, &doctor->served, &error);
	}
	if (r < 0)
		doctor_report(doctor, GRADE_FAILED, "daemon", "%s", error.message);
	else
		doctor_report(doctor, GRADE_OK, "daemon", "epdd answers on the %s bus",
		              doctor->user ? "session" : "system");
}

/* Drops all but the display that --display names. */
static void narrow_config(struct config *config, const char *name)
{
	size_t kept = 0;

	for (size_t i = 0; i < config->count; i++)
		if (strcmp(config->displays[i].name, name) == 0)
			config->displays[kept++] = config->displays[i];
	config->count = kept;
}

static void check_config(struct doctor *doctor, const struct invocation *invocation)
{
	const char *const *flags = invocation->flags;
	const char *path = flags[FLAG_CONFIG] ? flags[FLAG_CONFIG] : CONFIG_DEFAULT_PATH;
	const char *display = flags[FLAG_DISPLAY];
	struct error error;

	int r = config_load(path, &doctor->config, &error);
	if (r == -ENOENT && doctor->served) {
		doctor_report(doctor, GRADE_WARNING, "config",
		              "there is no %s; if epdd runs with another, name it with --config",
		              path);
	} else if (r == -ENOENT) {
		doctor_report(doctor, GRADE_FAILED, "config",
		              "there is no %s; write it with \"sudo epdctl setup\"", path);
	} else if (r < 0) {
		doctor_report(doctor, GRADE_FAILED, "config", "%s", error.message);
	} else {
		if (display && strcmp(display, BUS_FIRST_DISPLAY) == 0)
			doctor->config->count = 1;
		else if (display)
			narrow_config(doctor->config, display);
		if (doctor->config->count > 0)
			doctor_report(doctor, GRADE_OK, "config", "%s", path);
		else
			doctor_report(doctor, GRADE_FAILED, "config",
			              "%s has no [display %s]; add it, or drop --display", path,
			              display);
	}
}

static int draw_text(const char *text, struct frame **frame, struct error *error)
{
	struct options options;
	const struct render_request request = {
		.kind = CONTENT_TEXT,
		.width = 120,
		.height = 40,
		.palette = &palette_mono,
		.options = &options,
		.content = (const uint8_t *)text,
		.content_size = strlen(text),
	};

	/* Unlike the default font, a family's name is looked up in the system's font config. */
	options_init(&options);
	snprintf(options.font, sizeof(options.font), "Sans");
	return render(&request, frame, error);
}

/* Without a font, all letters come out alike: blank, or as boxes. */
static void check_fonts(struct doctor *doctor)
{
	CLEANUP(frame_unrefp) struct frame *one = NULL;
	CLEANUP(frame_unrefp) struct frame *other = NULL;
	struct error error;

	if (draw_text("Ag", &one, &error) >= 0 && draw_text("19", &other, &error) >= 0 &&
	    !frame_equal(one, other))
		doctor_report(doctor, GRADE_OK, "fonts", "text can be drawn");
	else
		doctor_report(
			doctor, GRADE_FAILED, "fonts",
			"text cannot be drawn (%s); run \"sudo apt install fonts-dejavu-core\"",
			other ? "no font has its letters" : error.message);
}

int run_doctor(const struct invocation *invocation, struct error *error)
{
	CLEANUP(doctor_finish) struct doctor doctor = { .user = invocation->flags[FLAG_USER] };

	check_daemon(&doctor, invocation);
	check_config(&doctor, invocation);
	doctor_check_access(&doctor);
	check_fonts(&doctor);
	doctor_check_displays(&doctor);
	if (doctor.failures > 0)
		return error_set(error, EIO, "%u check%s failed", doctor.failures,
		                 doctor.failures == 1 ? "" : "s");
	return 0;
}
