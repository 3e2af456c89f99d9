/* SPDX-License-Identifier: MIT */
/* Ranks candidates for a mistyped word by edit distance. */
#include "common/suggest.h"

#include <ctype.h>
#include <string.h>

#include "common/macros.h"

#define COMPARED_LENGTH 48

static int fold(char c)
{
	return c == '_' ? '-' : tolower((unsigned char)c);
}

/* Insertions, deletions, changes and swaps of neighbours each cost one. */
static unsigned edit_distance(const char *a, const char *b)
{
	const unsigned rows = (unsigned)strnlen(a, COMPARED_LENGTH);
	const unsigned columns = (unsigned)strnlen(b, COMPARED_LENGTH);
	unsigned cost[COMPARED_LENGTH + 1][COMPARED_LENGTH + 1] = { 0 };

	for (unsigned i = 0; i <= rows; i++) {
		for (unsigned j = 0; j <= columns; j++) {
			unsigned best = i + j;

			if (i > 0 && j > 0) {
				best = MIN_OF(cost[i - 1][j], cost[i][j - 1]) + 1;
				best = MIN_OF(best, cost[i - 1][j - 1] +
				                            (fold(a[i - 1]) != fold(b[j - 1])));
			}
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
			    fold(a[i - 2]) == fold(b[j - 1]))
				best = MIN_OF(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
	const unsigned distance = edit_distance(suggestion->typed, candidate);

	if (!suggestion->best || distance < suggestion->distance) {
		suggestion->best = candidate;
		suggestion->distance = distance;
	}
}

const char *suggestion_likely(const struct suggestion *suggestion)
{
	const size_t allowed = MAX_OF(1, strnlen(suggestion->typed, COMPARED_LENGTH) * 2 / 5);

	return suggestion->distance <= allowed ? suggestion->best : NULL;
}
