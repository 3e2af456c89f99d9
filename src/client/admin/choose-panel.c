/* SPDX-License-Identifier: MIT */
/* Finds out which panel is attached, from an EEPROM or by asking. */
#include "client/admin/choose-panel.h"

#include <string.h>

#include "client/admin/eeprom.h"
#include "client/admin/panels.h"

#define ANSWER_MAX_BYTES 256
#define ANSWER_MAX_WORDS 8

static const char advice[] =
	"The panel's name is on a sticker on its back, on its ribbon cable or on the box.\n"
	"Mind any V2 or (B): revisions look alike and are driven differently.";

struct shortlist {
	const struct panel_model **models;
	size_t count;
};

static void shortlist_finish(struct shortlist *list)
{
	free(list->models);
}

static void shortlist_search(struct shortlist *list, char *answer)
{
	const char *words[ANSWER_MAX_WORDS + 1] = { 0 };
	char *rest = NULL;

	for (size_t i = 0; i < ANSWER_MAX_WORDS; i++)
		words[i] = strtok_r(i == 0 ? answer : NULL, " \t\"", &rest);
	list->count = 0;
	for (size_t i = 0; i < panel_count(); i++) {
		char number[32];

		if (!panel_matches(panel_at(i), words))
			continue;
		list->models[list->count++] = panel_at(i);
		snprintf(number, sizeof(number), "\n%3zu.  ", list->count);
		panel_describe(panel_at(i), number);
	}
	if (list->count == 0)
		puts("No panel matches. Try fewer words; an empty line lists them all.");
}

static int ask(const struct panel_model **model, struct error *error)
{
	CLEANUP(shortlist_finish) struct shortlist list = { 0 };
	char answer[ANSWER_MAX_BYTES];
	unsigned number = 0;

	list.models = calloc(panel_count(), sizeof(const struct panel_model *));
	if (!list.models)
		return error_no_memory(error);
	for (*model = NULL; !*model;) {
		fputs(list.count ? "\nIts number, or other words: "
		                 : "\nIts name, or words such as 2.13 or \"7.5 red\": ",
		      stdout);
		fflush(stdout);
		if (!fgets(answer, sizeof(answer), stdin))
			return error_set(error, EINVAL, "no panel was chosen; nothing has changed");
		answer[strcspn(answer, "\r\n")] = '\0';

		if (parse_unsigned(answer, 1, (unsigned)list.count, &number, error) >= 0)
			*model = list.models[number - 1];
		else if (!(*model = panel_find(answer, error)))
			shortlist_search(&list, answer);
	}
	return 0;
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

int choose_panel(const struct invocation *invocation, const struct panel_model **model,
                 struct error *error)
{
	const char *bus = invocation->flags[FLAG_EEPROM];
	struct inky_board board;

	if (invocation->operands[0]) {
		*model = panel_find(invocation->operands[0], error);
		return *model ? 0 : -EINVAL;
	}
	if (eeprom_read(bus ? bus : EEPROM_DEFAULT_BUS, &board, error) >= 0)
		return identify_inky(&board, model, error);

	printf("Only Inky boards say what they are, and none was found\n(%s).\n\n%s\n",
	       error->message, advice);
	if (isatty(STDIN_FILENO))
		return ask(model, error);
	return error_set(error, EINVAL,
	                 "find the panel with \"epdctl panels WORD\", where WORD is a size such as "
	                 "2.13, then run \"epdctl setup PANEL\"");
}
