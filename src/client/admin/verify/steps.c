/* SPDX-License-Identifier: MIT */
/*
 * Draws a card for each thing that a panel claims, and asks about it. Every question is right with
 * a yes. A step returns GO_ON, STOP or a negative errno.
 */
#include "client/admin/verify/steps.h"

#include <string.h>

#include "client/admin/prompt.h"
#include "client/admin/verify/remedy.h"
#include "client/commands/test-card.h"
#include "client/terminal/terminal.h"

/* With a higher full-after, the forced full refresh is not waited for. */
#define PARTIALS_MAX 10U

enum {
	STOP,
	GO_ON
};

static bool has_mode(const struct session *session, enum mode mode)
{
	return session->modes & MODE_BIT(mode);
}

static bool has_greys(const struct session *session)
{
	return session->info.palette->kind == PALETTE_GREY;
}

static unsigned count_partials(const struct session *session)
{
	return MIN_OF(session->display->rules.full_after, PARTIALS_MAX);
}

static void advise(const char *advice)
{
	terminal_print_folded(advice, 0);
}

/* Greys would make every refresh a grey one, so only the card that is about them has any. */
static const struct palette *plain_palette(const struct session *session)
{
	return has_greys(session) ? &palette_mono : session->info.palette;
}

static int show_test_card(struct session *session, const struct palette *palette, bool negative,
                          enum mode mode, struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *card = NULL;
	const int r = test_card_draw(session->info.panel, session->info.width, session->info.height,
	                             palette, &card, error);

	if (r < 0)
		return r;
	for (size_t i = 0; negative && i < frame_size(card); i++)
		if (card->inks[i] <= INK_WHITE)
			card->inks[i] = card->inks[i] == INK_WHITE ? INK_BLACK : INK_WHITE;
	return session_show(session, card, mode, error);
}

/* A row of boxes of which one is black. Moving it on drives pixels both ways. */
static int show_boxes(struct session *session, unsigned black, enum mode mode, struct error *error)
{
	const unsigned count = count_partials(session) + 1, pitch = session->info.width / count;
	const unsigned side = MIN_OF(pitch, session->info.height) * 4 / 5;
	CLEANUP(frame_unrefp)
	struct frame *card = frame_new(session->info.width, session->info.height, INK_WHITE);

	if (!card)
		return error_no_memory(error);
	for (unsigned box = 0; box < count; box++) {
		for (unsigned y = 0; y < side; y++) {
			const size_t top = (card->height - side) / 2 + y;
			uint8_t *row = &card->inks[top * card->width + (size_t)box * pitch +
			                           (pitch - side) / 2];

			if (box == black || y == 0 || y == side - 1)
				memset(row, INK_BLACK, side);
			row[0] = row[side - 1] = INK_BLACK;
		}
	}
	return session_show(session, card, mode, error);
}

/* For a picture that is missing or scrambled. */
static int mend_picture(struct session *session, struct error *error)
{
	const int r = remedy_other_revision(session, false, error);

	if (r != 0)
		return r < 0 ? r : STOP;
	advise("Check that \"panel\" names what is printed on the glass and its box (\"epdctl panels\" searches), and that the flat cable is seated. On Waveshare's driver HAT, check both switches. Long wires need a slower clock.");
	remedy_slower_spi(session);
	return STOP;
}

static int step_full(struct session *session, struct error *error)
{
	puts("\nA full refresh, in which the panel flashes.");

	int r = show_test_card(session, plain_palette(session), false, MODE_FULL, error);
	if (r >= 0)
		r = session_check(
			session, "full",
			"Does the panel show a card with an arrow, a filled corner and patches of ink, whichever way up?",
			error);
	if (r <= 0)
		return r < 0 ? r : mend_picture(session, error);

	r = session_check(session, "clean",
	                  "Is the card clean, with no stray dots, streaks or shifted rows?", error);
	if (r != 0)
		return r;
	return remedy_slower_spi(session) ? STOP : mend_picture(session, error);
}

/* Returns how far clockwise the arrow is from pointing up. */
static int ask_direction(struct session *session, struct error *error)
{
	int r = session_check(session, "upright",
	                      "With the panel as you will mount it, does the arrow point up?",
	                      error);

	if (r != 0)
		return r < 0 ? r : 0;
	r = prompt_yes(error, "Does the arrow point down?");
	if (r != 0)
		return r < 0 ? r : 180;
	r = prompt_yes(error, "Does the arrow point to the right?");
	if (r != 0)
		return r < 0 ? r : 90;
	return 270;
}

static int step_orientation(struct session *session, struct error *error)
{
	const int degrees = ask_direction(session, error);

	if (degrees < 0)
		return degrees;

	const int yes =
		session_check(session, "unmirrored",
	                      "Does the text read the right way round, not as in a mirror?", error);
	if (yes < 0)
		return yes;
	remedy_orientation(session, (unsigned)degrees, !yes);
	return GO_ON;
}

static int step_inks(struct session *session, struct error *error)
{
	const struct palette *palette = plain_palette(session);
	bool right = true;

	for (unsigned ink = 0; ink < palette->count; ink++) {
		const char *name = palette->inks[ink].name;
		char question[128];

		snprintf(question, sizeof(question), "Is patch %u of %u, labelled %s, an even %s?",
		         ink + 1, palette->count, name, name);

		const int yes = session_check(session, name, question, error);
		if (yes < 0)
			return yes;
		right &= yes;
	}
	if (right)
		return GO_ON;

	const int r = remedy_other_revision(session, true, error);
	if (r == 0)
		advise("Inks are dull on cold glass. If they are exchanged or missing, \"panel\" names another model than this; \"epdctl panels\" searches them.");
	return r < 0 ? r : r == 0 ? GO_ON : STOP;
}

/* Asks about a card that had to be drawn in a quick mode; `used` is from session_show(). */
static int check_quick(struct session *session, const char *name, enum mode mode, int used,
                       const char *question, struct error *error)
{
	if (used < 0)
		return used;
	if (used != (int)mode) {
		session_note(session, name, "NOT CHECKED");
		session->imperfect = true;
		return GO_ON;
	}

	int r = session_check(session, name, question, error);
	if (r != 0)
		return r;
	r = remedy_other_revision(session, true, error);
	if (r != 0)
		return r < 0 ? r : STOP;
	remedy_mode_off(session, mode);
	return GO_ON;
}

static int step_fast(struct session *session, struct error *error)
{
	if (!has_mode(session, MODE_FAST))
		return GO_ON;
	puts("\nA fast refresh.");
	session->negative = true;

	const int used = show_test_card(session, plain_palette(session), true, MODE_FAST, error);
	return check_quick(session, "fast", MODE_FAST, used,
	                   "Has the card turned white on black, sharp and complete?", error);
}

static int step_partial(struct session *session, struct error *error)
{
	const unsigned count = count_partials(session);

	if (!has_mode(session, MODE_PARTIAL))
		return GO_ON;
	printf("\nA full refresh draws a row of boxes, and %u partial ones move the black one.\n",
	       count);

	int used = show_boxes(session, 0, MODE_FULL, error);
	for (unsigned box = 1; used >= 0 && box <= count && (box == 1 || used == MODE_PARTIAL);
	     box++)
		used = show_boxes(session, box, MODE_PARTIAL, error);
	return check_quick(
		session, "partial", MODE_PARTIAL, used,
		"Did the black box move to the end of the row without the panel flashing, and leave the others white? A faint trace is normal.",
		error);
}

static int step_forced_full(struct session *session, struct error *error)
{
	if (!has_mode(session, MODE_PARTIAL))
		return GO_ON;
	puts("\nThe black box goes back to the start.");

	/* It is only partial if full-after is high, or if "settle" has run the full one already. */
	int r = show_boxes(session, 0, MODE_PARTIAL, error);
	if (r != MODE_FULL)
		return r < 0 ? r : GO_ON;
	r = session_check(session, "forced full",
	                  "Did the panel flash, and are all traces in the other boxes gone?",
	                  error);
	if (r == 0 && session->display->rules.full_after > 1)
		config_changes_set(&session->remedies, "full-after", "1");
	return r < 0 ? r : GO_ON;
}

static int step_sleep(struct session *session, struct error *error)
{
	puts("\nDeep sleep, and a refresh after it.");

	int r = session_sleep(session, error);
	if (r < 0)
		return r;
	/* A partial refresh also shows whether the controller got the old picture back. */
	if (has_mode(session, MODE_PARTIAL))
		return check_quick(
			session, "after sleep", MODE_PARTIAL,
			show_boxes(session, 1, MODE_PARTIAL, error),
			"Did the black box move on by one, with everything else as it was?", error);

	r = show_test_card(session, plain_palette(session), !session->negative, MODE_FULL, error);
	if (r >= 0)
		r = session_check(
			session, "after sleep",
			session->negative
				? "Does the panel show the first card again, black on white?"
				: "Does the panel show the card white on black?",
			error);
	if (r == 0)
		advise("Only a reset wakes the panel. Check the \"reset\" wire.");
	return r < 0 ? r : GO_ON;
}

static int step_greys(struct session *session, struct error *error)
{
	const struct palette *palette = session->info.palette;
	char question[160];

	if (!has_greys(session))
		return GO_ON;
	puts("\nA refresh with greys.");
	snprintf(
		question, sizeof(question),
		"Between black and white, does the card have %u even greys, each lighter than the last?",
		palette->count - 2);

	int r = show_test_card(session, palette, false, MODE_FULL, error);
	if (r >= 0)
		r = session_check(session, "greys", question, error);
	if (r != 0)
		return r;
	if (session->display->vcom) {
		advise("Check that \"vcom\" is the voltage that is printed on the panel's flat cable.");
		return GO_ON;
	}
	r = remedy_other_revision(session, true, error);
	if (r == 0)
		config_changes_set(&session->remedies, "greys", NULL);
	return r < 0 ? r : GO_ON;
}

int steps_run(struct session *session, struct error *error)
{
	static int (*const steps[])(struct session * session, struct error * error) = {
		step_full,    step_orientation, step_inks,  step_fast,
		step_partial, step_forced_full, step_sleep, step_greys,
	};
	int r = GO_ON;

	for (size_t i = 0; r == GO_ON && i < ARRAY_SIZE(steps); i++)
		r = steps[i](session, error);
	return r;
}

unsigned steps_count_refreshes(const struct session *session)
{
	return 3U + has_mode(session, MODE_FAST) + has_greys(session) +
	       (has_mode(session, MODE_PARTIAL) ? count_partials(session) + 2 : 0);
}
