/* SPDX-License-Identifier: MIT */
/* `epdctl screenshot`. */
#include "client/bus/display-info.h"
#include "client/commands/commands.h"
#include "client/commands/output.h"

int run_screenshot(const struct invocation *invocation, struct error *error)
{
	CLEANUP(remote_freep) struct remote *remote = NULL;
	CLEANUP(display_info_finish) struct display_info info = { 0 };
	CLEANUP(frame_unrefp) struct frame *frame = NULL;

	int r = remote_open(invocation, &remote, error);
	if (r >= 0)
		r = display_info_get(remote, &info, error);
	if (r >= 0)
		r = remote_snapshot(remote, &frame, error);
	if (r < 0)
		return r;
	return output_frame(invocation, frame, info.palette, invocation->operands[0], error);
}
