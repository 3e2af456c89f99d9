/* SPDX-License-Identifier: MIT */
/* The keys of a [display] section. */
#pragma once

#include "config/config.h"

/* Keys are numbered in the order to apply them: "panel" and "board" set the others' defaults. */
#define CONFIG_KEY_PANEL 0
#define CONFIG_KEY_COUNT 30

/* The key's number, or an error that names the nearest right word. */
int config_key_find(const char *name, struct error *error);

int config_key_apply(struct display_config *display, unsigned key, const char *value,
                     struct error *error);

/* Checks what must hold once all keys are applied. */
int config_keys_finish(struct display_config *display, struct error *error);
