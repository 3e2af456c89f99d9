/* SPDX-License-Identifier: MIT */
/* A link to the simulator. Its clock moves only in waits, so a slow host changes no outcome. */
#include "panel/sim/link-sim.h"

#include <errno.h>
#include <string.h>
#include <time.h>

#include "common/frame-png.h"
#include "common/log.h"

#define SPIDEV_BUFFER_SIZE (4 * KIB)

struct link_sim {
	struct link link;
	struct sim *sim;
	bool real_time;
	char *glass_path;
	unsigned reports, refreshes; /* those already passed on */
};

static void save_glass(const struct link_sim *self)
{
	CLEANUP(frame_unrefp) struct frame *glass = sim_glass(self->sim);
	struct error error;
	int r = glass ? frame_png_save(glass, sim_model(self->sim)->palette, self->glass_path,
	                               &error)
	              : error_no_memory(&error);

	if (r < 0)
		log_warning("cannot save the simulated glass: %s", error.message);
}

static struct sim_status publish(struct link_sim *self)
{
	struct sim_status status = sim_status(self->sim);

	if (status.reports != self->reports)
		log_warning("simulator: %s", status.last_report.message);
	if (status.refreshes != self->refreshes && self->glass_path)
		save_glass(self);
	self->reports = status.reports;
	self->refreshes = status.refreshes;
	return status;
}

static void sim_link_pause(struct link *link, uint64_t duration)
{
	struct link_sim *self = (struct link_sim *)link;
	struct timespec left = { (time_t)(duration / SECOND), (long)(duration % SECOND * 1000) };

	while (self->real_time && nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
	sim_advance(self->sim, sim_status(self->sim).now + duration);
	publish(self);
}

static int sim_link_send(struct link *link, uint8_t command, const uint8_t *data, size_t size,
                         struct error *error)
{
	struct link_sim *self = (struct link_sim *)link;

	(void)error;
	sim_write(self->sim, false, &command, 1);
	publish(self);
	sim_write(self->sim, true, data, size);
	publish(self);
	return 0;
}

static int sim_link_query(struct link *link, uint8_t command, uint8_t *reply, size_t size,
                          struct error *error)
{
	struct link_sim *self = (struct link_sim *)link;

	sim_link_send(link, command, NULL, 0, error);
	sim_read(self->sim, reply, size);
	publish(self);
	return 0;
}

static int sim_link_transfer(struct link *link, const struct link_transfer *transfer,
                             struct error *error)
{
	struct link_sim *self = (struct link_sim *)link;

	(void)error;
	sim_transfer(self->sim, transfer->out, transfer->in, transfer->size);
	publish(self);
	return 0;
}

static void sim_link_select(struct link *link, enum link_chips chips)
{
	sim_select(((struct link_sim *)link)->sim, chips);
}

static uint64_t sim_link_now(struct link *link)
{
	return sim_status(((struct link_sim *)link)->sim).now;
}

static int sim_link_set_reset(struct link *link, bool high, struct error *error)
{
	struct link_sim *self = (struct link_sim *)link;

	(void)error;
	sim_set_reset(self->sim, high);
	publish(self);
	return 0;
}

static int sim_link_set_power(struct link *link, bool on, struct error *error)
{
	struct link_sim *self = (struct link_sim *)link;

	(void)error;
	sim_set_power(self->sim, on);
	publish(self);
	return 0;
}

static int sim_link_await_level(struct link *link, bool level, uint64_t timeout,
                                struct error *error)
{
	struct link_sim *self = (struct link_sim *)link;

	(void)error;
	for (;;) {
		struct sim_status status = sim_status(self->sim);
		uint64_t step = MIN_OF(timeout, status.busy_until - status.now);

		if (status.busy_level == level)
			return 0;
		if (step == 0)
			return -ETIMEDOUT;
		sim_link_pause(link, step);
		timeout -= step;
	}
}

static void sim_link_free(struct link *link)
{
	free(((struct link_sim *)link)->glass_path);
	free(link);
}

static const struct link_ops sim_link_ops = {
	.send = sim_link_send,
	.query = sim_link_query,
	.transfer = sim_link_transfer,
	.select = sim_link_select,
	.now = sim_link_now,
	.set_reset = sim_link_set_reset,
	.set_power = sim_link_set_power,
	.await_level = sim_link_await_level,
	.pause = sim_link_pause,
	.free = sim_link_free,
};

int link_sim_open(struct link **link, struct sim *sim, const struct link_sim_setup *setup,
                  struct error *error)
{
	CLEANUP(freep) char *glass_path = setup->glass_path ? strdup(setup->glass_path) : NULL;
	struct sim_status status = sim_status(sim);
	struct link_sim *self;

	if (setup->glass_path && !glass_path)
		return error_no_memory(error);
	self = malloc(sizeof(*self));
	if (!self)
		return error_no_memory(error);
	*self = (struct link_sim){
		.link.ops = &sim_link_ops,
		.link.transfer_max = SPIDEV_BUFFER_SIZE,
		.sim = sim,
		.real_time = setup->real_time,
		.glass_path = TAKE(glass_path),
		.reports = status.reports,
		.refreshes = status.refreshes,
	};
	sim_set_power(sim, true);
	sim_set_reset(sim, true);
	*link = &self->link;
	return 0;
}
