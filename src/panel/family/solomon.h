/* SPDX-License-Identifier: MIT */
/* What sets Solomon controllers apart from each other, for their family and its simulator. */
#pragma once

/* Bits of chip->traits. */
enum {
	SOLOMON_SKIPS_SOURCES = 1 << 0, /* 21 can leave out the first eight */
	SOLOMON_RED_WAVEFORM = 1 << 1,  /* a 1 in the second plane may select one, on any glass */
};
