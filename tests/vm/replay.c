/* SPDX-License-Identifier: MIT */
/*
 * Feeds the log of epdd-board.c to the simulator, saves the glass, and prints the number of
 * refreshes, the last one's mode, and whether the high voltage is on. Fails on a protocol report.
 */
#include <string.h>

#include "common/frame-png.h"
#include "panel/sim/sim.h"

struct replay {
	struct sim *sim;
	uint64_t skipped; /* the module's BUSY is shorter than the simulator's, by this in all */
};

/* In place. */
static size_t hex_decode(char *text)
{
	size_t size = strspn(text, "0123456789abcdef") / 2;

	for (size_t i = 0; i < size; i++) {
		char pair[] = { text[2 * i], text[2 * i + 1], '\0' };

		text[i] = (char)strtoul(pair, NULL, 16);
	}
	return size;
}

/* A driver that has read BUSY as idle has waited, so the simulator may finish its work. */
static void replay_idle(struct replay *replay, uint64_t now)
{
	uint64_t until = sim_status(replay->sim).busy_until;

	if (until != NEVER && until > now) {
		replay->skipped += until - now;
		sim_advance(replay->sim, until);
	}
}

static bool replay_line(struct replay *replay, char *line)
{
	const char *time = strsep(&line, " "), *event = strsep(&line, " ");
	uint64_t now = strtoull(time, NULL, 10) + replay->skipped;
	size_t size = line ? hex_decode(line) : 0;
	const uint8_t *bytes = (const uint8_t *)line;

	if (size == 0)
		return false;
	sim_advance(replay->sim, now);
	if (strcmp(event, "command") == 0 || strcmp(event, "data") == 0)
		sim_write(replay->sim, strcmp(event, "data") == 0, bytes, size);
	else if (strcmp(event, "reset") == 0)
		sim_set_reset(replay->sim, bytes[0]);
	else if (strcmp(event, "power") == 0)
		sim_set_power(replay->sim, bytes[0]);
	else if (strcmp(event, "idle") == 0)
		replay_idle(replay, now);
	else
		return false;
	return true;
}

static int fail(const char *message)
{
	fprintf(stderr, "replay: %s\n", message);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	CLEANUP(sim_freep) struct sim *sim = NULL;
	CLEANUP(frame_unrefp) struct frame *glass = NULL;
	CLEANUP(freep) char *line = NULL;
	const struct panel_model *model;
	struct replay replay = { 0 };
	struct sim_status status;
	struct error error;
	size_t capacity = 0;

	if (argc != 3)
		return fail("usage: replay PANEL GLASS.png <LOG");
	model = panel_find(argv[1], &error);
	if (!model)
		return fail(error.message);
	replay.sim = sim = sim_new(model, SIM_PLANES_SWAP);
	if (!sim)
		return fail("out of memory");

	while (getline(&line, &capacity, stdin) > 0)
		if (!replay_line(&replay, line))
			return fail("the log has a malformed line");

	status = sim_status(sim);
	if (status.reports > 0)
		return fail(status.last_report.message);
	glass = sim_glass(sim);
	if (!glass)
		return fail("out of memory");
	if (frame_png_save(glass, model->palette, argv[2], &error) < 0)
		return fail(error.message);
	printf("%u %s %s\n", status.refreshes, mode_names[status.last_mode],
	       status.high_voltage ? "on" : "off");
	return EXIT_SUCCESS;
}
