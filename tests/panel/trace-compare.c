/* SPDX-License-Identifier: MIT */
/*
 * Holds our driver against a recorded one with no simulator in between. For each picture of a trace
 * it compares the data, planes included, that each command last carried when the refresh began.
 * Every difference must be listed below with its reason, and every listed one must still occur.
 */
#include <errno.h>
#include <string.h>

#include "panel/chip.h"
#include "rig.h"
#include "trace.h"

static const struct excuse {
	const char *trace;
	const char *commands;
} excuses[] = {
	/* GxEPD2 leaves the high voltage on after a partial refresh, and lets the border flash. */
	{ "GDEQ0213B74/gxepd2", "22 3C" },
	/* The same; and it starts a fast refresh in one step, whose temperature then lingers. */
	{ "WAA0290A2ADA8NXX000/gxepd2", "1A 22 3C" },
	{ "epd4in26/gxepd2", "1A 22 3C" },
	{ "epd4in2_V2/gxepd2", "1A 22 3C" },

	/* Waveshare resets before a partial refresh, and then repeats only some of its init. */
	{ "GDEQ0213B74/waveshare", "18 21" },
	/* It leaves these at their reset values. */
	{ "GDEY0579T93/waveshare", "18" },
	{ "epd2in7_V2/waveshare", "18 3C 44 4E" },
	/* The same, or it picks another border. We follow GxEPD2. */
	{ "epd4in2_V2/waveshare", "01 18 3C" },
	{ "epd13in3k/waveshare", "3C" },
	/* It uploads a waveform and its voltages; on the 1.54-inch it also flips the rows twice. */
	{ "epd1in54_V2/waveshare", "01 03 04 11 22 2C 32 3C 3F 45 4F" },
	{ "epd2in9_V2/waveshare", "03 04 18 22 2C 32 3C 3F" },
	/* It sends the red plane inverted, has the controller invert it back, and omits 22. */
	{ "epd2in13b_V4/waveshare", "21 22 26" },
	/* It departs from the maker's frame rate, VCOM or booster, and sends E5's byte twice. */
	{ "GDEW0583T7/waveshare", "30 82" },
	{ "GDEW0583Z21/waveshare", "06 41 65 E5" },
	/* Its old plane is not the old picture, and it has the controller keep that plane. */
	{ "epd5in83_V2/waveshare", "10 50" },
	/* The same, with the other polarity and lower source voltages. We follow GxEPD2. */
	{ "epd7in5_V2/waveshare", "01 10 13 50 E3" },

	/* GxEPD2 writes through a window even when that covers the whole glass. */
	{ "GDEW0154T8/gxepd2", "90" },
	{ "GDEW0583T7/gxepd2", "90" },
	/* The same; and its first old plane is black, where ours is what the glass shows. */
	{ "epd7in5_V2/gxepd2", "10 90" },
	/* It holds this panel the other way up, and writes it in quarters. We follow Waveshare. */
	{ "GDEY0579T93/gxepd2", "11 1A 21 22 24 26 45 4F 91 A4 A6 C4 C5 CE CF" },
};

/* The data that each command last carried, up to the start of a refresh. */
struct settings {
	const struct panel_model *model;
	uint8_t *data[256];
	size_t size[256];
	bool refreshing;
};

static bool is_solomon(const struct panel_model *model)
{
	return model->chip->family == FAMILY_SOLOMON;
}

static bool is_plane(const struct panel_model *model, size_t command)
{
	if (is_solomon(model))
		return (command & 0x7F) == 0x24 || (command & 0x7F) == 0x26;
	return command == 0x10 || (command == 0x13 && model->chip->family == FAMILY_ULTRACHIP);
}

static void forget(struct settings *settings, bool planes)
{
	for (size_t i = 0; i < ARRAY_SIZE(settings->data); i++) {
		if (is_plane(settings->model, i) == planes) {
			free(TAKE(settings->data[i]));
			settings->size[i] = 0;
		}
	}
}

static void settings_clear(struct settings *settings)
{
	forget(settings, false);
	forget(settings, true);
}

/* Nobody sees the pixels that pad a row, so drivers differ in them. */
static void blank_padding(const struct panel_model *model, uint8_t *plane, size_t size)
{
	size_t row_bits = size / panel_rows(model) * 8;
	size_t used = (size_t)panel_columns(model) * MAX_OF(model->chip->code_bits, 1);

	for (size_t row = 0; row < panel_rows(model); row++)
		for (size_t bit = used; bit < row_bits; bit++)
			plane[(row * row_bits + bit) / 8] &= ~(0x80 >> bit % 8);
}

/* Writes out a UC8151 table as one level a frame, since its grouping is free. */
static void spell_out(FILE *out, const uint8_t *table)
{
	for (const uint8_t *group = table; group < table + 42 && group[5]; group += 6)
		for (int run = 0; run < group[5]; run++)
			for (int phase = 0; phase < 4; phase++)
				for (int frame = 0; frame < group[1 + phase]; frame++)
					fputc(group[0] >> (6 - 2 * phase) & 3, out);
}

static void settings_note(struct settings *settings, uint8_t command, const uint8_t *data,
                          size_t size)
{
	const struct panel_model *model = settings->model;
	char *kept = NULL;
	FILE *out;

	if (is_solomon(model))
		settings->refreshing =
			command == 0x20 && (!settings->data[0x22] || settings->data[0x22][0] & 4);
	else
		settings->refreshing = command == 0x12;
	if (size == 0)
		return;

	out = open_memstream(&kept, &settings->size[command]);
	if (!out)
		abort();
	if (model->chip == &chip_uc8151 && command >= 0x20 && command <= 0x24 && size >= 42)
		spell_out(out, data);
	else
		fwrite(data, 1, size, out);
	fclose(out);
	free(settings->data[command]);
	settings->data[command] = (uint8_t *)kept;
	if (is_plane(model, command))
		blank_padding(model, settings->data[command], size);
}

static void note_until_refresh(struct rig *rig, uint8_t command, const uint8_t *data, size_t size)
{
	struct settings *ours = rig->context;

	if (!ours->refreshing)
		settings_note(ours, command, data, size);
}

/* Traces show their pictures as the controller holds them. */
static struct frame *landscape(const struct panel_model *model, const struct frame *picture)
{
	return frame_rotate(picture, (360 - model->turn) % 360);
}

static int compare_refresh(const struct settings *theirs, const struct trace_step *expect,
                           const struct frame *previous, bool differs[256], struct error *error)
{
	const struct panel_model *model = theirs->model;
	CLEANUP(settings_clear) struct settings ours = { .model = model };
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_KEEP);
	CLEANUP(frame_unrefp) struct frame *picture = landscape(model, expect->picture);
	/* The UC8151 waveform that GxEPD2 uploads for a full refresh is our fast one. */
	bool uploaded = model->chip == &chip_uc8151 && theirs->data[0x20];
	enum mode mode = uploaded && expect->mode == MODE_FULL ? MODE_FAST : expect->mode;

	if (!(model->modes & MODE_BIT(mode)))
		return 0;
	rig->on_send = note_until_refresh;
	rig->context = &ours;
	rig->shown = previous ? landscape(model, previous)
	                      : frame_new(model->width, model->height, INK_WHITE);
	if (rig_show(rig, mode, picture) < 0)
		return error_set(error, EINVAL, "our driver failed: %s", rig->error.message);

	for (size_t command = 0; command < 256; command++) {
		size_t size = theirs->size[command];

		/* We always send the old plane; others may leave that to the controller. */
		if (size == 0 && is_plane(model, command))
			continue;
		if (size != ours.size[command] ||
		    (size && memcmp(ours.data[command], theirs->data[command], size) != 0))
			differs[command] = true;
	}
	return 0;
}

/* The expectation that judges the refresh which starts at `step`, or NULL. */
static const struct trace_step *expectation_for(const struct trace *trace,
                                                const struct trace_step *step)
{
	uint8_t trigger = step->command;

	for (step++; step < trace->steps + trace->count; step++) {
		if (step->kind == TRACE_EXPECT)
			return step;
		if (step->kind == TRACE_COMMAND && step->command == trigger)
			break;
	}
	return NULL;
}

static int find_differences(const struct trace *trace, bool differs[256], struct error *error)
{
	CLEANUP(settings_clear) struct settings theirs = { .model = trace->model };
	const struct frame *previous = NULL;

	for (size_t i = 0; i < trace->count; i++) {
		const struct trace_step *step = &trace->steps[i], *expect;

		if (step->kind == TRACE_RESET)
			forget(&theirs, false);
		if (step->kind != TRACE_COMMAND)
			continue;
		settings_note(&theirs, step->command, step->data, step->size);
		if (!theirs.refreshing)
			continue;
		expect = expectation_for(trace, step);
		if (expect) {
			if (compare_refresh(&theirs, expect, previous, differs, error) < 0)
				return -EINVAL;
			previous = expect->picture;
		}
		forget(&theirs, true);
	}
	return previous ? 0 : error_set(error, EINVAL, "it has no refresh to compare");
}

int trace_compare(const struct trace *trace, struct error *error)
{
	bool differs[256] = { 0 };
	char found[3 * 256 + 1] = "";
	const char *excused = "";
	int r = find_differences(trace, differs, error);

	if (r < 0)
		return r;
	for (size_t command = 0; command < 256; command++)
		if (differs[command])
			sprintf(found + strlen(found), "%s%02zX", found[0] ? " " : "", command);
	for (size_t i = 0; i < ARRAY_SIZE(excuses); i++)
		if (strcmp(excuses[i].trace, trace->name) == 0)
			excused = excuses[i].commands;
	if (strcmp(found, excused) != 0)
		return error_set(error, EINVAL,
		                 "our driver differs in commands \"%s\"; expected \"%s\"", found,
		                 excused);
	return 0;
}
