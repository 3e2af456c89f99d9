/* SPDX-License-Identifier: MIT */
#include "rig.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "panel/chip.h"
#include "panel/sim/link-sim.h"

#define LONG_DATA 16

static void *must(void *pointer)
{
	if (!pointer)
		abort();
	return pointer;
}

static PRINTF_LIKE(2, 3) void note(struct rig *rig, const char *format, ...)
{
	size_t used = strlen(rig->log);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(rig->log + used, sizeof(rig->log) - used, format, arguments);
	va_end(arguments);
}

/* FNV-1a */
static void digest(struct rig *rig, const uint8_t *bytes, size_t size)
{
	uint32_t hash = rig->digest;

	for (size_t i = 0; i < size; i++)
		hash = (hash ^ bytes[i]) * 16777619U;
	rig->digest = hash;
}

static void digest_number(struct rig *rig, char kind, uint64_t number)
{
	digest(rig, (const uint8_t[]){ kind, number >> 24, number >> 16, number >> 8, number }, 5);
}

static const char *separator(const struct rig *rig)
{
	return rig->log[0] ? "; " : "";
}

static bool fails(struct rig *rig, struct error *error)
{
	if (++rig->calls != rig->failing_call)
		return false;
	error_set(error, EIO, "injected fault");
	return true;
}

/* Nothing else holds BUSY for so long. */
static bool is_refreshing(const struct rig *rig)
{
	struct sim_status status = sim_status(rig->sim);

	return status.busy_until != NEVER && status.busy_until - status.now > 250 * MSEC;
}

static int rig_send(struct link *link, uint8_t command, const uint8_t *data, size_t size,
                    struct error *error)
{
	struct rig *rig = (struct rig *)link;
	bool failing = fails(rig, error);

	note(rig, "%s%02X", separator(rig), command);
	if (size > LONG_DATA)
		note(rig, " [%zu]", size);
	for (size_t i = 0; size <= LONG_DATA && i < size; i++)
		note(rig, " %02X", data[i]);
	rig->bytes += 1 + size;
	digest_number(rig, 'c', command);
	digest(rig, data, size);
	if (rig->on_send)
		rig->on_send(rig, command, data, size);

	if (!rig->unplugged)
		rig->inner->ops->send(rig->inner, command, data, failing ? size / 2 : size, error);
	if (rig->sticks_in_refresh && is_refreshing(rig))
		rig->busy = sim_status(rig->sim).busy_level ? BUSY_STUCK_HIGH : BUSY_STUCK_LOW;
	return failing ? -EIO : 0;
}

static int rig_query(struct link *link, uint8_t command, uint8_t *reply, size_t size,
                     struct error *error)
{
	struct rig *rig = (struct rig *)link;

	if (fails(rig, error))
		return -EIO;
	if (rig->reply < 0)
		return error_set(error, -rig->reply, "this wiring cannot read");
	note(rig, "%s%02X read %zu", separator(rig), command, size);
	rig->inner->ops->query(rig->inner, command, reply, size, error);
	if (rig->reply != RIG_TRUE_REPLY)
		memset(reply, rig->reply, size);
	return 0;
}

static int rig_set_reset(struct link *link, bool high, struct error *error)
{
	struct rig *rig = (struct rig *)link;

	if (fails(rig, error) || (rig->reset_dies && rig->calls > rig->failing_call))
		return -EIO;
	digest_number(rig, 'r', high);
	rig->in_reset = !high;
	if (high) {
		rig->resets++;
		note(rig, "%sreset", separator(rig));
		rig->reset_ends = sim_status(rig->sim).now + rig->reset_lag;
	}
	if (rig->reset_cuts_power)
		sim_set_power(rig->sim, high);
	return rig->inner->ops->set_reset(rig->inner, high, error);
}

static int rig_set_power(struct link *link, bool on, struct error *error)
{
	struct rig *rig = (struct rig *)link;

	if (fails(rig, error))
		return -EIO;
	return rig->has_power_pin ? rig->inner->ops->set_power(rig->inner, on, error) : 0;
}

static void rig_pause(struct link *link, uint64_t duration)
{
	struct rig *rig = (struct rig *)link;

	digest_number(rig, 'p', duration);
	if (rig->in_reset && rig->stretched_resets > 0) {
		rig->stretched_resets--;
		duration += 20 * MSEC;
	}
	rig->inner->ops->pause(rig->inner, duration);
}

static int rig_transfer(struct link *link, const struct link_transfer *transfer,
                        struct error *error)
{
	struct rig *rig = (struct rig *)link;

	if (fails(rig, error))
		return -EIO;
	rig->bytes += transfer->size;
	digest(rig, transfer->out, transfer->size);
	if (rig->on_transfer)
		rig->on_transfer(rig, transfer);
	if (!rig->unplugged)
		return rig->inner->ops->transfer(rig->inner, transfer, error);
	if (transfer->in)
		memset(transfer->in, 0, transfer->size);
	return 0;
}

static void rig_select(struct link *link, enum link_chips chips)
{
	struct rig *rig = (struct rig *)link;

	note(rig, "%sselect %s", separator(rig),
	     chips == LINK_CHIP_BOTH ? "both"
	     : chips == LINK_CHIP_1  ? "0"
	                             : "1");
	digest_number(rig, 's', chips);
	rig->chips = chips;
	rig->inner->ops->select(rig->inner, chips);
}

static uint64_t rig_now(struct link *link)
{
	return sim_status(((struct rig *)link)->sim).now;
}

static int rig_await_level(struct link *link, bool level, uint64_t timeout, struct error *error)
{
	struct rig *rig = (struct rig *)link;
	uint64_t now = sim_status(rig->sim).now;

	if (fails(rig, error) || (rig->busy_dies_in_refresh && is_refreshing(rig)))
		return -EIO;
	digest_number(rig, 'w', level);
	if (rig->busy != BUSY_WORKS) {
		if (level == (rig->busy == BUSY_STUCK_HIGH))
			return 0;
		rig_pause(link, timeout);
		return -ETIMEDOUT;
	}
	if (now < rig->reset_ends) {
		uint64_t lag = MIN_OF(timeout, rig->reset_ends - now);

		if (level == chip_busy_level(sim_model(rig->sim)->chip))
			return 0;
		rig_pause(link, lag);
		timeout -= lag;
		if (timeout == 0)
			return -ETIMEDOUT;
	}
	return rig->inner->ops->await_level(rig->inner, level, timeout, error);
}

static const struct link_ops rig_ops = {
	.send = rig_send,
	.query = rig_query,
	.transfer = rig_transfer,
	.select = rig_select,
	.now = rig_now,
	.set_reset = rig_set_reset,
	.set_power = rig_set_power,
	.await_level = rig_await_level,
	.pause = rig_pause,
};

const struct panel_model *rig_model(const char *name)
{
	struct error error;
	const struct panel_model *model = panel_find(name, &error);

	if (!model) {
		fprintf(stderr, "%s\n", error.message);
		abort();
	}
	return model;
}

struct rig *rig_new_mismatched(const struct panel_model *configured,
                               const struct panel_model *attached, enum sim_planes planes)
{
	struct rig *rig = must(calloc(1, sizeof(*rig)));

	rig->link.ops = &rig_ops;
	rig->model = configured;
	rig->celsius = TEMPERATURE_UNKNOWN;
	rig->has_power_pin = true;
	rig->reply = RIG_TRUE_REPLY;
	rig->sim = must(sim_new(attached, planes));
	if (link_sim_open(&rig->inner, rig->sim, &(struct link_sim_setup){ 0 }, &rig->error) < 0)
		abort();
	rig->link.transfer_max = rig->inner->transfer_max;
	rig->chips = LINK_CHIP_BOTH;
	rig->driver = must(driver_new(configured, &rig->link, configured->busy_timeout));
	driver_configure(rig->driver, &(struct driver_setup){ .vcom_millivolts = RIG_VCOM });
	return rig;
}

struct rig *rig_new(const struct panel_model *model, enum sim_planes planes)
{
	return rig_new_mismatched(model, model, planes);
}

void rig_use_board(struct rig *rig, const char *board, bool timed)
{
	if (wiring_from_board(&rig->wiring, rig->model->board, board, &rig->error) < 0)
		abort();
	rig->wiring.timed = timed;
	driver_configure(rig->driver, &(struct driver_setup){ .wiring = &rig->wiring,
	                                                      .vcom_millivolts = RIG_VCOM });
}

void rig_free(struct rig *rig)
{
	driver_free(rig->driver);
	link_free(rig->inner);
	sim_free(rig->sim);
	frame_unref(rig->shown);
	free(rig);
}

void rig_clear_log(struct rig *rig)
{
	rig->log[0] = '\0';
	rig->bytes = 0;
	rig->calls = 0;
}

int rig_show(struct rig *rig, enum mode mode, const struct frame *next)
{
	CLEANUP(frame_unrefp) struct frame *copy = must(frame_copy(next));
	struct refresh refresh = { mode, rig->shown, copy, rig->celsius };
	int r = driver_refresh(rig->driver, &refresh, &rig->drove, &rig->error);

	if (r == 0 || rig->drove) {
		frame_unref(rig->shown);
		rig->shown = r == 0 ? TAKE(copy) : NULL;
	}
	return r;
}

size_t rig_wrong_pixels(const struct rig *rig, const struct frame *expected)
{
	CLEANUP(frame_unrefp) struct frame *glass = must(sim_glass(rig->sim));

	return frame_equal(glass, expected) ? 0 : frame_count_changes(glass, expected);
}

unsigned random_below(uint32_t *seed, unsigned limit)
{
	*seed ^= *seed << 13;
	*seed ^= *seed >> 17;
	*seed ^= *seed << 5;
	return (unsigned)((uint64_t)*seed * limit >> 32);
}

void scribble(struct frame *frame, struct rect area, unsigned inks, uint32_t *seed)
{
	uint32_t state = *seed;

	for (size_t y = area.y; y < area.y + area.height; y++)
		for (size_t x = area.x; x < area.x + area.width; x++)
			frame->inks[y * frame->width + x] = (uint8_t)random_below(&state, inks);
	*seed = state;
}

struct frame *random_frame(const struct panel_model *model, uint32_t *seed)
{
	struct frame *frame = must(frame_new(model->width, model->height, INK_WHITE));

	scribble(frame, (struct rect){ 0, 0, model->width, model->height }, model->palette->count,
	         seed);
	return frame;
}
