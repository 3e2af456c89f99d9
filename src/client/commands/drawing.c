/* SPDX-License-Identifier: MIT */
/* Renders a frame for a display or a preview, and delivers it. */
#include "client/commands/drawing.h"

#include <libgen.h>
#include <string.h>
#include <sys/stat.h>

#include "client/bus/display-info.h"
#include "client/commands/output.h"
#include "panel/model.h"
#include "render/render.h"

static bool is_preview(const struct invocation *invocation)
{
	return invocation->flags[FLAG_PANEL] || invocation->flags[FLAG_OUTPUT];
}

static int start_from_panel(struct drawing *drawing, struct error *error)
{
	const char *const *flags = drawing->invocation->flags;
	const struct panel_model *model = panel_find(flags[FLAG_PANEL], error);
	unsigned greys = 0;

	if (!model)
		return -EINVAL;
	if (flags[FLAG_GREYS] &&
	    (parse_unsigned(flags[FLAG_GREYS], 2, PALETTE_MAX_INKS, &greys, error) < 0 ||
	     !(model = panel_with_greys(model, greys, error))))
		return error_set(error, EINVAL, "--greys: %s", error->message);
	snprintf(drawing->panel, sizeof(drawing->panel), "%s", model->name);
	drawing->palette = model->palette;
	return options_place(&drawing->invocation->options, model->width, model->height,
	                     &drawing->area, error);
}

static int refuse_preview_flag(enum flag flag, struct error *error)
{
	return error_set(error, EINVAL, "--%s is for a preview; give --panel too",
	                 flag_specs[flag].name);
}

static int start_from_daemon(struct drawing *drawing, struct error *error)
{
	CLEANUP(display_info_finish) struct display_info info = { 0 };
	const struct invocation *invocation = drawing->invocation;

	if (invocation->flags[FLAG_GREYS])
		return refuse_preview_flag(FLAG_GREYS, error);
	if (invocation->flags[FLAG_STYLE] && !is_preview(invocation))
		return refuse_preview_flag(FLAG_STYLE, error);
	if (invocation->flags[FLAG_LOOKS] && !is_preview(invocation))
		return refuse_preview_flag(FLAG_LOOKS, error);

	int r = remote_open(invocation, &drawing->remote, error);
	if (r >= 0)
		r = display_info_get(drawing->remote, &info, error);
	if (r < 0)
		return r;
	if (!is_preview(invocation))
		snprintf(drawing->display, sizeof(drawing->display), "%s", info.name);
	snprintf(drawing->panel, sizeof(drawing->panel), "%s", info.panel);
	drawing->palette = info.palette;
	return options_place(&invocation->options, info.width, info.height, &drawing->area, error);
}

int drawing_start(struct drawing *drawing, const struct invocation *invocation, struct error *error)
{
	drawing->invocation = invocation;
	return invocation->flags[FLAG_PANEL] ? start_from_panel(drawing, error)
	                                     : start_from_daemon(drawing, error);
}

void drawing_finish(struct drawing *drawing)
{
	frame_unref(drawing->frame);
	remote_free(drawing->remote);
}

/* Completes the request and renders it. The content is read from `fd`, unless that is -1. */
static int render_content(struct drawing *drawing, struct render_request request, int fd,
                          struct error *error)
{
	struct error warning = { "" };

	request.width = drawing->area.width;
	request.height = drawing->area.height;
	request.palette = drawing->palette;
	request.options = &drawing->invocation->options;
	request.warning = &warning;

	int r = fd < 0 ? render(&request, &drawing->frame, error)
	               : render_fd(&request, fd, &drawing->frame, error);
	if (r >= 0)
		report_warning(&drawing->report, warning.message);
	return r;
}

int drawing_render_text(struct drawing *drawing, enum content_kind kind, const char *text,
                        struct error *error)
{
	const struct render_request request = {
		.kind = kind,
		.content = (const uint8_t *)text,
		.content_size = strlen(text),
	};

	return render_content(drawing, request, -1, error);
}

int drawing_render_picture(struct drawing *drawing, int fd, const char *path, struct error *error)
{
	struct stat status;
	const bool is_file = path && fstat(fd, &status) == 0 && S_ISREG(status.st_mode);
	CLEANUP(freep) char *real_path = is_file ? realpath(path, NULL) : NULL;
	const struct render_request request = {
		.kind = CONTENT_IMAGE,
		.link_folder = real_path ? dirname(real_path) : NULL,
	};

	return render_content(drawing, request, fd, error);
}

int drawing_send(struct drawing *drawing, struct error *error)
{
	const struct invocation *invocation = drawing->invocation;

	if (is_preview(invocation))
		return output_frame(invocation, drawing->frame, drawing->palette,
		                    invocation->flags[FLAG_OUTPUT], error);
	return job_send_pixels(drawing->remote, drawing->frame, invocation->job_options,
	                       &drawing->job, error);
}

int drawing_report(const struct drawing *drawing, struct error *error)
{
	if (is_preview(drawing->invocation))
		return 0;
	return report_job(drawing->remote, drawing->invocation, &drawing->job, &drawing->report,
	                  error);
}
