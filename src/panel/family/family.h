/* SPDX-License-Identifier: MIT */
/*
 * A controller family: a table of operations, and the only code that knows its opcodes. Families
 * that take a command byte and its data share the operations of scripted.h, which run the scripts
 * of a panel's file. A family with another protocol brings its own.
 */
#pragma once

#include "panel/chip.h"
#include "panel/driver.h"
#include "panel/plane.h"
#include "panel/wire.h"

enum driver_state {
	DRIVER_UNKNOWN,
	DRIVER_ASLEEP,
	DRIVER_AWAKE,
};

/* What a family's operations work on. */
struct driver {
	const struct panel_model *model;
	struct driver_setup setup;
	struct wire *wire;
	uint64_t busy_timeout;
	enum driver_state state;
	void *memory; /* the family's: memory_size bytes, zero at first */

	/* Of the refresh under way, or the last one. */
	bool drove;    /* set as its waveform may start */
	uint64_t busy; /* how long that took, or 0 if it was not measured */

	/* A change of state forgets these. */
	enum mode last;     /* the waveform that ran last, or MODE_AUTO */
	struct plane *held; /* what both planes hold, if a partial refresh may build on it */
	struct rect stale;  /* where they may not */
};

void driver_enter(struct driver *driver, enum driver_state state);

/* A picture as a controller takes it. */
struct planes {
	struct plane *picture;
	struct plane *second; /* the old picture, the colour, the other bit of a grey, or NULL */
};

struct ram_write {
	const struct plane *picture;
	const struct plane *second; /* NULL leaves it as it is */
	struct rect area;
	enum mode waveform; /* that it is for */
	bool confine; /* RAM outside the area is undefined, so the refresh must keep to the area */
};

/* What commands have done to one controller since its reset, which makes this all zero. */
struct chip_state {
	bool high_voltage;
	bool asleep;
	unsigned memory; /* the family's */
};

enum effect {
	EFFECT_OTHER,
	EFFECT_PLANE,   /* its data are pixels */
	EFFECT_REFRESH, /* it starts a waveform */
	EFFECT_RESET,   /* it puts the registers back */
};

/* A key that only one family's panel files have. `set` stores in model->family_settings. */
struct family_key {
	const char *name;
	int (*set)(struct panel_model *model, const char *value, struct error *error);
};

struct family {
	const char *name;
	const struct chip *chips; /* ends with one that has no id */
	bool busy_level;
	uint64_t idle_watch;    /* how long BUSY must stay idle after a reset to prove the family */
	uint64_t reset_timeout; /* how long a reset may hold BUSY, where more than a second */

	/* For loading a panel's file. */
	const struct family_key *keys; /* NULL, or ends with one that has no name */
	size_t settings_size;
	/* Refuses a panel that the family cannot drive. May be NULL. */
	int (*check)(const struct panel_model *model, struct error *error);
	/* The same for one command of a script. */
	int (*check_step)(const struct panel_model *model, const struct step *step,
	                  struct error *error);
	/* The MODE_BIT()s besides full that adapt to the temperature. NULL for none. */
	unsigned (*cold_modes)(const struct panel_model *model);
	/* As panel_modes_for(), with `shown` known. NULL where greys need a full refresh. */
	unsigned (*modes_for)(const struct panel_model *model, const struct frame *shown,
	                      const struct frame *next);

	/*
	 * As in driver.h, but that requests are checked already, and that after a failure the
	 * driver calls power_off() and then resets the panel.
	 */
	size_t memory_size;
	int (*probe)(struct driver *driver, struct error *error);
	int (*refresh)(struct driver *driver, const struct refresh *refresh, struct error *error);
	int (*sleep)(struct driver *driver, struct error *error);
	int (*power_off)(struct driver *driver, struct error *error);
	/* Called only where the chip has a thermometer. -EOPNOTSUPP must leave the panel sound. */
	int (*read_temperature)(struct driver *driver, int *celsius, struct error *error);

	/* The rest is for families that run scripts, and otherwise NULL. */
	bool partial_follows_any; /* no reset is needed between another waveform and a partial one
	                           */
	/* Whether a command could change the panel for good, or prepares one that does. */
	bool (*forbids)(const struct chip *chip, uint8_t command, const uint8_t *data, size_t size);
	enum effect (*follow)(const struct chip *chip, struct chip_state *state, uint8_t command,
	                      const uint8_t *data, size_t size);
	/* Returns false when out of memory. `waveform` is a mode or MODE_GREY. */
	bool (*pack)(const struct panel_model *model, const struct refresh *refresh,
	             enum mode waveform, struct planes *planes);
	/* Begins and must end with every chip selected. The area is not empty. */
	int (*write)(struct wire *wire, const struct panel_model *model,
	             const struct ram_write *write, struct error *error);
};

extern const struct family family_solomon, family_ultrachip, family_packed;

/* Ends with NULL. */
extern const struct family *const families[];
