/* SPDX-License-Identifier: MIT */
#include "mqtt/message.h"

#include <string.h>

#include "common/text.h"

/* A "time" further ahead than this shows that one of the two clocks is wrong. */
#define CLOCK_SLACK (2 * SECOND)

struct message *message_new(const char *topic, const void *payload, size_t size)
{
	size_t kept = size <= PAYLOAD_MAX_BYTES ? size : 0;
	struct message *message = calloc(1, sizeof(*message) + kept);

	if (!message)
		return NULL;
	if (snprintf(message->topic, TOPIC_SIZE, "%s", topic) >= TOPIC_SIZE)
		text_make_printable(message->topic);
	digest_compute(message->digest, payload, size);

	message->refused = topic_parse(topic, &message->address, &message->error) < 0 ||
	                   request_parse(&message->request, message->address.leaf, payload, size,
	                                 &message->error) < 0;
	if (!message->refused) {
		memcpy(message->payload, payload, kept);
		message->size = kept;
	}
	return message;
}

void message_free(struct message *message)
{
	sd_bus_slot_unref(message->call);
	request_finish(&message->request);
	free(message);
}

void message_set_deadline(struct message *message, const struct age_clues *clues)
{
	uint64_t expire = message->request.expire, time = message->request.time;

	if (time && time <= clues->wall_clock + CLOCK_SLACK) {
		uint64_t age = clues->wall_clock - MIN_OF(time, clues->wall_clock);

		message->deadline = age < expire ? clues->now + expire - age : 0;
		return;
	}
	message->deadline = clues->not_before ? clues->not_before + expire : 0;
	if (clues->lease && clues->lease <= expire)
		message->deadline = MAX_OF(message->deadline, clues->now + clues->lease);
}
