/* SPDX-License-Identifier: MIT */
/*
 * Recordings of what other drivers put on the wire, one step a line; "#" starts a comment.
 *
 *   reset                  a pulse on RES#
 *   cmd 24 ff00...         a command, then its data in hex
 *   wait                   the driver waits for BUSY
 *   expect b.png partial   the last refresh was of this kind, and the glass shows this picture
 *                          in some rotation, never mirrored
 */
#pragma once

#include "common/frame.h"
#include "panel/model.h"

enum trace_kind {
	TRACE_RESET,
	TRACE_COMMAND,
	TRACE_WAIT,
	TRACE_EXPECT,
};

struct trace_step {
	enum trace_kind kind;
	unsigned line;
	uint8_t command;
	uint8_t *data;
	size_t size;
	struct frame *picture;
	enum mode mode;
};

struct trace {
	const struct panel_model *model;
	char *name; /* PANEL/SOURCE */
	struct trace_step *steps;
	size_t count;
};

/* `path` is DIR/PANEL/SOURCE.trace, with its pictures beside it. */
int trace_load(const char *path, struct trace **trace, struct error *error);
void trace_free(struct trace *trace);
DEFINE_CLEANUP(struct trace *, trace_free)

/* Feeds a trace to the simulator, and checks each picture and kind of refresh. */
int trace_replay(const struct trace *trace, struct error *error);

/* Has our driver draw the trace's pictures, and checks that it sends the same settings and planes.
 */
int trace_compare(const struct trace *trace, struct error *error);
