/* SPDX-License-Identifier: MIT */
/* The kernel's half of the fakes: device nodes, their open handles, and the panels wired to them.
 */
#pragma once

#include "panel/sim/sim.h"
#include "panel/wiring.h"
#include "protocol.h"

#define NODES_MAX 48
#define PANELS_MAX 40
#define HANDLES_MAX 512
#define LINES_MAX 256
#define NAME_SIZE 32
#define NO_LINE (-1)

struct line {
	char name[NAME_SIZE], consumer[NAME_SIZE]; /* no consumer means free */
	struct handle *holder;                     /* NULL if free, or held outside the test */
	bool output, level;                        /* these outlast a release, as on a Pi */
	bool pull_up;
};

struct node {
	char name[NAME_SIZE];
	bool is_chip;
	int open_error; /* an errno, or 0 */

	/* A gpiochip's. */
	char label[NAME_SIZE];
	int line_count;
	int no_edges, no_bias;
	struct line lines[LINES_MAX];

	/* A spidev's. */
	int bus, bufsiz, refused_modes;
	int mode, word_bits, hz;
	int errors; /* so many transfers of pixels will fail half way */
	int hang;
	unsigned long long bytes, calls;
};

/* One connection: an open node or a requested line. */
struct handle {
	int fd;
	bool is_control;
	struct node *node; /* NULL before FAKE_OPEN */
	bool vanished;

	struct line *line;
	int edge_fd, edge_abi; /* the ABI is 1 or 2, or 0 without edges */

	/* The call in progress. */
	struct fake_packet packet;
	size_t reply_size;
	int reply_fd;
	uint64_t due; /* NEVER if there is none */
};

enum busy_wire {
	BUSY_WIRE_SOUND,
	BUSY_WIRE_STUCK,
	BUSY_WIRE_SILENT,
};

struct panel {
	struct sim *sim;
	struct node *spi, *chip;
	int lines[LINE_COUNT]; /* offsets or NO_LINE; without D/C it is 3-wire, or no_dc */
	bool no_dc;            /* an IT8951, which takes whole transfers and answers on MISO */
	FILE *history;

	/* Set by the test. */
	int busy_wire, unplugged, holds, celsius;

	bool idle_level, busy_level, powered, reset_level;
	bool may_answer; /* selected ever since the last command */
	bool in_command; /* the same, and it lasts through the command's data */
	uint32_t bits;   /* of a 3-wire word so far */
	unsigned bit_count;

	uint64_t clock, updated;            /* the simulator's time, and ours when it was set */
	uint64_t period_end, refresh_start; /* of what BUSY shows now; the first on its clock */
	bool refreshing, held, seen;

	/* On the simulator's clock. */
	uint64_t last_heard, reset_fell;
	uint64_t reset_low;    /* the length of the last pulse */
	uint64_t quiet_at_cut; /* from the last byte to the last loss of power */

	unsigned refreshes, started, resets, wire_faults, max_hz;
	struct error last_wire_fault;
};

struct board {
	bool real_time;
	struct node nodes[NODES_MAX];
	struct panel panels[PANELS_MAX];
	struct handle *handles[HANDLES_MAX];
	size_t node_count, panel_count, handle_count;
};

extern struct board board;

struct node *node_find(const char *name);

/* Each carries out the call in the handle's packet, and returns its result. */
int control_call(struct handle *handle);
int gpio_call(struct handle *handle);
int spi_call(struct handle *handle);
int panels_skip_pause(struct handle *handle);

/* How long the handle's call will keep the wire busy. */
uint64_t spi_wire_time(const struct handle *handle);

void gpio_release(struct handle *handle);
void gpio_send_edge(const struct line *line, bool level);

/* Passes pin levels and the time to the simulator, and BUSY back. Call it after any change. */
void panel_update(struct panel *panel);
void panels_update(void);

/* When the panel next needs an update, or NEVER. */
uint64_t panel_deadline(const struct panel *panel);

/* NULL if the role is not wired. */
struct line *panel_line(const struct panel *panel, enum line_role role);

/* The level of an input, as a program reads it. */
bool panels_read_line(const struct line *line);

/* The enum link_chips whose select is a GPIO that is low. */
unsigned panel_selected_chips(const struct panel *panel);

/* For a panel with no_dc. Its answer replaces the bytes if `reads`. */
void panel_exchange(struct panel *panel, uint8_t *bytes, size_t size, bool reads);
void panel_hear(struct panel *panel, const uint8_t *bytes, size_t size);
void panel_deselect(struct panel *panel);
