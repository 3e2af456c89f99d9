/* SPDX-License-Identifier: MIT */
/* Turns a topic and a payload into a message, and works out how old it is. */
#include "mqtt/payload/message.h"

#include <errno.h>
#include <string.h>

#include "common/text.h"
#include "mqtt/payload/command.h"

/*
 * A "time" up to this far ahead is ordinary drift between two clocks, and counts as now. One that
 * is further ahead shows that a clock was never set, and says nothing about the age.
 */
#define CLOCK_DRIFT_MAX (5 * MINUTE)

static void *duplicate(const void *data, size_t size)
{
	void *copy = malloc(size);

	return copy ? memcpy(copy, data, size) : NULL;
}

static int parse_payload(struct request *request, enum leaf leaf, const uint8_t *payload,
                         size_t size, struct error *error)
{
	CLEANUP(freep) char *text = NULL;
	int r;

	if (size == 0)
		return error_set(
			error, EINVAL,
			"the payload is empty; to blank a display, send the command \"clear\"");
	if (size > PAYLOAD_MAX_BYTES)
		return error_set(
			error, EFBIG,
			"the payload has %zu bytes, over the limit of %zu MiB; send a smaller one",
			size, PAYLOAD_MAX_BYTES / MIB);
	if (leaf == LEAF_IMAGE) {
		request->method = METHOD_IMAGE;
		request->content = duplicate(payload, size);
		request->size = size;
		return request->content ? 0 : error_no_memory(error);
	}

	r = text_decode(payload, size, NULL, &text, error);
	if (r < 0)
		return r;
	if (leaf == LEAF_COMMAND)
		return command_parse(request, text, error);

	/* Editors and echo end a file with a line break, which would spoil a URL in a QR code. */
	request->size = strlen(text);
	while (request->size > 0 && text[request->size - 1] == '\n')
		text[--request->size] = '\0';
	request->method = leaf == LEAF_QR ? METHOD_QR : METHOD_TEXT;
	request->content = TAKE(text);
	return 0;
}

struct message *message_new(const char *topic, const void *payload, size_t size)
{
	CLEANUP(message_freep) struct message *message = calloc(1, sizeof(*message));

	if (!message)
		return NULL;
	if (snprintf(message->topic, TOPIC_SIZE, "%s", topic) >= TOPIC_SIZE)
		text_make_printable(message->topic);
	digest_compute(message->digest, payload, size);

	message->refused = topic_parse(topic, &message->address, &message->error) < 0 ||
	                   parse_payload(&message->request, message->address.leaf, payload, size,
	                                 &message->error) < 0;
	if (message->refused)
		return TAKE(message);
	message->payload = duplicate(payload, size);
	message->size = size;
	return message->payload ? TAKE(message) : NULL;
}

void message_free(struct message *message)
{
	sd_bus_slot_unref(message->call);
	request_finish(&message->request);
	free(message->daemon);
	free(message->payload);
	free(message);
}

void message_set_times(struct message *message, const struct age_clues *clues)
{
	const struct request *request = &message->request;
	uint64_t lifetime = request->delay + request->expire;

	if (request->time && request->time <= clues->wall_clock + CLOCK_DRIFT_MAX) {
		uint64_t age = clues->wall_clock - MIN_OF(request->time, clues->wall_clock);

		message->appears = age < request->delay ? clues->now + request->delay - age : 0;
		message->deadline = age < lifetime ? clues->now + lifetime - age : 0;
		return;
	}
	message->appears = request->delay ? clues->now + request->delay : 0;
	message->deadline = clues->not_before ? clues->not_before + lifetime : 0;
	if (clues->message_expiry && clues->message_expiry <= lifetime)
		message->deadline = MAX_OF(message->deadline, clues->now + clues->message_expiry);
}
