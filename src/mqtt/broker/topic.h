/* SPDX-License-Identifier: MIT */
/* The topics in epdd-mqtt(8). */
#pragma once

#include "common/parse.h"

#define TOPIC_ROOT "epdd"
#define TOPIC_GROUP "group"
#define TOPIC_SIZE 384

/* The last will, on the box's status topic. */
#define BOX_OFFLINE "offline"

enum leaf {
	LEAF_TEXT,
	LEAF_IMAGE,
	LEAF_QR,
	LEAF_COMMAND,
	/* The bridge publishes the rest. */
	LEAF_STATUS,
	LEAF_RESULT,
	LEAF_GLASS,
};

/* epdd/BOX[/DISPLAY]/LEAF or epdd/group/NAME[/DISPLAY]/LEAF */
struct address {
	bool group;
	char owner[NAME_MAX_LENGTH + 1]; /* the box or the group */
	char display[NAME_MAX_LENGTH + 1];
	enum leaf leaf;
};

/* On failure `address` holds as much as could be read, and always a display. */
int topic_parse(const char *topic, struct address *address, struct error *error);

/* Both return `topic`. Without a display, the topic is the box's own. */
char *topic_format(char topic[TOPIC_SIZE], const char *box, const char *display, enum leaf leaf);
char *topic_filter(char topic[TOPIC_SIZE], bool group, const char *owner);
