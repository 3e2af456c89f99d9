/* SPDX-License-Identifier: MIT */
/* epdd-render: renders one order for the daemon, within limits. common/content.h has the protocol.
 */
#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <sys/resource.h>

#include "common/file.h"
#include "render/render.h"

#define MEMORY_MAX_BYTES (1024 * MIB)
#define CPU_MAX_SECONDS 15

/* AddressSanitizer reserves terabytes of address space. gcc and clang announce it differently. */
#if defined(__SANITIZE_ADDRESS__)
#define LIMIT_MEMORY false
#elif defined(__has_feature)
#define LIMIT_MEMORY (!__has_feature(address_sanitizer))
#else
#define LIMIT_MEMORY true
#endif

/* A lower limit from the parent stays. */
static int lower_limit(int resource, rlim_t most)
{
	struct rlimit limit;

	if (getrlimit((unsigned)resource, &limit) < 0)
		return -errno;
	limit.rlim_cur = limit.rlim_max = MIN_OF(limit.rlim_cur, most);
	return setrlimit((unsigned)resource, &limit) < 0 ? -errno : 0;
}

static int confine(struct error *error)
{
	int r = lower_limit(RLIMIT_CORE, 0);

	if (r == 0)
		r = lower_limit(RLIMIT_CPU, CPU_MAX_SECONDS);
	if (r == 0 && LIMIT_MEMORY) {
		/* Each library thread would reserve 64 MiB of the limit for an arena of its own. */
		mallopt(M_ARENA_MAX, 1);
		r = lower_limit(RLIMIT_AS, MEMORY_MAX_BYTES);
	}
	return r < 0 ? error_set(error, -r, "epdd-render cannot limit itself: %s", strerror(-r))
	             : 0;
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

	r = confine(error);
	if (r < 0)
		return r;
	r = read_order(&order, error);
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
	if (file_write_fd(STDOUT_FILENO, &answer, sizeof(answer)) < 0 ||
	    (frame && file_write_fd(STDOUT_FILENO, frame->inks, frame_size(frame)) < 0))
		return EXIT_FAILURE;
	return EXIT_SUCCESS;
}
