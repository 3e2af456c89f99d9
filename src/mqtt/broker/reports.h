/* SPDX-License-Identifier: MIT */
/* What the box publishes: results, statuses, pictures of the glass and discovery. */
#pragma once

#include "mqtt/broker/broker.h"
#include "mqtt/bus/displays.h"
#include "mqtt/state/ledger.h"

/* Fill in the first four members, then call reports_init(). */
struct reports {
	const struct settings *settings;
	struct broker *broker;
	struct displays *displays;
	struct ledger *ledger;

	/* What the broker has been sent. */
	json_t *statuses; /* by display */
	const char *box_status;
	bool announced;
};

int reports_init(struct reports *reports);
void reports_finish(struct reports *reports);

/* Publishes what differs from the last time, if the broker is connected. */
void reports_update(struct reports *reports);

/* Makes the next update publish everything, for a broker that may have lost it. */
void reports_reset(struct reports *reports);

/* Sets a display's "last_message" to now. */
void reports_note_message(struct reports *reports, const char *name);

void reports_publish_glass(struct reports *reports, const char *name);
void reports_publish_result(struct reports *reports, const char *name, const json_t *result);
