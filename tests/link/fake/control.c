/* SPDX-License-Identifier: MIT */
/*
 * What tests tell the board. A command is a packet of words with tabs between them, and its reply
 * is lines of KEY=VALUE. Only fakes.py speaks this, so a malformed command simply ends the board.
 */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <linux/spi/spidev.h>
#include <string.h>

#include "board.h"
#include "common/clock.h"
#include "common/file.h"

struct command {
	char *rest;
	FILE *reply;
};

struct setting {
	const char *key;
	int *value;
};

static const char *next_word(struct command *command)
{
	if (!command->rest)
		errx(EXIT_FAILURE, "a command lacks a word");
	return strsep(&command->rest, "\t");
}

static int next_number(struct command *command, int min, int max)
{
	long number = strtol(next_word(command), NULL, 10);

	if (number < min || number > max)
		errx(EXIT_FAILURE, "%ld is not within %d and %d", number, min, max);
	return (int)number;
}

static struct node *next_node(struct command *command)
{
	const char *name = next_word(command);
	struct node *node = node_find(name);

	if (!node)
		errx(EXIT_FAILURE, "no node is called %s", name);
	return node;
}

static struct panel *next_panel(struct command *command)
{
	return &board.panels[next_number(command, 0, (int)board.panel_count - 1)];
}

static struct line *next_line(struct command *command)
{
	struct node *chip = next_node(command);

	return &chip->lines[next_number(command, 0, chip->line_count - 1)];
}

static void apply_setting(struct command *command, const struct setting *settings, size_t count)
{
	const char *key = next_word(command);

	for (size_t i = 0; i < count; i++) {
		if (strcmp(key, settings[i].key) == 0) {
			*settings[i].value = next_number(command, INT_MIN, INT_MAX);
			return;
		}
	}
	errx(EXIT_FAILURE, "no setting is called %s", key);
}

static struct node *add_node(struct command *command)
{
	if (board.node_count == NODES_MAX)
		errx(EXIT_FAILURE, "too many nodes");

	struct node *node = &board.nodes[board.node_count++];

	snprintf(node->name, NAME_SIZE, "%s", next_word(command));
	return node;
}

/* NAME LABEL LINES */
static void add_chip(struct command *command)
{
	struct node *chip = add_node(command);

	chip->is_chip = true;
	snprintf(chip->label, NAME_SIZE, "%s", next_word(command));
	chip->line_count = next_number(command, 1, LINES_MAX);
	for (int i = 0; i < chip->line_count; i++)
		snprintf(chip->lines[i].name, NAME_SIZE, "GPIO%d", i);
}

/* NAME BUS BUFSIZ. The device comes as some other program might have left it. */
static void add_spi(struct command *command)
{
	struct node *spi = add_node(command);

	spi->bus = next_number(command, 0, INT_MAX);
	spi->bufsiz = next_number(command, 1, INT_MAX);
	spi->mode = SPI_MODE_3;
	spi->word_bits = 16;
	spi->hz = 125000000;
}

/* MODEL PLANES SPI CHIP DC RESET BUSY POWER CS CS2 HISTORY-FILE */
static void add_panel(struct command *command)
{
	struct error error;
	const struct panel_model *model = panel_find(next_word(command), &error);

	if (!model || board.panel_count == PANELS_MAX)
		errx(EXIT_FAILURE, "%s", model ? "too many panels" : error.message);

	struct panel *panel = &board.panels[board.panel_count++];

	panel->sim = sim_new(model, next_number(command, SIM_PLANES_SWAP, SIM_PLANES_KEEP));
	panel->no_dc = model->board && strcmp(model->board, "it8951") == 0;
	panel->spi = next_node(command);
	panel->chip = next_node(command);
	for (enum line_role role = 0; role < LINE_COUNT; role++)
		panel->lines[role] = next_number(command, NO_LINE, panel->chip->line_count - 1);
	panel->history = fopen(next_word(command), "we");
	if (!panel->sim || !panel->history)
		err(EXIT_FAILURE, "cannot add a panel");

	panel->idle_level = panel->busy_level = sim_status(panel->sim).busy_level;
	panel->powered = panel->reset_level = true;
	panel->celsius = 22;
	panel->period_end = NEVER;
	panel->updated = clock_us(CLOCK_MONOTONIC);

	fprintf(command->reply, "width=%u\nheight=%u\nspi_max_hz=%u\n", model->width, model->height,
	        (unsigned)model->spi_max_hz);
	for (enum mode mode = MODE_PARTIAL; mode < MODE_COUNT; mode++)
		if (model->modes & MODE_BIT(mode))
			fprintf(command->reply, "%s=%llu\n", mode_names[mode],
			        (unsigned long long)model->waveform[mode]);
}

/* NODE KEY VALUE */
static void set_node(struct command *command)
{
	struct node *node = next_node(command);
	const struct setting settings[] = {
		{ "open_error", &node->open_error },
		{ "no_edges", &node->no_edges },
		{ "no_bias", &node->no_bias },
		{ "errors", &node->errors },
		{ "refused_modes", &node->refused_modes },
		{ "hang", &node->hang },
	};

	apply_setting(command, settings, ARRAY_SIZE(settings));
}

/* PANEL KEY VALUE */
static void set_panel(struct command *command)
{
	struct panel *panel = next_panel(command);
	const struct setting settings[] = {
		{ "busy_wire", &panel->busy_wire },
		{ "unplugged", &panel->unplugged },
		{ "holds", &panel->holds },
		{ "celsius", &panel->celsius },
	};

	apply_setting(command, settings, ARRAY_SIZE(settings));
}

/* NODE. What is open on it stays dead even if the node comes back. */
static void unbind(struct command *command)
{
	const struct node *node = next_node(command);

	for (size_t i = 0; i < board.handle_count; i++) {
		if (board.handles[i]->node == node) {
			board.handles[i]->vanished = true;
			gpio_release(board.handles[i]);
		}
	}
}

/* CHIP OFFSET CONSUMER, which is empty to let go. */
static void hold_line(struct command *command)
{
	struct line *line = next_line(command);

	if (!line->holder)
		snprintf(line->consumer, NAME_SIZE, "%s", next_word(command));
	fprintf(command->reply, "done=%d\n", !line->holder);
}

/* CHIP OFFSET NAME */
static void name_line(struct command *command)
{
	struct line *line = next_line(command);

	snprintf(line->name, NAME_SIZE, "%s", next_word(command));
}

/* CHIP OFFSET */
static void show_line(struct command *command)
{
	const struct line *line = next_line(command);

	fprintf(command->reply, "consumer=%s\noutput=%d\nlevel=%d\nedges=%d\n", line->consumer,
	        line->output, line->level, line->holder && line->holder->edge_abi);
}

/* PANEL */
static void release_refresh(struct command *command)
{
	next_panel(command)->held = false;
}

static bool has_hung_call(const struct node *spi)
{
	for (size_t i = 0; i < board.handle_count; i++)
		if (spi->hang && board.handles[i]->node == spi && board.handles[i]->due != NEVER)
			return true;
	return false;
}

/* PANEL */
static void show_panel(struct command *command)
{
	const struct panel *panel = next_panel(command);
	struct sim_status status = sim_status(panel->sim);

	fprintf(command->reply, "powered=%d\nhigh_voltage=%d\nasleep=%d\nheld=%d\nhung=%d\n",
	        panel->powered, status.high_voltage, status.asleep, panel->held,
	        has_hung_call(panel->spi));
	fprintf(command->reply, "started=%u\nrefreshes=%u\nlast_mode=%s\nresets=%u\n",
	        panel->started, status.refreshes, mode_names[status.last_mode], panel->resets);
	fprintf(command->reply, "spi_bytes=%llu\nspi_calls=%llu\nspi_errors_left=%d\nmax_hz=%u\n",
	        panel->spi->bytes, panel->spi->calls, panel->spi->errors, panel->max_hz);
	fprintf(command->reply, "reset_low_us=%llu\nquiet_at_cut_us=%llu\n",
	        (unsigned long long)panel->reset_low, (unsigned long long)panel->quiet_at_cut);
	fprintf(command->reply, "reports=%u\nlast_report=%s\n", status.reports + panel->wire_faults,
	        panel->wire_faults ? panel->last_wire_fault.message : status.last_report.message);
}

/* PANEL FILE, which gets a byte a pixel. */
static void save_glass(struct command *command)
{
	CLEANUP(frame_unrefp) struct frame *glass = sim_glass(next_panel(command)->sim);
	struct error error = { "out of memory" };

	if (!glass ||
	    file_write(next_word(command), glass->inks, frame_size(glass), false, &error) < 0)
		errx(EXIT_FAILURE, "%s", error.message);
}

static const struct {
	const char *name;
	void (*run)(struct command *command);
} commands[] = {
	{ "add-chip", add_chip },       { "add-spi", add_spi },       { "add-panel", add_panel },
	{ "set-node", set_node },       { "set-panel", set_panel },   { "unbind", unbind },
	{ "hold-line", hold_line },     { "name-line", name_line },   { "show-line", show_line },
	{ "release", release_refresh }, { "show-panel", show_panel }, { "save-glass", save_glass },
};

int control_call(struct handle *handle)
{
	char *payload = (char *)handle->packet.payload;
	CLEANUP(freep) char *words = strndup(payload, FAKE_PAYLOAD_MAX);
	CLEANUP(fclosep) FILE *reply = fmemopen(payload, FAKE_PAYLOAD_MAX, "w");
	struct command command = { words, reply };

	if (!words || !reply)
		return -ENOMEM;

	const char *name = next_word(&command);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(name, commands[i].name) == 0) {
			commands[i].run(&command);
			handle->reply_size = (size_t)ftell(reply);
			return 0;
		}
	}
	errx(EXIT_FAILURE, "no command is called %s", name);
}
