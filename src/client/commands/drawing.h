/* SPDX-License-Identifier: MIT */
/* The steps that every drawing command takes. It renders here, and sends only pixels. */
#pragma once

#include "client/commands/report.h"
#include "common/content.h"

struct drawing {
	const struct invocation *invocation;
	struct remote *remote;             /* NULL with --panel */
	char display[NAME_MAX_LENGTH + 1]; /* empty for a preview */
	char panel[NAME_MAX_LENGTH + 1];
	const struct palette *palette;
	struct rect area;
	struct frame *frame; /* NULL until it is rendered */
	struct job job;
	struct report report;
};

/*
 * Finds the size and inks, from the daemon or from --panel. Start with a zeroed `drawing`, and
 * finish it whether or not this succeeds.
 */
int drawing_start(struct drawing *drawing, const struct invocation *invocation,
                  struct error *error);
void drawing_finish(struct drawing *drawing);

int drawing_render_text(struct drawing *drawing, enum content_kind kind, const char *text,
                        struct error *error);

/* `path` is the file that `fd` reads, beside which an SVG's links are looked up, or NULL. */
int drawing_render_picture(struct drawing *drawing, int fd, const char *path, struct error *error);

/* Sends the frame to the daemon, or writes the preview. */
int drawing_send(struct drawing *drawing, struct error *error);

/* Waits for what drawing_send() sent, and prints the result. */
int drawing_report(const struct drawing *drawing, struct error *error);
