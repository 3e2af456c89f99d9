/* SPDX-License-Identifier: MIT */
/* Getting through to the broker: identity, TLS, the session, and why it did not work. */
#pragma once

#include <mosquitto.h>

#include "mqtt/settings.h"

/* The caller destroys *client, even after a failure. */
int dial_new_client(struct mosquitto **client, const struct settings *settings, void *userdata,
                    struct error *error);

/* Blocks for the name lookup and up to 10 s for each address. Returns a MOSQ_ERR_ status. */
int dial_connect(struct mosquitto *client, const struct settings *settings);

/* For a person: a MOSQ_ERR_ status, and a reason code from the broker. */
const char *dial_explain(int status);
const char *dial_explain_refusal(int reason);
