/* SPDX-License-Identifier: MIT */
/* An IT8951 as the drivers of Waveshare, Greg Meyer and PaperTTY use it. It reports all else. */
#include "panel/sim/it8951.h"

#include <string.h>

#include "panel/family/it8951.h"

#define BUFFER_ADDRESS 0x00123450
#define VCOM_AT_RESET 2500
#define INFO_WORDS 20
#define MAX_ARGUMENTS 7
#define SETTLE_TIME MSEC
#define INIT_TIME (2 * SECOND)
#define A2_TIME (120 * MSEC)
#define WHITE_LEVEL 15
#define UNDEFINED_BYTE 0x77
#define ONE_BIT_PIXELS 0x0004

enum waveform {
	INIT,
	DU,
	GC16,
	A2
};

enum {
	PACKED,
	ADDRESS_LOW,
	ADDRESS_HIGH,
	UPDATE_PARAMETERS,
	BITMAP_GREYS,
	ENGINES,
	REGISTERS
};

static const uint16_t register_addresses[REGISTERS] = { 0x0004, 0x0208, 0x020A,
	                                                0x113A, 0x1250, 0x1224 };

struct load {
	struct rect area; /* no width between loads */
	unsigned bits, x, y;
	bool leftmost_on_top;
};

struct board {
	struct sim_it8951_status status;
	bool vcom_set, vcom_read_back;
	uint16_t registers[REGISTERS];

	const struct command *command; /* the one that still lacks arguments, or NULL */
	uint16_t arguments[MAX_ARGUMENTS], answer[INFO_WORDS];
	unsigned argument_count, answer_count;
	struct load load;

	bool row_known[FRAME_MAX_SIDE]; /* the controller's record of it matches the glass */
	/*
	 * A byte a pixel, kept as all the top halves (the levels) and then all the bottom ones.
	 * Only loads at 8 bits touch those, so a daemon that simulates this board has a megabyte
	 * less.
	 */
	uint8_t halves[];
};

struct command {
	uint16_t code;
	unsigned arguments;
	void (*run)(struct sim *sim, struct board *board);
};

static const struct it8951_glass *glass_of(const struct sim *sim)
{
	return sim->model->family_settings;
}

static bool is_refreshing(const struct sim *sim)
{
	return sim->running.mode != MODE_AUTO;
}

static void put_half(struct board *board, size_t index, unsigned value)
{
	const unsigned shift = index % 2 * 4;
	uint8_t *pair = &board->halves[index / 2];

	*pair = (uint8_t)((*pair & ~(0xFU << shift)) | (value & 0xF) << shift);
}

static unsigned half_at(const struct board *board, size_t index)
{
	return (unsigned)board->halves[index / 2] >> index % 2 * 4 & 0xFU;
}

static void settle(struct sim *sim)
{
	if (!is_refreshing(sim))
		sim_hold_busy(sim, SETTLE_TIME);
}

static void answer(struct board *board, unsigned word)
{
	board->answer[board->answer_count++] = (uint16_t)word;
}

static void wake(struct sim *sim, struct board *board)
{
	(void)board;
	sim->state.asleep = false;
	settle(sim);
}

static void fall_asleep(struct sim *sim, struct board *board)
{
	(void)board;
	sim_fall_asleep(sim);
}

static void answer_name(struct board *board, const char name[IT8951_NAME_LENGTH + 1])
{
	for (size_t i = 0; i < IT8951_NAME_LENGTH; i += 2)
		answer(board, (uint8_t)name[i] | (uint8_t)name[i + 1] << 8);
}

static void describe(struct sim *sim, struct board *board)
{
	static const char firmware[IT8951_NAME_LENGTH + 1] = "simulated";

	answer(board, sim->model->width);
	answer(board, sim->model->height);
	answer(board, BUFFER_ADDRESS & 0xFFFF);
	answer(board, BUFFER_ADDRESS >> 16);
	answer_name(board, firmware);
	answer_name(board, glass_of(sim)->waveform_names[0]);
}

static uint16_t *find_register(struct sim *sim, struct board *board)
{
	for (size_t i = 0; i < REGISTERS; i++)
		if (register_addresses[i] == board->arguments[0])
			return &board->registers[i];
	sim_report(sim, "register %04X is unknown, and may lead to the flash", board->arguments[0]);
	return NULL;
}

static void read_register(struct sim *sim, struct board *board)
{
	const uint16_t *value = find_register(sim, board);

	board->registers[ENGINES] = is_refreshing(sim);
	answer(board, value ? *value : 0);
}

static void write_register(struct sim *sim, struct board *board)
{
	uint16_t *value = find_register(sim, board);

	if (value)
		*value = board->arguments[1];
}

static void set_vcom(struct sim *sim, struct board *board)
{
	board->status.vcom = board->arguments[1];
	board->vcom_set = true;
	board->vcom_read_back = false;
	settle(sim);
}

static void get_or_set_vcom(struct sim *sim, struct board *board)
{
	static const struct command setting = { 0x0039, 2, set_vcom };

	if (board->arguments[0] == 0) {
		answer(board, board->status.vcom);
		board->vcom_read_back = board->vcom_set;
	} else if (board->arguments[0] == 1) {
		board->command = &setting;
	} else {
		sim_report(sim, "VCOM with argument %u may write the flash", board->arguments[0]);
	}
}

static bool take_area(struct sim *sim, const uint16_t *words, struct rect *area)
{
	*area = (struct rect){ words[0], words[1], words[2], words[3] };
	if (is_refreshing(sim))
		sim_report(sim, "a load or refresh during a refresh");
	else if (!area->width || !area->height ||
	         !rect_inside(*area, sim->model->width, sim->model->height))
		sim_report(sim, "an area that is not on the glass");
	else
		return true;
	return false;
}

static void start_load(struct sim *sim, struct board *board)
{
	const unsigned format = board->arguments[0];
	struct load load = { .bits = format & 0x10 ? 8 : 4, .leftmost_on_top = format & 0x100 };

	if (!take_area(sim, board->arguments + 1, &load.area))
		return;
	if ((format & ~0x110U) != 0x20)
		sim_report(sim, "no proven driver loads in format %04X", format);
	else if ((load.area.x | load.area.width) % (16 / load.bits))
		sim_report(sim, "a load whose rows do not fill whole words");
	else
		board->load = load;
}

static void take_pixels(struct sim *sim, struct board *board, unsigned word)
{
	const uint32_t address =
		(uint32_t)board->registers[ADDRESS_HIGH] << 16 | board->registers[ADDRESS_LOW];
	struct load *load = &board->load;
	const unsigned count = 16 / load->bits;
	const size_t first =
		(size_t)(load->area.y + load->y) * sim->model->width + load->area.x + load->x;

	/* At any other address they miss the buffer that a refresh shows. */
	for (unsigned i = 0; address == BUFFER_ADDRESS && i < count; i++) {
		const unsigned place = load->leftmost_on_top ? count - 1 - i : i;
		const unsigned value = word >> place * load->bits;

		put_half(board, first + i, value >> (load->bits - 4));
		if (load->bits == 8)
			put_half(board, frame_size(sim->glass) + first + i, value);
	}
	load->x += count;
	if (load->x == load->area.width) {
		load->x = 0;
		load->y++;
	}
}

static void end_load(struct sim *sim, struct board *board)
{
	if (board->load.y < board->load.area.height)
		sim_report(sim, "a load ended %u rows early",
		           board->load.area.height - board->load.y);
	board->load = (struct load){ 0 };
}

/* `row` is the index of the row's first pixel. */
static uint8_t ink_at(const struct sim *sim, const struct board *board, size_t row, unsigned x)
{
	unsigned level = half_at(board, row + x);

	if (board->registers[UPDATE_PARAMETERS] & ONE_BIT_PIXELS) {
		const unsigned byte = half_at(board, row + x / 8) << 4 |
		                      half_at(board, frame_size(sim->glass) + row + x / 8);

		level = board->registers[BITMAP_GREYS] >> (byte >> x % 8 & 1 ? 4 : 12) & 0xF;
	}
	return (uint8_t)(level == 0 ? INK_BLACK : level == WHITE_LEVEL ? INK_WHITE : level + 1);
}

/* Returns false if the waveform cannot make one of the changes, which it then leaves out. */
static bool drive_row(struct sim *sim, struct board *board, enum waveform waveform, unsigned y)
{
	const struct rect area = board->status.area;
	const unsigned width = sim->model->width;
	const size_t row = (size_t)y * width;
	const bool quick = waveform == DU || waveform == A2, mirrored = glass_of(sim)->mirrored;
	bool able = true;

	if (quick && !board->row_known[y])
		return false;
	board->row_known[y] |= area.width == width;
	for (unsigned x = area.x; x < area.x + area.width; x++) {
		uint8_t *pixel = sim->target->inks + row + (mirrored ? width - 1 - x : x);
		const uint8_t ink = waveform == INIT ? INK_WHITE : ink_at(sim, board, row, x);

		if (quick && ink != *pixel &&
		    (ink > INK_WHITE || (waveform == A2 && *pixel > INK_WHITE)))
			able = false;
		else
			*pixel = ink;
	}
	return able;
}

static void refresh(struct sim *sim, struct board *board)
{
	static const char *const names[] = { "INIT", "DU", "GC16", "A2" };
	const unsigned a2 = strcmp(glass_of(sim)->waveform_names[0], "M641") == 0 ? 4 : 6;
	const unsigned number = board->arguments[4];
	const enum waveform waveform = number == a2 ? A2 : (enum waveform)number;
	struct sim_refresh started = { .mode = MODE_PARTIAL, .powers_off = true };
	struct rect area;
	bool able = true;

	if (number > GC16 && number != a2) {
		sim_report(sim, "no proven driver runs waveform %u on this glass", number);
		return;
	}
	if (!take_area(sim, board->arguments, &area))
		return;
	if (!board->vcom_read_back)
		sim_report(sim, "a refresh before VCOM was set and read back");
	board->status.waveform = names[waveform];
	board->status.area = area;
	for (unsigned y = area.y; y < area.y + area.height; y++)
		able &= drive_row(sim, board, waveform, y);
	if (!able)
		sim_report(
			sim,
			"%s cannot show these greys, or start from glass that a reset made unknown",
			names[waveform]);
	if (waveform == INIT || waveform == GC16)
		started.mode = (size_t)area.width * area.height == frame_size(sim->glass)
		                       ? MODE_FULL
		                       : MODE_FAST;
	started.duration = waveform == INIT ? INIT_TIME : waveform == A2 ? A2_TIME : 0;
	sim->state.high_voltage = true;
	sim_start_refresh(sim, started);
}

static void refresh_from(struct sim *sim, struct board *board)
{
	if (((uint32_t)board->arguments[6] << 16 | board->arguments[5]) == BUFFER_ADDRESS)
		refresh(sim, board);
	else
		sim_report(sim, "a refresh from outside the image buffer");
}

static const struct command commands[] = {
	{ 0x0001, 0, wake },           { 0x0002, 0, fall_asleep },
	{ 0x0003, 0, fall_asleep },    { 0x0010, 1, read_register },
	{ 0x0011, 2, write_register }, { 0x0021, 5, start_load },
	{ 0x0022, 0, end_load },       { 0x0034, 5, refresh },
	{ 0x0037, 7, refresh_from },   { 0x0039, 1, get_or_set_vcom },
	{ 0x0302, 0, describe },
};

static void run_if_complete(struct sim *sim, struct board *board)
{
	if (board->argument_count == board->command->arguments)
		TAKE(board->command)->run(sim, board);
}

static void take_command(struct sim *sim, struct board *board, unsigned code)
{
	const struct command *command = commands;

	while (command < commands + ARRAY_SIZE(commands) && command->code != code)
		command++;
	if (board->command || (board->load.area.width && code != 0x0022))
		sim_report(sim, "command %04X before the last one was complete", code);
	board->command = NULL;
	board->argument_count = board->answer_count = 0;
	sim->dropping = false;
	if (command == commands + ARRAY_SIZE(commands)) {
		sim_report(sim, "command %04X is unknown, and may write the flash", code);
		sim->dropping = true;
	} else if (sim->state.asleep && command->run != wake) {
		sim_report(sim, "command %04X while asleep", code);
		sim->dropping = true;
	} else {
		board->command = command;
		run_if_complete(sim, board);
	}
}

static void take_data(struct sim *sim, struct board *board, unsigned word)
{
	if (board->command) {
		board->arguments[board->argument_count++] = (uint16_t)word;
		run_if_complete(sim, board);
	} else if (board->load.y < board->load.area.height) {
		take_pixels(sim, board, word);
	} else if (!sim->dropping) {
		sim_report(sim, "data that no command asked for");
		sim->dropping = true;
	}
}

static void give_answer(struct sim *sim, struct board *board, uint8_t *in, size_t count)
{
	if (count > board->answer_count)
		sim_report(sim, "a read of more than the last command answers");
	for (size_t i = 0; in && i < MIN_OF(count, board->answer_count); i++) {
		in[4 + 2 * i] = (uint8_t)(board->answer[i] >> 8);
		in[5 + 2 * i] = (uint8_t)board->answer[i];
	}
	board->answer_count = 0;
}

static unsigned word_at(const uint8_t *bytes, size_t index)
{
	return (unsigned)bytes[2 * index] << 8 | bytes[2 * index + 1];
}

static void transfer(struct sim *sim, const uint8_t *out, uint8_t *in, size_t size)
{
	struct board *board = sim->memory;
	const size_t words = size / 2;
	const unsigned preamble = words > 1 && size % 2 == 0 ? word_at(out, 0) : ~0U;

	if (in)
		memset(in, 0, size);
	if (sim->now < sim->busy_until && !is_refreshing(sim)) {
		sim_report(sim, "a transfer while HRDY is low");
	} else if (preamble == 0x6000 && words == 2) {
		take_command(sim, board, word_at(out, 1));
	} else if (preamble == 0x1000) {
		give_answer(sim, board, in, words - 2);
	} else if (preamble == 0x0000 && (words == 2 || board->registers[PACKED])) {
		for (size_t i = 1; i < words; i++)
			take_data(sim, board, word_at(out, i));
	} else {
		sim_report(sim, "a transfer with a wrong preamble or length");
	}
}

static size_t memory_size(const struct panel_model *model)
{
	return sizeof(struct board) + (size_t)model->width * model->height;
}

static void reset(struct sim *sim)
{
	struct board *board = sim->memory;

	*board = (struct board){ .status = { .waveform = "", .vcom = VCOM_AT_RESET } };
	memset(board->halves, UNDEFINED_BYTE, frame_size(sim->glass) / 2);
}

/* HRDY says nothing about a refresh. */
static void amend_status(const struct sim *sim, struct sim_status *status)
{
	status->busy_level |= is_refreshing(sim);
}

const struct sim_family sim_it8951 = {
	.status_command = -1,
	.transfer = transfer,
	.memory_size = memory_size,
	.reset = reset,
	.amend_status = amend_status,
};

struct sim_it8951_status sim_it8951_status(const struct sim *sim)
{
	return ((const struct board *)sim->memory)->status;
}
