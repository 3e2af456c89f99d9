/* SPDX-License-Identifier: MIT */
/* `epdctl text`, `qr`, `image` and `test-card`. */
#include <string.h>

#include "client/commands/commands.h"
#include "client/commands/drawing.h"
#include "client/commands/input.h"
#include "client/commands/test-card.h"

static int deliver(struct drawing *drawing, struct error *error)
{
	int r = drawing_send(drawing, error);

	return r < 0 ? r : drawing_report(drawing, error);
}

static int draw_from_text(const struct invocation *invocation, enum content_kind kind,
                          struct error *error)
{
	CLEANUP(drawing_finish) struct drawing drawing = { 0 };
	CLEANUP(freep) char *text = NULL;

	int r = input_read_text(invocation, &text, error);
	if (r >= 0)
		r = drawing_start(&drawing, invocation, error);
	if (r >= 0)
		r = drawing_render_text(&drawing, kind, text, error);
	if (r < 0)
		return r;
	if (kind == CONTENT_TEXT && input_is_stdin(invocation) && !text[strspn(text, " \t\n")])
		report_warning(&drawing.report,
		               "the text from standard input is empty, so only the "
		               "background is drawn; check the command that gave it");
	return deliver(&drawing, error);
}

int run_text(const struct invocation *invocation, struct error *error)
{
	return draw_from_text(invocation, CONTENT_TEXT, error);
}

int run_qr(const struct invocation *invocation, struct error *error)
{
	return draw_from_text(invocation, CONTENT_QR, error);
}

int run_image(const struct invocation *invocation, struct error *error)
{
	CLEANUP(drawing_finish) struct drawing drawing = { 0 };
	const char *name = NULL;
	CLEANUP(closep) int fd = input_open_picture(invocation, &name, error);

	int r = fd < 0 ? fd : drawing_start(&drawing, invocation, error);
	if (r < 0)
		return r;
	r = drawing_render_picture(&drawing, fd, input_is_stdin(invocation) ? NULL : name, error);
	if (r < 0)
		return error_set(error, -r, "%s: %s", name, error->message);
	return deliver(&drawing, error);
}

int run_test_card(const struct invocation *invocation, struct error *error)
{
	CLEANUP(drawing_finish) struct drawing drawing = { 0 };

	int r = drawing_start(&drawing, invocation, error);
	if (r >= 0)
		r = test_card_draw(drawing.panel, drawing.area.width, drawing.area.height,
		                   drawing.palette, &drawing.frame, error);
	return r < 0 ? r : deliver(&drawing, error);
}
