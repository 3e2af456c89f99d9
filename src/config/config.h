/* SPDX-License-Identifier: MIT */
/* epdd.conf(5). A library of its own, because `epdctl doctor` and `epdctl setup` read it too. */
#pragma once

#include "common/parse.h"
#include "config/rules.h"
#include "config/vcom.h"
#include "config/view.h"
#include "panel/model.h"
#include "panel/wiring.h"

#define CONFIG_DEFAULT_PATH EPDD_CONFIG_DIR "/epdd.conf"
#define CONFIG_MAX_BYTES (256 * KIB)
#define CONFIG_MAX_DISPLAYS 32

enum simulate {
	SIMULATE_NO,
	SIMULATE_YES,
	SIMULATE_REAL_TIME,
};

enum temperature_source {
	TEMPERATURE_OFF,
	TEMPERATURE_PANEL,
	TEMPERATURE_FILE,
};

struct display_config {
	char name[NAME_MAX_LENGTH + 1];
	const struct panel_model *model;
	bool own_panel_file; /* "panel" is a path */
	const char *board;   /* one of wiring_board_names */
	struct wiring wiring;
	enum simulate simulate;
	char glass[WIRING_PATH_SIZE];
	uint64_t busy_timeout;
	unsigned vcom; /* millivolts below zero (1520 for -1.52 V); 0 unless the panel needs it */
	enum temperature_source temperature;
	char temperature_file[WIRING_PATH_SIZE];
	struct view view;
	struct policy_rules rules;
	bool clear_on_stop;
};

struct config {
	size_t count;
	struct display_config displays[];
};

/*
 * The caller frees *config with free(). Messages start with "path:line: ". To tell whether displays
 * share a wire, the first two also look at the devices; config_parse() opens none.
 */
int config_load(const char *path, struct config **config, struct error *error);
int config_load_text(const char *path, const uint8_t *data, size_t size, struct config **config,
                     struct error *error);
int config_parse(const char *path, const uint8_t *data, size_t size, struct config **config,
                 struct error *error);

/* NULL if no display has that name. */
const struct display_config *config_find(const struct config *config, const char *name);

/* One simulated display called "main". */
int config_simulated(const char *panel, struct config **config, struct error *error);

/* True if the two differ at most in what a running display can adopt: the rules and on-stop. */
bool config_same_hardware(const struct display_config *a, const struct display_config *b);
