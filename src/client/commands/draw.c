/* SPDX-License-Identifier: MIT */
/* The commands that make a frame: it is rendered here, and only its pixels go to the daemon. */
#include <string.h>

#include "client/bus/display-info.h"
#include "client/commands/commands.h"
#include "client/commands/input.h"
#include "client/commands/output.h"
#include "client/commands/report.h"
#include "client/commands/test-card.h"
#include "panel/model.h"
#include "render/render.h"

/* What a frame is made for: one of the daemon's displays, or with --panel a row of the table. */
struct target {
	struct remote *remote; /* NULL with --panel */
	char panel[NAME_MAX_LENGTH + 1];
	const struct palette *palette;
	struct rect area;
};

static void target_finish(struct target *target)
{
	remote_free(target->remote);
}

static int target_from_table(const struct invocation *invocation, struct target *target,
                             struct error *error)
{
	const struct panel_model *model = panel_find(invocation->flags[FLAG_PANEL], error);

	if (!model)
		return -EINVAL;
	snprintf(target->panel, sizeof(target->panel), "%s", model->name);
	target->palette = model->palette;
	return options_place(&invocation->options, model->width, model->height, &target->area,
	                     error);
}

static int target_from_daemon(const struct invocation *invocation, struct target *target,
                              struct error *error)
{
	CLEANUP(display_info_finish) struct display_info info = { 0 };

	int r = remote_open(invocation, &target->remote, error);
	if (r >= 0)
		r = display_info_get(target->remote, &info, error);
	if (r < 0)
		return r;
	snprintf(target->panel, sizeof(target->panel), "%s", info.panel);
	target->palette = info.palette;
	return options_place(&invocation->options, info.width, info.height, &target->area, error);
}

static int target_find(const struct invocation *invocation, struct target *target,
                       struct error *error)
{
	return invocation->flags[FLAG_PANEL] ? target_from_table(invocation, target, error)
	                                     : target_from_daemon(invocation, target, error);
}

static int deliver(const struct invocation *invocation, const struct target *target,
                   const struct frame *frame, struct error *error)
{
	const char *output = invocation->flags[FLAG_OUTPUT];

	if (output || !target->remote)
		return output_frame(invocation, frame, target->palette, output, error);
	if (invocation->flags[FLAG_STYLE])
		return error_set(error, EINVAL, "--style is for a preview; give --panel too");

	struct job job;
	int r = job_send_pixels(target->remote, frame, invocation->job_options, &job, error);

	return r < 0 ? r : report_job(target->remote, invocation, &job, error);
}

static struct render_request request_for(const struct invocation *invocation,
                                         const struct target *target, enum content_kind kind)
{
	return (struct render_request){
		.kind = kind,
		.width = target->area.width,
		.height = target->area.height,
		.palette = target->palette,
		.options = &invocation->options,
	};
}

static int draw_from_text(const struct invocation *invocation, enum content_kind kind,
                          struct error *error)
{
	CLEANUP(target_finish) struct target target = { 0 };
	CLEANUP(frame_unrefp) struct frame *frame = NULL;
	CLEANUP(freep) char *text = NULL;

	int r = input_read_text(invocation, &text, error);
	if (r >= 0)
		r = target_find(invocation, &target, error);
	if (r < 0)
		return r;

	struct render_request request = request_for(invocation, &target, kind);

	request.content = (const uint8_t *)text;
	request.content_size = strlen(text);
	r = render(&request, &frame, error);
	return r < 0 ? r : deliver(invocation, &target, frame, error);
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
	CLEANUP(target_finish) struct target target = { 0 };
	CLEANUP(frame_unrefp) struct frame *frame = NULL;
	const char *name = NULL;
	CLEANUP(closep) int fd = input_open_picture(invocation, &name, error);

	int r = fd < 0 ? fd : target_find(invocation, &target, error);
	if (r < 0)
		return r;

	const struct render_request request = request_for(invocation, &target, CONTENT_IMAGE);

	r = render_fd(&request, fd, &frame, error);
	if (r < 0)
		return error_set(error, -r, "%s: %s", name, error->message);
	return deliver(invocation, &target, frame, error);
}

int run_test_card(const struct invocation *invocation, struct error *error)
{
	CLEANUP(target_finish) struct target target = { 0 };
	CLEANUP(frame_unrefp) struct frame *frame = NULL;

	int r = target_find(invocation, &target, error);
	if (r >= 0)
		r = test_card_draw(target.panel, target.area.width, target.area.height,
		                   target.palette, &frame, error);
	return r < 0 ? r : deliver(invocation, &target, frame, error);
}
