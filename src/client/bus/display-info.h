/* SPDX-License-Identifier: MIT */
/* A display's properties, as one call fetches them. */
#pragma once

#include "client/bus/remote.h"

struct layer_info {
	const char *name;
	int32_t z;
	struct rect area;
	uint64_t appears, expires;
};

struct layer_list {
	size_t count;
	struct layer_info *layers;
};

/* Times are microseconds since 1970, or 0. Strings point into `reply`. */
struct display_info {
	sd_bus_message *reply;
	const char *name, *panel, *state, *fault, *warning;
	int simulated;
	uint32_t width, height, queue_length, since_full;
	uint64_t last_refresh, next_refresh;
	uint64_t full_refreshes, fast_refreshes, partial_refreshes, failed_refreshes;
	uint32_t burst;                   /* 0 from a daemon that does not say */
	uint64_t min_interval, last_busy; /* microseconds */
	const struct palette *palette;
	unsigned modes;                   /* MODE_BIT()s */
	struct layer_list shown, pending; /* a pending layer waits for its delay to end */
};

/* Start with a zeroed `info`, and finish it whether or not this succeeds. */
int display_info_get(const struct remote *remote, struct display_info *info, struct error *error);
void display_info_finish(struct display_info *info);

/* The state in a few words, such as "resting, next refresh in 2 min 30 s". Returns `buffer`. */
const char *display_info_activity(const struct display_info *info, char buffer[96]);

/* The rules of the rest, such as "burst = 5, min-interval = 3 min". Returns `buffer`. */
const char *display_info_rest(const struct display_info *info, char buffer[96]);

/* How far off a time is, either way, to the second. Returns `buffer`. */
const char *format_time_distance(char buffer[32], uint64_t time);

struct display_list {
	size_t count;
	struct display_info *displays;
};

/* The display that `remote` names, or else all of them, by name. */
int display_list_get(const struct remote *remote, struct display_list **list, struct error *error);
void display_list_free(struct display_list *list);
DEFINE_CLEANUP(struct display_list *, display_list_free)
