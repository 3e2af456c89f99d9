/* SPDX-License-Identifier: MIT */
/* Parses the JSON on a "command" topic. */
#pragma once

#include "mqtt/payload/request.h"

/* `request` starts zeroed and needs request_finish() even after a failure. */
int command_parse(struct request *request, const char *text, struct error *error);
