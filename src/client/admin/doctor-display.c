/* SPDX-License-Identifier: MIT */
/* Checks each display's devices, lines and panel. */
#include "client/admin/doctor-display.h"

#include <string.h>

#include "client/admin/doctor-access.h"
#include "panel/driver.h"
#include "panel/linux/inspect.h"
#include "panel/linux/link-linux.h"

/* Returns whether the device can be used from here. */
static bool check_device(struct doctor *doctor, const char *subject, const struct finding *finding,
                         const char *description)
{
	/* Users who only draw are not meant to open the devices. */
	if (finding->code == -EACCES && !doctor->user)
		doctor_report(
			doctor, GRADE_SKIPPED, subject,
			"you may not open the device; run \"sudo epdctl doctor\" to check it");
	else if (finding->code < 0)
		doctor_report(doctor, GRADE_FAILED, subject, "%s", finding->error.message);
	else
		doctor_report(doctor, GRADE_OK, subject, "%s", description);
	return finding->code >= 0;
}

/* Returns whether the line is free for a probe. */
static bool check_line(struct doctor *doctor, enum line_role role,
                       const struct line_inspection *line, bool served)
{
	bool ours = served && strcmp(line->holder, LINK_CONSUMER) == 0;
	const char *subject = line_role_names[role];

	if (line->finding.code < 0 && !ours)
		doctor_report(doctor, GRADE_FAILED, subject, "%s", line->finding.error.message);
	else if (line->holder[0])
		doctor_report(doctor, GRADE_OK, subject, "line %u, held by %s", line->offset,
		              line->holder);
	else
		doctor_report(doctor, GRADE_OK, subject, "line %u, free", line->offset);
	return line->finding.code >= 0;
}

static bool check_wiring(struct doctor *doctor, const struct wiring *wiring, bool served)
{
	struct inspection seen;
	char chip[WIRING_PATH_SIZE + WIRING_LINE_SIZE + 4];

	link_linux_inspect(wiring, &seen);
	snprintf(chip, sizeof(chip), "%s (%s)", seen.chip_path, seen.chip_label);

	bool usable = check_device(doctor, "spi", &seen.spi, wiring->spi);
	doctor_check_node(doctor, wiring->spi, "spi");
	usable &= check_device(doctor, "gpiochip", &seen.chip, chip);
	doctor_check_node(doctor, seen.chip_path[0] ? seen.chip_path : wiring->gpiochip, "gpio");
	for (enum line_role role = 0; role < LINE_COUNT; role++)
		if (seen.lines[role].examined)
			usable &= check_line(doctor, role, &seen.lines[role], served);
	return usable;
}

static int probe(const struct display_config *config, struct error *error)
{
	CLEANUP(link_freep) struct link *link = NULL;

	int r = link_linux_open(&link, &config->wiring, config->model, error);
	if (r < 0)
		return r;

	CLEANUP(driver_freep)
	struct driver *driver = driver_new(config->model, link, config->busy_timeout);
	if (!driver)
		return error_no_memory(error);
	driver_configure(driver, &(struct driver_setup){ .wiring = &config->wiring,
	                                                 .vcom_millivolts = config->vcom });
	return driver_probe(driver, error);
}

static void check_served_panel(struct doctor *doctor, const struct display_info *info)
{
	if (*info->fault)
		doctor_report(doctor, GRADE_FAILED, "panel", "%s", info->fault);
	else
		doctor_report(doctor, GRADE_OK, "panel", "%s; epdd reports no fault",
		              info->simulated ? "simulated" : info->state);
	if (*info->warning)
		doctor_report(doctor, GRADE_WARNING, "daemon", "%s", info->warning);
}

static const struct display_info *find_served(const struct doctor *doctor, const char *name)
{
	for (size_t i = 0; doctor->served && i < doctor->served->count; i++)
		if (strcmp(doctor->served->displays[i].name, name) == 0)
			return &doctor->served->displays[i];
	return NULL;
}

static void check_display(struct doctor *doctor, const struct display_config *config)
{
	const struct display_info *info = find_served(doctor, config->name);
	const bool simulated = config->simulate != SIMULATE_NO;
	struct error error;

	printf("\nDisplay %s: %s\n", config->name, config->model->name);
	if (doctor->served && (!info || strcmp(info->panel, config->model->name) != 0 ||
	                       (bool)info->simulated != simulated))
		doctor_report(doctor, GRADE_WARNING, "config",
		              "epdd runs with other settings; run \"sudo systemctl reload epdd\"");

	bool usable = simulated || check_wiring(doctor, &config->wiring, info);

	if (info)
		check_served_panel(doctor, info);
	else if (simulated)
		doctor_report(doctor, GRADE_OK, "panel", "simulated");
	else if (!usable)
		doctor_report(doctor, GRADE_SKIPPED, "panel", "it cannot be reached; see above");
	else if (config->wiring.timed)
		doctor_report(
			doctor, GRADE_SKIPPED, "panel",
			"with \"busy-mode = timed\" it cannot be checked; try \"epdctl verify\"");
	else if (probe(config, &error) < 0)
		doctor_report(doctor, GRADE_FAILED, "panel", "%s", error.message);
	else
		doctor_report(doctor, GRADE_OK, "panel", "it answers as the %s should",
		              config->model->controller);
}

void doctor_check_displays(struct doctor *doctor)
{
	for (size_t i = 0; doctor->config && i < doctor->config->count; i++)
		check_display(doctor, &doctor->config->displays[i]);

	for (size_t i = 0; doctor->served && i < doctor->served->count; i++) {
		const struct display_info *info = &doctor->served->displays[i];

		if (doctor->config && config_find(doctor->config, info->name))
			continue;
		printf("\nDisplay %s: %s%s\n", info->name, info->panel,
		       doctor->config ? ", not in the config" : "");
		check_served_panel(doctor, info);
	}
}
