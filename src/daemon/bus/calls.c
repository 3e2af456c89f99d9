/* SPDX-License-Identifier: MIT */
/* Holds calls until they are rendered, then hands them to their display in order. */
#include "daemon/bus/calls.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/log.h"
#include "daemon/bus/arguments.h"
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
	struct calls *calls = call->calls;
	struct call *successor = find_sibling(TAILQ_NEXT(call, link), call);

	if (successor && call->has_turn)
		successor->has_turn = true;
	TAILQ_REMOVE(&calls->list, call, link);
	calls->count--;
	calls->children -= call->child != NULL;
	calls->bytes -= call->render.content_size;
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
	int r = scheduler_submit(display->scheduler, &call->request, timeline_now(), &job, &error);

	if (r < 0) {
		refuse(call, r, &error);
		return;
	}
	log_debug("%s: job %" PRIu64 " is %s from %s", display->config.name, job,
	          sd_bus_message_get_member(call->message),
	          sd_bus_message_get_sender(call->message));
	/* The reply goes first, so that the sender knows the job before it hears of its end. */
	sd_bus_reply_method_return(call->message, "t", job);
	dismiss(call);
	/* By then the message is freed, so its pixels and the next picture are not held at once. */
	display_run_soon(display);
}

static void advance(void *context);

static void refuse_as_busy(struct call *call)
{
	const struct error error = {
		"the renderer was busy with earlier calls for too long; try again, or send fewer at once"
	};

	refuse(call, -EBUSY, &error);
}

static void on_rendered(void *context, int status, struct frame *frame, const struct error *message)
{
	struct call *call = context;
	struct calls *calls = call->calls;

	if (status == -ETIMEDOUT && call->cut_short) {
		refuse_as_busy(call);
	} else if (status < 0) {
		refuse(call, status, message);
	} else {
		call->request.warning = *message;
		call->request.frame = frame_ref(frame);
		accept_call(call);
	}
	advance(calls);
}

static void start_render(struct call *call, uint64_t now)
{
	struct calls *calls = call->calls;
	const uint64_t full_time = now + calls->limits.render_time;
	struct error error;
	int r = render_child_start(&call->child, calls->event, &call->render, &calls->limits,
	                           MIN_OF(call->deadline, full_time), on_rendered, call, &error);

	call->cut_short = call->deadline < full_time;
	if (r < 0)
		refuse(call, r, &error);
	else
		calls->children++;
}

static void advance_call(struct call *call, uint64_t now)
{
	if (call->has_turn && !needs_render(call))
		accept_call(call);
	else if (now >= call->deadline)
		refuse_as_busy(call);
	else if (call->has_turn && call->calls->children < call->calls->limits.children)
		start_render(call, now);
}

static void advance(void *context)
{
	struct calls *calls = context;
	const uint64_t now = timeline_now();
	uint64_t deadline = NEVER;
	struct call *call, *next;

	for (call = TAILQ_FIRST(&calls->list); call; call = next) {
		next = TAILQ_NEXT(call, link);
		if (!call->child)
			advance_call(call, now);
	}
	for (call = TAILQ_FIRST(&calls->list); call; call = TAILQ_NEXT(call, link))
		if (!call->child)
			deadline = MIN_OF(deadline, call->deadline);
	timer_set(&calls->timer, deadline);
}

int calls_init(struct calls *calls, sd_event *event)
{
	*calls = (struct calls){ .event = event, .limits = render_limits_of_board() };
	TAILQ_INIT(&calls->list);
	return timer_init(&calls->timer, event, advance, calls);
}

void calls_finish(struct calls *calls)
{
	timer_finish(&calls->timer);
}

static int check_room(const struct calls *calls, const struct call *call, struct error *error)
{
	unsigned own_count = 0;
	size_t own_bytes = 0;

	for (struct call *own = TAILQ_FIRST(&calls->list); (own = find_sibling(own, call));
	     own = TAILQ_NEXT(own, link)) {
		own_count++;
		own_bytes += own->render.content_size;
	}
	if (MAX_OF(calls->count, 2 * own_count) <= CALLS_MAX_CALLS &&
	    MAX_OF(calls->bytes, 2 * own_bytes) <= CALLS_MAX_BYTES)
		return 0;
	return error_set(
		error, EBUSY,
		"the calls waiting to be rendered are at their limit (%d calls or %zu MiB, half for one sender); try again shortly",
		CALLS_MAX_CALLS, CALLS_MAX_BYTES / MIB);
}

void calls_add(struct calls *calls, struct call *call)
{
	struct error error;

	call->calls = calls;
	call->deadline = timeline_now() + calls->limits.answer_time;
	call->has_turn = !find_sibling(TAILQ_FIRST(&calls->list), call);
	TAILQ_INSERT_TAIL(&calls->list, call, link);
	calls->count++;
	calls->bytes += call->render.content_size;

	const int r = !call->has_turn || needs_render(call) ? check_room(calls, call, &error) : 0;
	if (r < 0)
		refuse(call, r, &error);
	else
		advance(calls);
}

void calls_forget(struct calls *calls, const struct display *display)
{
	struct error error;
	const int status =
		error_set(&error, ESHUTDOWN, "the display stopped; try again when it is back");

	for (struct call *call = TAILQ_FIRST(&calls->list), *next; call; call = next) {
		next = TAILQ_NEXT(call, link);
		if (call->display == display)
			refuse(call, status, &error);
	}
	/* The calls that now have their turn are seen to from the loop. */
	timer_set(&calls->timer, 0);
}
