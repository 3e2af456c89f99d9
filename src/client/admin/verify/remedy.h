/* SPDX-License-Identifier: MIT */
/* What to change in the config when the owner answers no. */
#pragma once

#include "client/admin/verify/session.h"

/* The card appears mirrored or not, and then turned clockwise by `degrees`. */
void remedy_orientation(struct session *session, unsigned degrees, bool mirrored);

void remedy_mode_off(struct session *session, enum mode mode);

/* False if the clock is so slow already that it cannot be the cause. */
bool remedy_slower_spi(struct session *session);

/*
 * Asks whether the glass is another one of the same name. Returns 1 if the owner says so. A panel
 * that `has_drawn` a card has a controller of the right family.
 */
int remedy_other_revision(struct session *session, bool has_drawn, struct error *error);

/* Shows the remedies, and writes them if the owner agrees. Returns 1 if it wrote. */
int remedies_offer(const struct session *session, struct error *error);
