/* SPDX-License-Identifier: MIT */
#include "daemon/intake.h"

#include <errno.h>
#include <string.h>

#include "daemon/bus-message.h"
#include "daemon/timeline.h"

struct call *call_new(sd_bus_message *message, struct display *display, enum request_kind kind)
{
	struct call *call = calloc(1, sizeof(*call));

	if (!call)
		return NULL;
	call->message = sd_bus_message_ref(message);
	call->display = display;
	call->request = (struct request){ .kind = kind, .options = &call->options };
	options_init(&call->options);
	return call;
}

void call_free(struct call *call)
{
	if (call->child)
		render_child_free(call->child);
	frame_unref(call->request.frame);
	sd_bus_message_unref(call->message);
	free(call);
}

static bool needs_render(const struct call *call)
{
	return call->request.kind == REQUEST_DRAW && !call->request.frame;
}

static bool same_sender(const struct call *a, const struct call *b)
{
	return strcmp(sd_bus_message_get_sender(a->message),
	              sd_bus_message_get_sender(b->message)) == 0;
}

/* The first call from `from` on that has the sender of `call`. */
static struct call *find_sibling(struct call *from, const struct call *call)
{
	while (from && !same_sender(from, call))
		from = TAILQ_NEXT(from, link);
	return from;
}

static void dismiss(struct call *call)
{
	struct intake *intake = call->intake;
	struct call *successor = find_sibling(TAILQ_NEXT(call, link), call);

	if (successor && call->has_turn)
		successor->has_turn = true;
	TAILQ_REMOVE(&intake->calls, call, link);
	intake->count--;
	intake->children -= call->child != NULL;
	intake->bytes -= call->render.content_size;
	call_free(call);
}

static void refuse(struct call *call, int status, const struct error *error)
{
	bus_reply_error(call->message, status, error);
	dismiss(call);
}

static void accept_call(struct call *call)
{
	struct display *display = call->display;
	struct error error;
	uint64_t job = 0;
	int r = scheduler_submit(&display->scheduler, &call->request, timeline_now(), &job, &error);

	if (r < 0) {
		refuse(call, r, &error);
		return;
	}
	/* The reply goes first, so that the sender knows the job before it hears of its end. */
	sd_bus_reply_method_return(call->message, "t", job);
	dismiss(call);
	display_run(display);
}

static void advance(void *context);

static void on_rendered(void *context, int status, struct frame *frame, const struct error *error)
{
	struct call *call = context;
	struct intake *intake = call->intake;

	if (status < 0) {
		refuse(call, status, error);
	} else {
		call->request.frame = frame_ref(frame);
		accept_call(call);
	}
	advance(intake);
}

static void advance_call(struct call *call, uint64_t now)
{
	struct intake *intake = call->intake;
	struct error error;
	int r = 0;

	if (call->has_turn && !needs_render(call)) {
		accept_call(call);
	} else if (now >= call->deadline) {
		r = error_set(
			&error, EBUSY,
			"the renderer was busy with earlier calls for too long; try again, or send fewer at once");
	} else if (call->has_turn && intake->children < INTAKE_MAX_CHILDREN) {
		r = render_child_start(&call->child, intake->event, &call->render,
		                       MIN_OF(call->deadline, now + INTAKE_RENDER_TIME),
		                       on_rendered, call, &error);
		intake->children += r == 0;
	}
	if (r < 0)
		refuse(call, r, &error);
}

static void advance(void *context)
{
	struct intake *intake = context;
	const uint64_t now = timeline_now();
	uint64_t deadline = NEVER;
	struct call *call, *next;

	for (call = TAILQ_FIRST(&intake->calls); call; call = next) {
		next = TAILQ_NEXT(call, link);
		if (!call->child)
			advance_call(call, now);
	}
	for (call = TAILQ_FIRST(&intake->calls); call; call = TAILQ_NEXT(call, link))
		if (!call->child)
			deadline = MIN_OF(deadline, call->deadline);
	timer_set(&intake->timer, deadline);
}

int intake_init(struct intake *intake, sd_event *event)
{
	*intake = (struct intake){ .event = event };
	TAILQ_INIT(&intake->calls);
	return timer_init(&intake->timer, event, advance, intake);
}

void intake_finish(struct intake *intake)
{
	timer_finish(&intake->timer);
}

static int check_room(const struct intake *intake, const struct call *call, struct error *error)
{
	unsigned own_count = 0;
	size_t own_bytes = 0;

	for (struct call *own = TAILQ_FIRST(&intake->calls); (own = find_sibling(own, call));
	     own = TAILQ_NEXT(own, link)) {
		own_count++;
		own_bytes += own->render.content_size;
	}
	if (MAX_OF(intake->count, 2 * own_count) <= INTAKE_MAX_CALLS &&
	    MAX_OF(intake->bytes, 2 * own_bytes) <= INTAKE_MAX_BYTES)
		return 0;
	return error_set(
		error, EBUSY,
		"the calls waiting to be rendered are at their limit (%d calls or %zu MiB, half for one sender); try again shortly",
		INTAKE_MAX_CALLS, INTAKE_MAX_BYTES / MIB);
}

void intake_add(struct intake *intake, struct call *call)
{
	struct error error;

	call->intake = intake;
	call->deadline = timeline_now() + INTAKE_ANSWER_TIME;
	call->has_turn = !find_sibling(TAILQ_FIRST(&intake->calls), call);
	TAILQ_INSERT_TAIL(&intake->calls, call, link);
	intake->count++;
	intake->bytes += call->render.content_size;

	const int r = !call->has_turn || needs_render(call) ? check_room(intake, call, &error) : 0;
	if (r < 0)
		refuse(call, r, &error);
	else
		advance(intake);
}

void intake_forget(struct intake *intake, const struct display *display)
{
	struct error error;
	const int status =
		error_set(&error, ESHUTDOWN, "the display stopped; try again when it is back");

	for (struct call *call = TAILQ_FIRST(&intake->calls), *next; call; call = next) {
		next = TAILQ_NEXT(call, link);
		if (call->display == display)
			refuse(call, status, &error);
	}
	/* The calls that now have their turn are seen to from the loop. */
	timer_set(&intake->timer, 0);
}
