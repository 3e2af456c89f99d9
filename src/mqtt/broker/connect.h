/* SPDX-License-Identifier: MIT */
/* Connecting to the broker: login, TLS, last will and session, and messages for failures. */
#pragma once

#include <mosquitto.h>

#include "mqtt/settings.h"

/* The caller destroys *client, even after a failure. */
int connect_new_client(struct mosquitto **client, const struct settings *settings, void *userdata,
                       struct error *error);

/* Blocks for the name lookup and up to 10 s for each address. Returns a MOSQ_ERR_ status. */
int connect_to_broker(struct mosquitto *client, const struct settings *settings);

/* For a person: a MOSQ_ERR_ status, and a reason code from the broker. */
const char *connect_explain(int status);
const char *connect_explain_refusal(int reason);
