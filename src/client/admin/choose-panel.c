/* SPDX-License-Identifier: MIT */
/* Finds out which panel is attached, from an EEPROM, from an IT8951, or by asking. */
#include "client/admin/choose-panel.h"

#include <string.h>

#include "client/admin/eeprom.h"
#include "client/admin/panel-search.h"
#include "client/admin/panels.h"
#include "client/admin/prompt.h"
#include "panel/family/it8951.h"
#include "panel/linux/link-linux.h"
#include "panel/linux/pins.h"

/* Any of the family will do to open the link. */
#define SOME_IT8951 "it8951-6in"
#define IT8951_START_TIME (2 * SECOND)

static const char advice[] =
	"The panel's name is on a sticker on its back, on its ribbon cable or on the box.\n"
	"Mind any V2 or (B): revisions look alike and are driven differently.";

/* Prints the panels with their numbers, and returns how many there are. */
static unsigned print_numbered(const struct panel_model *const *models)
{
	unsigned count = 0;

	for (; models[count]; count++) {
		char number[32];

		snprintf(number, sizeof(number), "\n%3u.  ", count + 1);
		panel_describe(models[count], number);
	}
	return count;
}

/* The panels that share this name, and resemble `named` if there is one. The caller frees the list.
 */
static const struct panel_model **find_revisions(const char *name, const struct panel_model *named)
{
	const struct panel_model **models = panels_matching((const char *const[]){ NULL });
	size_t kept = 0;

	for (size_t i = 0; models && models[i]; i++)
		if (panel_is_sold_as(models[i], name) &&
		    (!named || models[i] == named || panel_is_revision_of(models[i], named)))
			models[kept++] = models[i];
	if (models)
		models[kept] = NULL;
	return models;
}

/* An empty answer keeps *model, if there is one. */
static int ask_revision(const struct panel_model *const *revisions,
                        const struct panel_model **model, struct error *error)
{
	const unsigned count = print_numbered(revisions);
	char prompt[128] = "\nWhich is yours? ", answer[ANSWER_SIZE];
	unsigned number = 0;

	if (*model)
		snprintf(prompt, sizeof(prompt), "\nWhich is yours? (Enter takes %s) ",
		         (*model)->name);
	do {
		const int r = prompt_line(prompt, answer, error);

		if (r < 0 || (*model && !answer[0]))
			return r;
	} while (parse_unsigned(answer, 1, count, &number, error) < 0);
	*model = revisions[number - 1];
	return 0;
}

static bool mentions_adafruit(const char *words)
{
	return strcasestr(words, "adafruit") || strcasestr(words, "bonnet");
}

/* -ENOENT if no panel has this name. */
static int choose_named(const char *name, struct choice *choice, struct error *error)
{
	choice->model = panel_find(name, error);

	CLEANUP(freep) const struct panel_model **revisions = find_revisions(name, choice->model);
	if (!revisions)
		return error_no_memory(error);
	choice->said_adafruit = !panel_name_is_path(name) && mentions_adafruit(name);
	if (revisions[0] && revisions[1] && isatty(STDIN_FILENO)) {
		printf("Different glass is sold as %s. \"epdctl verify\" will show if the choice was wrong.\n",
		       name);
		return ask_revision(revisions, &choice->model, error);
	}
	if (choice->model && revisions[0] && revisions[1]) {
		printf("Taking %s. Other glass is sold under the same name:\n",
		       choice->model->name);
		for (size_t i = 0; revisions[i]; i++)
			if (revisions[i] != choice->model)
				printf("  %s: %s\n", revisions[i]->name, revisions[i]->description);
	}
	return choice->model ? 0 : -ENOENT;
}

static int ask_panel(struct choice *choice, struct error *error)
{
	CLEANUP(freep) const struct panel_model **found = NULL;
	char answer[ANSWER_SIZE];
	bool said_adafruit = false;
	unsigned count = 0, number = 0;

	for (;;) {
		if (prompt_line(
			    count ? "\nIts number, or other words: "
				  : "\nIts name, or what is on the box, such as 7.5inch (B) V2: ",
			    answer, error) < 0)
			return error_set(error, EINVAL, "no panel was chosen; nothing has changed");
		if (found && parse_unsigned(answer, 1, count, &number, error) >= 0) {
			*choice = (struct choice){ .model = found[number - 1],
				                   .said_adafruit = said_adafruit };
			return 0;
		}

		const int r =
			panel_name_is_path(answer) ? -ENOENT : choose_named(answer, choice, error);
		if (r != -ENOENT)
			return r;
		free(found);
		found = panels_matching((const char *const[]){ answer, NULL });
		if (!found)
			return error_no_memory(error);
		said_adafruit = mentions_adafruit(answer);
		count = print_numbered(found);
		if (count == 0)
			puts("No panel matches. Try fewer words; an empty line lists them all.");
	}
}

static int identify_inky(const struct inky_board *board, const struct panel_model **model,
                         struct error *error)
{
	*model = panel_for_inky_id(board->display_id);
	if (!*model)
		return error_set(
			error, EINVAL,
			"this Inky (%ux%u, display id %u) is not supported; \"epdctl panels "
			"inky\" lists those that are",
			board->width, board->height, board->display_id);
	printf("Found in the board's EEPROM: %s.\n", (*model)->description);
	return 0;
}

/*
 * The probe drives GPIO 17, which is the panel's own output on Inky and Adafruit boards. So it runs
 * only if something holds Waveshare's ready line high.
 */
static const struct panel_model *find_it8951(struct error *error)
{
	CLEANUP(link_freep) struct link *link = NULL;
	const struct panel_model *model = panel_find(SOME_IT8951, error);
	struct wiring wiring = { 0 };

	if (!model || wiring_from_board(&wiring, model->board, NULL, error) < 0)
		return NULL;
	if (!pins_sense_high_busy(&wiring, IT8951_START_TIME)) {
		error_set(error, ENODEV, "its ready line, GPIO %s, is low, in use or out of reach",
		          wiring.lines[LINE_BUSY]);
		return NULL;
	}
	if (link_linux_open(&link, &wiring, model, error) < 0)
		return NULL;
	return it8951_identify(link, &wiring, error);
}

int choose_panel(const struct invocation *invocation, struct choice *choice, struct error *error)
{
	const char *bus = invocation->flags[FLAG_EEPROM], *name = invocation->operands[0];
	struct error it8951 = { "not tried, because of --eeprom or --simulate" };
	struct inky_board board;

	if (name) {
		const int r = choose_named(name, choice, error);

		choice->path = panel_name_is_path(name) ? name : NULL;
		return r == -ENOENT ? -EINVAL : r;
	}
	if (eeprom_read(bus ? bus : EEPROM_DEFAULT_BUS, &board, error) >= 0)
		return identify_inky(&board, &choice->model, error);

	if (!bus && !invocation->flags[FLAG_SIMULATE])
		choice->model = find_it8951(&it8951);
	if (choice->model) {
		printf("Found an IT8951: %s.\n", choice->model->description);
		return 0;
	}

	printf("Only Inky boards and IT8951 HATs say what they are, and neither was found.\n  Inky: %s\n  IT8951: %s\n\n%s\n",
	       error->message, it8951.message, advice);
	if (isatty(STDIN_FILENO))
		return ask_panel(choice, error);
	return error_set(error, EINVAL,
	                 "find the panel with \"epdctl panels WORD\", where WORD is a size such as "
	                 "2.13, then run \"epdctl setup PANEL\"");
}
