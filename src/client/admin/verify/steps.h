/* SPDX-License-Identifier: MIT */
/* The cards and questions of `epdctl verify`. */
#pragma once

#include "client/admin/verify/session.h"

/* Goes through them all, or up to an answer that makes the rest pointless. */
int steps_run(struct session *session, struct error *error);

/* How many refreshes that takes, the one that restores the scene included. */
unsigned steps_count_refreshes(const struct session *session);
