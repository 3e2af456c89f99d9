/* SPDX-License-Identifier: MIT */
/*
 * Recordings of what other drivers put on the wire: DIR/PANEL/SOURCE.trace or .trace.gz, with their
 * pictures beside them. One step a line; "#" starts a comment.
 *
 *   reset                  a pulse on RES#
 *   cmd 24 ff00...         a command, then its data in hex
 *   read 01                the driver clocks in a byte
 *   select 0               or 1, or both: the chips that hear what follows
 *   wait                   the driver waits for BUSY
 *   pause 100              it sleeps for this many milliseconds
 *   expect b.png partial   the last refresh was of this kind (or grey), and left this picture
 */
#pragma once

#include "common/frame.h"
#include "panel/model.h"

enum trace_kind {
	TRACE_RESET,
	TRACE_COMMAND,
	TRACE_WAIT,
	TRACE_EXPECT,
	TRACE_PAUSE,
	TRACE_SELECT,
	TRACE_READ,
};

struct trace_step {
	enum trace_kind kind;
	unsigned line;
	uint8_t command;
	uint8_t *data;
	size_t size;
	uint64_t duration;
	unsigned chips;
	struct frame *picture; /* landscape */
	enum mode mode;        /* or MODE_GREY */
};

struct trace {
	const struct panel_model *model; /* with its greys, if it has any */
	bool landscape; /* the pictures are as the viewer sees them, so orientation is checked too
	                 */
	struct trace_step *steps;
	size_t count;
};

/* What differences/ says of one recording: see differences/README. Arrays are by waveform. */
struct listing {
	char panel[80]; /* empty where the folder's name is the panel's */
	bool skipped;
	bool any_rotation;
	unsigned unwritten; /* 0, or a column of the pictures, counted from 1 */
	char commands[WAVEFORM_COUNT][3 * 256 + 1];
	bool left_out[WAVEFORM_COUNT], unreplayed[WAVEFORM_COUNT];
	enum mode counts_as[WAVEFORM_COUNT]; /* or MODE_AUTO */
};

/* `name` is PANEL/SOURCE.trace[.gz]. */
int listing_read(const char *name, struct listing *listing, struct error *error);

int waveform_by_name(const char *name, struct error *error);

/* A PNG in the palette's pure colours. The caller releases *picture, after a failure too. */
int trace_load_picture(const char *path, const struct palette *palette, struct frame **picture,
                       struct error *error);

int trace_load(const char *path, const struct panel_model *model, struct trace **trace,
               struct error *error);
void trace_free(struct trace *trace);
DEFINE_CLEANUP(struct trace *, trace_free)

/* Feeds a trace to the simulator, and checks each picture and kind of refresh. */
int trace_replay(const struct trace *trace, const struct listing *listing, struct error *error);

/*
 * Has our driver draw the trace's pictures, and checks that it sends the same settings and planes.
 * With `verbose` it prints each difference.
 */
int trace_compare(const struct trace *trace, const struct listing *listing, bool verbose,
                  struct error *error);
