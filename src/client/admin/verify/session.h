/* SPDX-License-Identifier: MIT */
/* One run of `epdctl verify`: the display, the cards drawn on it, and what has been found. */
#pragma once

#include "client/bus/display-info.h"
#include "config/config.h"
#include "config/edit.h"

#define REPORT_LINES_MAX 32

/* A line of the report. */
struct report_line {
	const char *name;
	const char *verdict;
	uint64_t busy, expected_busy; /* 0 if unknown */
};

struct session {
	struct remote *remote;
	struct display_info info; /* as it was at the start */
	const char *config_path;
	struct config *config;
	/* From the config, or the panel's defaults if the config does not describe this display. */
	const struct display_config *display;
	bool configured;
	uint64_t timeout;

	unsigned modes;               /* those that the display has, less those that proved wrong */
	bool negative;                /* the last test card was white on black */
	bool revisions_asked;         /* the owner has turned down all other glass of this name */
	bool covered;                 /* our layer may be in the scene */
	bool imperfect;               /* something was wrong, or could not be checked */
	uint64_t busy, expected_busy; /* of the last card, until a line takes them */
	struct report_line lines[REPORT_LINES_MAX];
	size_t line_count;
	struct config_changes remedies;
};

/* Start with a zeroed session, and finish it whether or not this succeeds. */
int session_open(struct session *session, const struct invocation *invocation, struct error *error);
void session_finish(struct session *session);

/*
 * Shows a card above the scene, and returns the enum mode that the daemon used. If that is not the
 * one asked for, it tells the user why.
 */
int session_show(struct session *session, const struct frame *card, enum mode mode,
                 struct error *error);
int session_sleep(struct session *session, struct error *error);

/* Takes the cards away. Without `wait`, the daemon draws the scene when it can. */
int session_restore(struct session *session, bool wait, struct error *error);

/* Adds a line to the report. */
void session_note(struct session *session, const char *name, const char *verdict);

/* Asks a question whose right answer is yes, and notes the answer. Returns 1 for yes. */
int session_check(struct session *session, const char *name, const char *question,
                  struct error *error);
