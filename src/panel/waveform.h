/* SPDX-License-Identifier: MIT */
/* Fast and partial waveforms for the UC8151, whose own memory holds only the slow full one. */
#pragma once

#include "panel/wire.h"

/* `mode` is MODE_FAST or MODE_PARTIAL. The timing assumes 100 frames a second (30 3A). */
int waveform_upload(struct wire *wire, enum mode mode, struct error *error);
