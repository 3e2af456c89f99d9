/* SPDX-License-Identifier: MIT */
/* Home Assistant's MQTT discovery: each display is a device with six entities. */
#pragma once

#include "mqtt/broker/broker.h"

/* With no `panel`, withdraws the device. */
void discovery_publish(struct broker *broker, const struct settings *settings, const char *display,
                       const char *panel);
