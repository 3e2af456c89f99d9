/* SPDX-License-Identifier: MIT */
/* Finds the waiting messages that need not be sent. */
#include "mqtt/bus/merge.h"

#include <string.h>

bool merge_same_display(const struct message *a, const struct message *b)
{
	return strcmp(a->address.display, b->address.display) == 0;
}

bool merge_covers(const struct message *later, const struct message *earlier)
{
	return merge_same_display(later, earlier) &&
	       request_covers(&later->request, &earlier->request);
}

bool merge_is_covered(const struct message *message)
{
	for (const struct message *later = message->next; later; later = later->next) {
		if (merge_covers(later, message))
			return true;
		/* A message with merge=false is never held back, and must not overtake this one. */
		if (later->request.no_merge && merge_same_display(later, message))
			break;
	}
	return false;
}

struct message *merge_replacement(struct message *message)
{
	for (struct message *later = message->next; later; later = later->next) {
		if (!merge_same_display(later, message))
			continue;
		if (later->stage != MESSAGE_WAITING || later->request.no_merge ||
		    later->request.method > METHOD_REMOVE)
			break;
		if (!merge_covers(later, message))
			continue;
		if (!request_draws_layer(&message->request) ||
		    !request_draws_layer(&later->request))
			break;
		message = later;
	}
	return message;
}

void merge_inherit_z(const struct message *list, struct message *message)
{
	json_t *options = message->request.options;

	if (!request_draws_layer(&message->request) || json_object_get(options, "z"))
		return;
	for (const struct message *m = list; m && m != message; m = m->next) {
		json_t *z = json_object_get(m->request.options, "z");

		if (m->stage != MESSAGE_WAITING || !merge_covers(message, m))
			continue;
		if (m->request.method == METHOD_REMOVE)
			json_object_set_new(options, "z", json_string("0"));
		else if (z)
			json_object_set(options, "z", z);
	}
}
