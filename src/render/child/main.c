/* SPDX-License-Identifier: MIT */
/* epdd-render: renders one order for the daemon, confined. common/content.h has the protocol. */
#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>

#include "common/file.h"
#include "render/child/allocation.h"
#include "render/child/confine.h"
#include "render/render.h"

#define DEFAULT_MEMORY_BYTES (1024 * MIB)
#define DEFAULT_CPU_SECONDS 15

/* Written while there is still memory to write it with. */
static struct render_answer out_of_memory;

static void answer_out_of_memory(void)
{
	static atomic_flag answered = ATOMIC_FLAG_INIT;

	/* Several threads may fail at once. */
	while (atomic_flag_test_and_set(&answered))
		sleep(1);
	_exit(file_write_fd(STDOUT_FILENO, &out_of_memory, sizeof(out_of_memory)) < 0);
}

static int confine(const struct render_order *order, struct error *error)
{
	const uint64_t memory = order->memory_limit ? order->memory_limit : DEFAULT_MEMORY_BYTES;
	const unsigned seconds = order->cpu_seconds ? order->cpu_seconds : DEFAULT_CPU_SECONDS;
	int r;

	out_of_memory.status = error_set(
		&out_of_memory.error, EFBIG,
		"out of memory: rendering may use %" PRIu64
		" MiB on this machine; scale the picture down, or save it as a PNG or a JPEG that is not progressive",
		memory / MIB);
	allocation_on_failure(answer_out_of_memory);
	r = confine_resources(memory, seconds, error);
	return r < 0 ? r : confine_privileges(error);
}

static int read_order(struct render_order *order, struct error *error)
{
	size_t size = 0;
	ssize_t count = 1;

	while (size < sizeof(*order) && count > 0) {
		count = read(STDIN_FILENO, (char *)order + size, sizeof(*order) - size);
		size += count > 0 ? (size_t)count : 0;
	}
	if (size < sizeof(*order) || order->magic != RENDER_MAGIC ||
	    order->order_size != sizeof(*order))
		return error_set(error, EPROTO,
		                 "epdd and epdd-render are from different versions; restart epdd");
	order->palette[sizeof(order->palette) - 1] = '\0';
	return 0;
}

static int serve(struct frame **frame, struct error *warning, struct error *error)
{
	static struct render_order order;
	struct render_request request;
	int r;

	r = read_order(&order, error);
	if (r == 0)
		r = confine(&order, error);
	if (r < 0)
		return r;

	request = (struct render_request){
		.kind = order.kind,
		.width = order.width,
		.height = order.height,
		.palette = palette_find(order.palette),
		.options = &order.options,
		.warning = warning,
	};
	if (!request.palette)
		return error_set(error, EPROTO, "epdd-render has no palette \"%s\"; restart epdd",
		                 order.palette);
	return render_fd(&request, STDIN_FILENO, frame, error);
}

int main(int argc, char **argv)
{
	CLEANUP(frame_unrefp) struct frame *frame = NULL;
	struct render_answer answer = { 0 };

	if (argc > 1 || isatty(STDIN_FILENO)) {
		fprintf(stderr, "%s works for epdd. To render by hand, use epdctl with --output.\n",
		        argv[0]);
		return EXIT_FAILURE;
	}

	answer.status = serve(&frame, &answer.warning, &answer.error);
	if (answer.status == -ENOMEM && out_of_memory.status)
		answer = out_of_memory;
	if (file_write_fd(STDOUT_FILENO, &answer, sizeof(answer)) < 0 ||
	    (frame && file_write_fd(STDOUT_FILENO, frame->inks, frame_size(frame)) < 0))
		return EXIT_FAILURE;
	return EXIT_SUCCESS;
}
