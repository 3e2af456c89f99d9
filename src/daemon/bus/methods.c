/* SPDX-License-Identifier: MIT */
/* The Display interface's methods: each reads and checks its arguments, and hands them on. */
#include <errno.h>
#include <string.h>

#include "daemon/bus/arguments.h"
#include "daemon/bus/object.h"
#include "daemon/state/compose.h"

/* Reads the options, and notes the area that they leave to draw in. */
static int read_placement(struct call *call, unsigned groups, struct error *error)
{
	const struct rect whole = scheduler_state(call->display->scheduler)->scene.area;
	struct rect area = { 0 };
	int r = bus_read_options(call->message, groups, &call->options, error);

	if (r >= 0)
		r = options_place(&call->options, whole.width, whole.height, &area, error);
	call->request.area = area;
	call->render.width = area.width;
	call->render.height = area.height;
	call->render.palette = call->display->config.model->palette;
	call->render.options = &call->options;
	return r;
}

static int read_string_content(struct call *call, enum content_kind kind, unsigned group,
                               struct error *error)
{
	const char *text;
	int r = sd_bus_message_read(call->message, "s", &text);

	if (r < 0)
		return r;
	call->render =
		(struct render_job){ .kind = kind, .content = text, .content_size = strlen(text) };
	if (call->render.content_size > CONTENT_TEXT_MAX_BYTES)
		return error_set(error, EFBIG, "the text is over the limit of %zu KiB; shorten it",
		                 CONTENT_TEXT_MAX_BYTES / KIB);
	return read_placement(call, OPTIONS_DRAW | group, error);
}

static int read_text(struct call *call, struct error *error)
{
	return read_string_content(call, CONTENT_TEXT, OPTIONS_TEXT, error);
}

static int read_qr(struct call *call, struct error *error)
{
	return read_string_content(call, CONTENT_QR, OPTIONS_QR, error);
}

static int read_image(struct call *call, struct error *error)
{
	int r = sd_bus_message_read_array(call->message, 'y', &call->render.content,
	                                  &call->render.content_size);

	if (r < 0)
		return r;
	call->render.kind = CONTENT_IMAGE;
	if (call->render.content_size > CONTENT_BUS_IMAGE_MAX_BYTES)
		return error_set(
			error, EFBIG,
			"the file is over the bus's limit of %zu MiB; send a smaller one, or use \"epdctl image\"",
			CONTENT_BUS_IMAGE_MAX_BYTES / MIB);
	return read_placement(call, OPTIONS_DRAW | OPTIONS_IMAGE, error);
}

static int check_pixel_size(const struct call *call, uint32_t width, uint32_t height,
                            struct error *error)
{
	const struct render_job *render = &call->render;

	if (render->content_size != (uint64_t)width * height)
		return error_set(error, EINVAL,
		                 "%ux%u pixels need %ju bytes, one each, but %zu came", width,
		                 height, (uintmax_t)width * height, render->content_size);
	if (width == render->width && height == render->height)
		return 0;
	if (region_given(call->options.region))
		return error_set(error, EINVAL,
		                 "the pixels are %ux%u but the region is %ux%u; make them agree",
		                 width, height, render->width, render->height);
	return error_set(
		error, EINVAL,
		"the pixels are %ux%u but the display is %ux%u; send that size, or place them with the option \"region\"",
		width, height, render->width, render->height);
}

static int check_inks(const struct frame *frame, const struct palette *palette, struct error *error)
{
	const size_t stray = frame_find_stray_ink(frame, palette->count, true);

	if (stray == frame_size(frame))
		return 0;
	return error_set(
		error, EINVAL,
		"pixel (%zu,%zu) has ink %u; use 0 to %u, as in the Palette property, or 255 for transparent",
		stray % frame->width, stray / frame->width, frame->inks[stray], palette->count - 1);
}

static int read_pixels(struct call *call, struct error *error)
{
	uint32_t width = 0, height = 0;
	int r = sd_bus_message_read(call->message, "uu", &width, &height);

	if (r >= 0)
		r = sd_bus_message_read_array(call->message, 'y', &call->render.content,
		                              &call->render.content_size);
	if (r >= 0)
		r = read_placement(call, OPTIONS_DRAW, error);
	if (r >= 0)
		r = check_pixel_size(call, width, height, error);
	if (r < 0)
		return r;

	struct frame *frame = call->request.frame = frame_new(width, height, INK_WHITE);
	if (!frame)
		return error_no_memory(error);
	memcpy(frame->inks, call->render.content, frame_size(frame));
	return check_inks(frame, call->render.palette, error);
}

static int read_job_options(struct call *call, struct error *error)
{
	return bus_read_options(call->message, OPTIONS_JOB, &call->options, error);
}

static int read_removal(struct call *call, struct error *error)
{
	const char *layer;
	int r = sd_bus_message_read(call->message, "s", &layer);

	if (r >= 0)
		r = options_set(&call->options, OPTIONS_PLACE, "layer", layer, error);
	if (r >= 0 && !call->options.layer[0])
		return error_set(error, EINVAL,
		                 "the base cannot be removed; draw over it, or clear the display");
	return r < 0 ? r : read_job_options(call, error);
}

static int take_call(sd_bus_message *message, struct object *object, enum request_kind kind,
                     int (*read_arguments)(struct call *call, struct error *error))
{
	CLEANUP(call_freep) struct call *call = call_new(message, object->display, kind);
	struct error error = { "" };

	if (!call)
		return -ENOMEM;

	int r = read_arguments ? read_arguments(call, &error) : 0;
	if (r < 0)
		bus_reply_error(message, r, &error);
	else
		calls_add(object->host->calls, TAKE(call));
	return 1;
}

#define DEFINE_JOB_METHOD(function, kind, read_arguments)                                          \
	static int function(sd_bus_message *message, void *userdata, sd_bus_error *error)          \
	{                                                                                          \
		(void)error;                                                                       \
		return take_call(message, userdata, kind, read_arguments);                         \
	}

DEFINE_JOB_METHOD(on_show_text, REQUEST_DRAW, read_text)
DEFINE_JOB_METHOD(on_show_image, REQUEST_DRAW, read_image)
DEFINE_JOB_METHOD(on_show_qr, REQUEST_DRAW, read_qr)
DEFINE_JOB_METHOD(on_show_pixels, REQUEST_DRAW, read_pixels)
DEFINE_JOB_METHOD(on_remove, REQUEST_REMOVE, read_removal)
DEFINE_JOB_METHOD(on_clear, REQUEST_CLEAR, read_job_options)
DEFINE_JOB_METHOD(on_refresh, REQUEST_REFRESH, read_job_options)
DEFINE_JOB_METHOD(on_sleep, REQUEST_SLEEP, NULL)

static int on_wait(sd_bus_message *message, void *userdata, sd_bus_error *error)
{
	uint64_t job;
	int r = sd_bus_message_read(message, "t", &job);

	(void)error;
	if (r >= 0)
		r = object_wait(userdata, message, job);
	return r < 0 ? r : 1;
}

static int on_snapshot(sd_bus_message *message, void *userdata, sd_bus_error *error)
{
	const struct display *display = ((struct object *)userdata)->display;
	const struct state *state = scheduler_state(display->scheduler);
	const struct rect area = state->scene.area;
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	void *inks = NULL;
	int r = sd_bus_message_new_method_return(message, &reply);

	(void)error;
	if (r >= 0)
		r = sd_bus_message_append(reply, "uu", area.width, area.height);
	if (r >= 0)
		r = sd_bus_message_append_array_space(reply, 'y', (size_t)area.width * area.height,
		                                      &inks);
	if (r < 0)
		return r;
	compose_snapshot(state->glass, &display->config.view, area, inks);
	return sd_bus_send(NULL, reply, NULL);
}

/* The bus policy decides who may call. Without this flag sd-bus would admit only root. */
#define METHOD(name, in, in_names, out, out_names, handler)                                        \
	SD_BUS_METHOD_WITH_NAMES(name, in, in_names, out, out_names, handler,                      \
	                         SD_BUS_VTABLE_UNPRIVILEGED)

const sd_bus_vtable object_methods[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("ShowText", "sa{sv}", "text\0options\0", "t", "job\0", on_show_text),
	METHOD("ShowImage", "aya{sv}", "file\0options\0", "t", "job\0", on_show_image),
	METHOD("ShowQr", "sa{sv}", "text\0options\0", "t", "job\0", on_show_qr),
	METHOD("ShowPixels", "uuaya{sv}", "width\0height\0inks\0options\0", "t", "job\0",
	       on_show_pixels),
	METHOD("Remove", "sa{sv}", "layer\0options\0", "t", "job\0", on_remove),
	METHOD("Clear", "a{sv}", "options\0", "t", "job\0", on_clear),
	METHOD("Refresh", "a{sv}", "options\0", "t", "job\0", on_refresh),
	METHOD("Sleep", "", "", "t", "job\0", on_sleep),
	METHOD("Wait", "t", "job\0", "a{sv}", "result\0", on_wait),
	METHOD("Snapshot", "", "", "uuay", "width\0height\0inks\0", on_snapshot),
	SD_BUS_SIGNAL_WITH_NAMES("JobFinished", "ta{sv}", "job\0result\0", 0),
	SD_BUS_VTABLE_END,
};
