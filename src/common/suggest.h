/* SPDX-License-Identifier: MIT */
/* Finds the word that a person most likely meant. */
#pragma once

struct suggestion {
	const char *typed;
	const char *best; /* NULL until a candidate is offered */
	unsigned distance;
};

/* Start with `struct suggestion s = { .typed = word }` and offer each right word. */
void suggestion_offer(struct suggestion *suggestion, const char *candidate);

/* The best candidate if it is near enough to be a slip, else NULL. */
const char *suggestion_likely(const struct suggestion *suggestion);
