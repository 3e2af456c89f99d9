/* SPDX-License-Identifier: MIT */
/* Parses and formats topics. */
#include "mqtt/broker/topic.h"

#include <errno.h>
#include <string.h>

#include "common/bus-names.h"

static const char *const leaf_names[] = {
	[LEAF_TEXT] = "text",       [LEAF_IMAGE] = "image",   [LEAF_QR] = "qr",
	[LEAF_COMMAND] = "command", [LEAF_STATUS] = "status", [LEAF_RESULT] = "result",
	[LEAF_GLASS] = "glass",
};

static bool take_name(char **rest, char name[NAME_MAX_LENGTH + 1])
{
	const char *level = strsep(rest, "/");
	struct error ignored;

	return level && parse_name(level, name, &ignored) >= 0;
}

static bool read_levels(char *rest, struct address *address)
{
	char root[NAME_MAX_LENGTH + 1];

	if (!take_name(&rest, root) || strcmp(root, TOPIC_ROOT) != 0 ||
	    !take_name(&rest, address->owner))
		return false;
	address->group = strcmp(address->owner, TOPIC_GROUP) == 0;
	if (address->group && !take_name(&rest, address->owner))
		return false;
	if (!rest || (strchr(rest, '/') && !take_name(&rest, address->display)))
		return false;

	for (size_t i = 0; i < ARRAY_SIZE(leaf_names); i++) {
		if (strcmp(rest, leaf_names[i]) == 0) {
			address->leaf = (enum leaf)i;
			return true;
		}
	}
	return false;
}

int topic_parse(const char *topic, struct address *address, struct error *error)
{
	char levels[TOPIC_SIZE];

	*address = (struct address){ .display = BUS_FIRST_DISPLAY };
	snprintf(levels, sizeof(levels), "%s", topic);
	if (read_levels(levels, address))
		return 0;
	return error_set(
		error, EINVAL,
		"unknown topic; after the box or the group comes DISPLAY/text, DISPLAY/image, DISPLAY/qr or DISPLAY/command");
}

char *topic_format(char topic[TOPIC_SIZE], const char *box, const char *display, enum leaf leaf)
{
	snprintf(topic, TOPIC_SIZE, TOPIC_ROOT "/%s/%s%s%s", box, display ? display : "",
	         display ? "/" : "", leaf_names[leaf]);
	return topic;
}

char *topic_filter(char topic[TOPIC_SIZE], bool group, const char *owner)
{
	snprintf(topic, TOPIC_SIZE, TOPIC_ROOT "/%s%s/#", group ? TOPIC_GROUP "/" : "", owner);
	return topic;
}
