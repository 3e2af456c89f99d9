/* SPDX-License-Identifier: MIT */
/*
 * Finds displays that share a wire. Two panels on one chip select each take the other's pixels as
 * commands, among them those that program a controller for good.
 */
#include "panel/linux/sharing.h"

#include <errno.h>
#include <string.h>

#include "panel/linux/gpiochip.h"
#include "panel/linux/spi.h"

/* Resolves links if it may and can. Otherwise it only removes "//", "." and "..". */
static void name_device(const char *path, bool look, char name[WIRING_PATH_SIZE])
{
	CLEANUP(freep) char *resolved = look ? realpath(path, NULL) : NULL;
	char parts[WIRING_PATH_SIZE];
	char *rest = NULL;

	snprintf(parts, sizeof(parts), "%s", resolved ? resolved : path);
	name[0] = '\0';
	for (char *part = strtok_r(parts, "/", &rest); part; part = strtok_r(NULL, "/", &rest)) {
		const size_t used = strlen(name);
		char *last = strrchr(name, '/');

		if (strcmp(part, "..") == 0 && last)
			*last = '\0';
		else if (strcmp(part, ".") != 0 && strcmp(part, "..") != 0)
			snprintf(name + used, WIRING_PATH_SIZE - used, "/%s", part);
	}
}

/* Where a Raspberry Pi has the chip selects of SPI0, unless an overlay moves them. */
static const char *usual_select(const char *spi)
{
	if (strcmp(spi, "/dev/spidev0.0") == 0)
		return "8";
	return strcmp(spi, "/dev/spidev0.1") == 0 ? "7" : "";
}

static void go_by_spelling(const struct wiring *wiring, struct footprint *footprint)
{
	char path[WIRING_PATH_SIZE];

	if (gpiochip_path(wiring->gpiochip, path))
		name_device(path, false, footprint->chip);
	else if (!gpiochip_is_header(wiring->gpiochip))
		memcpy(footprint->chip, wiring->gpiochip, sizeof(footprint->chip));

	for (enum line_role role = 0; role < LINE_COUNT; role++)
		if (wiring_claims(wiring, role))
			memcpy(footprint->lines[role], wiring->lines[role], WIRING_LINE_SIZE);
	footprint->kernel_select = footprint->cs_assumed = !wiring_claims(wiring, LINE_CS);
	if (footprint->cs_assumed && !footprint->chip[0])
		snprintf(footprint->lines[LINE_CS], WIRING_LINE_SIZE, "%s",
		         usual_select(footprint->spi));
}

static void go_by_devices(const struct wiring *wiring, struct footprint *footprint)
{
	CLEANUP(gpiochip_close) struct gpiochip chip = { 0 };
	struct gpiochip_line line;
	struct error ignored;

	if (gpiochip_open(&chip, wiring->gpiochip, &ignored) < 0)
		return;
	name_device(chip.path, true, footprint->chip);
	if (footprint->cs_assumed)
		footprint->lines[LINE_CS][0] = '\0';
	if (gpiochip_find_kernel_select(&chip, wiring, &line) && footprint->cs_assumed)
		snprintf(footprint->lines[LINE_CS], WIRING_LINE_SIZE, "%u", line.offset);

	for (enum line_role role = 0; role < LINE_COUNT; role++) {
		if (gpiochip_find_line(&chip, wiring, role, &line, &ignored) < 0)
			continue;
		if (line.wanted || wiring_claims(wiring, role))
			snprintf(footprint->lines[role], WIRING_LINE_SIZE, "%u", line.offset);
		if (role == LINE_CS)
			footprint->kernel_select = !line.wanted;
	}
}

void footprint_find(const struct wiring *wiring, bool look, struct footprint *footprint)
{
	*footprint = (struct footprint){ 0 };
	name_device(wiring->spi, look, footprint->spi);
	go_by_spelling(wiring, footprint);
	if (look)
		go_by_devices(wiring, footprint);
}

/* The role that `other` gives to the line that has `role` in `own`, or LINE_COUNT. */
static enum line_role find_user(const struct footprint *own, enum line_role role,
                                const struct footprint *other)
{
	if (!own->lines[role][0] || strcmp(own->chip, other->chip) != 0)
		return LINE_COUNT;

	enum line_role theirs = 0;

	while (theirs < LINE_COUNT && !wiring_same_line(own->lines[role], other->lines[theirs]))
		theirs++;
	return theirs;
}

static bool is_assumed(const struct footprint *footprint, enum line_role role)
{
	return role == LINE_CS && footprint->cs_assumed;
}

static int shared_select_error(const char *select, const char *other_name, struct error *error)
{
	return error_set(
		error, EINVAL,
		"this display and \"%s\" share a chip select (%s), so each panel would take the other's pixels as commands: " WIRING_SHARED_SELECT_ADVICE,
		other_name, select);
}

int footprint_check_apart(const struct footprint *own, const struct footprint *other,
                          const char *other_name, struct error *error)
{
	for (enum line_role role = 0; role < LINE_COUNT; role++) {
		const enum line_role theirs = find_user(own, role, other);
		char line[WIRING_LINE_SIZE + 8];

		if (theirs == LINE_COUNT)
			continue;
		snprintf(line, sizeof(line), "line %s", own->lines[role]);
		if (line_is_select(role) && line_is_select(theirs))
			return shared_select_error(line, other_name, error);
		if (!is_assumed(own, role) && !is_assumed(other, theirs))
			return error_set(
				error, EINVAL,
				"\"%s\" is %s, which display \"%s\" uses too; give each display its own lines",
				line_role_names[role], line, other_name);
	}
	if (strcmp(own->spi, other->spi) == 0 && (own->kernel_select || other->kernel_select))
		return shared_select_error(own->spi, other_name, error);
	return 0;
}

bool footprint_takes_assumed_select(const struct footprint *own, const struct footprint *other)
{
	return own->cs_assumed && find_user(own, LINE_CS, other) != LINE_COUNT;
}
