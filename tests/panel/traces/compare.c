/* SPDX-License-Identifier: MIT */
/*
 * Holds our driver against a recorded one with no simulator in between. For each picture of a trace
 * it compares the data, planes included, that each command last carried when the refresh began.
 * Every difference must be listed in differences/, and every listed one must still occur.
 */
#include <errno.h>
#include <string.h>

#include "panel/family/family.h"
#include "rig.h"
#include "trace.h"

#define CHIPS 2
#define COMMANDS 256
#define SHOWN_BYTES 12

struct sent {
	uint8_t *data;
	size_t size;
	bool is_plane;
};

/* The data that each command last carried to each chip, up to the start of a refresh. */
struct settings {
	const struct panel_model *model;
	struct chip_state states[CHIPS];
	struct sent sent[CHIPS][COMMANDS];
	bool refreshing;
};

struct comparison {
	const struct listing *listing;
	bool verbose;
	const struct frame *previous;
	bool differs[WAVEFORM_COUNT][COMMANDS], lacks[WAVEFORM_COUNT];
};

static void forget(struct settings *settings, bool planes)
{
	for (size_t chip = 0; chip < CHIPS; chip++) {
		for (struct sent *sent = settings->sent[chip];
		     sent < settings->sent[chip] + COMMANDS; sent++) {
			if (sent->is_plane == planes) {
				free(TAKE(sent->data));
				sent->size = 0;
			}
		}
	}
}

static void settings_clear(struct settings *settings)
{
	forget(settings, false);
	forget(settings, true);
}

/* A Solomon controller that is awake keeps its registers through a pulse on RES#. */
static void settings_reset(struct settings *settings)
{
	if (settings->model->chip->family == &family_solomon && !settings->states[0].asleep)
		return;
	forget(settings, false);
	memset(settings->states, 0, sizeof(settings->states));
}

/* Writes out an UltraChip table as one level a frame, since its grouping is free. */
static void spell_out(FILE *out, const uint8_t *table)
{
	for (const uint8_t *group = table; group < table + 42 && group[5]; group += 6)
		for (int run = 0; run < group[5]; run++)
			for (int phase = 0; phase < 4; phase++)
				for (int frame = 0; frame < group[1 + phase]; frame++)
					fputc(group[0] >> (6 - 2 * phase) & 3, out);
}

static void keep(struct sent *sent, const uint8_t *data, size_t size, bool adds, bool as_frames)
{
	const struct sent before = *sent;
	char *kept = NULL;
	FILE *out = open_memstream(&kept, &sent->size);

	if (!out)
		abort();
	if (adds && before.data)
		fwrite(before.data, 1, before.size, out);
	if (as_frames)
		spell_out(out, data);
	else
		fwrite(data, 1, size, out);
	fclose(out);
	free(before.data);
	sent->data = (uint8_t *)kept;
}

static void settings_note(struct settings *settings, unsigned chips, uint8_t command,
                          const uint8_t *data, size_t size)
{
	const struct panel_model *model = settings->model;
	/* Only its tables were composed here; all others are the vendor's, byte for byte. */
	const bool as_frames = strcmp(model->name, "GDEW0154T8") == 0 && command >= 0x20 &&
	                       command <= 0x24 && size >= 42;

	for (unsigned chip = 0; chip < (model->chip->two_selects ? CHIPS : 1); chip++) {
		struct sent *sent = &settings->sent[chip][command];
		enum effect effect;

		if (!(chips & 1U << chip))
			continue;
		effect = model->chip->family->follow(model->chip, &settings->states[chip], command,
		                                     data, size);
		settings->refreshing = effect == EFFECT_REFRESH;
		if (effect == EFFECT_RESET)
			forget(settings, false);
		sent->is_plane = effect == EFFECT_PLANE;
		/* A plane may come row by row. */
		if (size > 0)
			keep(sent, data, size, sent->is_plane && size == plane_row_size(model, 1),
			     as_frames);
	}
}

static void note_until_refresh(struct rig *rig, uint8_t command, const uint8_t *data, size_t size)
{
	struct settings *ours = rig->context;

	if (!ours->refreshing)
		settings_note(ours, rig->chips, command, data, size);
}

/* Nobody sees the pixels that pad a row, so drivers differ in them. */
static bool same_pixels(const struct panel_model *model, const uint8_t *a, const uint8_t *b,
                        size_t size)
{
	const size_t row_size = MAX_OF(size / panel_rows(model), 1);
	const size_t used = (size_t)panel_columns(model) * MAX_OF(model->chip->code_bits, 1);

	for (size_t i = 0; i < size; i++) {
		const size_t bit = i % row_size * 8;

		if (bit < used && (a[i] ^ b[i]) >> (bit + 8 > used ? bit + 8 - used : 0))
			return false;
	}
	return true;
}

static bool same(const struct panel_model *model, const struct sent *theirs,
                 const struct sent *ours)
{
	/* We always send the old plane; others may leave that to the controller. */
	if (ours->is_plane && theirs->size == 0)
		return true;
	if (theirs->size != ours->size)
		return false;
	if (ours->is_plane)
		return same_pixels(model, theirs->data, ours->data, ours->size);
	return ours->size == 0 || memcmp(theirs->data, ours->data, ours->size) == 0;
}

static void print_sent(const char *whose, const struct sent *sent)
{
	printf(" %s%s", whose, sent->size ? "" : " none");
	for (size_t i = 0; i < MIN_OF(sent->size, SHOWN_BYTES); i++)
		printf(" %02X", sent->data[i]);
	if (sent->size > SHOWN_BYTES)
		printf(" [%zu]", sent->size);
}

static void note_differences(struct comparison *comparison, enum mode waveform,
                             const struct settings *theirs, const struct settings *ours)
{
	for (size_t i = 0; i < (size_t)CHIPS * COMMANDS; i++) {
		const size_t chip = i / COMMANDS, command = i % COMMANDS;

		if (comparison->differs[waveform][command] ||
		    same(ours->model, &theirs->sent[chip][command], &ours->sent[chip][command]))
			continue;
		comparison->differs[waveform][command] = true;
		if (comparison->verbose) {
			printf("  %s %02zX%s:", waveform_name(waveform), command,
			       chip ? " to chip 1" : "");
			print_sent("theirs", &theirs->sent[chip][command]);
			print_sent("| ours", &ours->sent[chip][command]);
			printf("\n");
		}
	}
}

/* Ours starts from deep sleep, where it can, so that it sends both planes whole. */
static int compare_refresh(struct comparison *comparison, const struct settings *theirs,
                           const struct trace_step *expect, struct error *error)
{
	const struct panel_model *model = theirs->model;
	const enum mode counted = comparison->listing->counts_as[expect->mode];
	enum mode mode = counted ? counted : expect->mode;
	CLEANUP(settings_clear) struct settings ours = { .model = model };
	CLEANUP(rig_freep) struct rig *rig = rig_new(model, SIM_PLANES_KEEP);

	comparison->lacks[expect->mode] = !model->waveform[mode];
	if (!model->waveform[mode])
		return 0;
	rig->on_send = note_until_refresh;
	rig->context = &ours;
	/* Vendors clear greys away with a refresh that claims no picture. */
	rig->shown = comparison->previous && !panel_shows_greys(model, comparison->previous)
	                     ? frame_copy(comparison->previous)
	                     : frame_new(model->width, model->height, INK_WHITE);
	if (model->chip->hides_old_plane && mode == MODE_PARTIAL) {
		rig_show(rig, MODE_FULL, rig->shown);
		forget(&ours, true);
		ours.refreshing = false;
	}
	if (rig_show(rig, mode == MODE_GREY ? MODE_FULL : mode, expect->picture) < 0)
		return error_set(error, EINVAL, "our driver failed: %s", rig->error.message);
	note_differences(comparison, expect->mode, theirs, &ours);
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

static int find_differences(const struct trace *trace, struct comparison *comparison,
                            struct error *error)
{
	CLEANUP(settings_clear) struct settings theirs = { .model = trace->model };
	unsigned chips = LINK_CHIP_BOTH;

	for (size_t i = 0; i < trace->count; i++) {
		const struct trace_step *step = &trace->steps[i], *expect;

		if (step->kind == TRACE_RESET)
			settings_reset(&theirs);
		if (step->kind == TRACE_SELECT)
			chips = step->chips;
		if (step->kind != TRACE_COMMAND)
			continue;
		settings_note(&theirs, chips, step->command, step->data, step->size);
		/* Where the chips are started in turn, the second one completes the refresh. */
		if (!theirs.refreshing || !(chips & LINK_CHIP_2))
			continue;
		expect = expectation_for(trace, step);
		if (expect && compare_refresh(comparison, &theirs, expect, error) < 0)
			return -EINVAL;
		if (expect)
			comparison->previous = expect->picture;
		forget(&theirs, true);
	}
	return comparison->previous ? 0 : error_set(error, EINVAL, "it has no refresh to compare");
}

static void judge(const struct comparison *comparison, enum mode waveform, struct error *faults)
{
	const struct listing *listing = comparison->listing;

	if (comparison->lacks[waveform] != listing->left_out[waveform])
		error_set(faults, EINVAL, "%s; %s is %s", faults->message, waveform_name(waveform),
		          listing->left_out[waveform] ? "not left out" : "left out");
	for (int listed = 0; listed < 2; listed++) {
		bool first = true;

		for (unsigned command = 0; command < COMMANDS; command++) {
			char word[8];

			snprintf(word, sizeof(word), "%02X ", command);
			if (!!strstr(listing->commands[waveform], word) != listed ||
			    comparison->differs[waveform][command] == listed)
				continue;
			if (first)
				error_set(faults, EINVAL, "%s; %s %s", faults->message,
				          waveform_name(waveform),
				          listed ? "is the same in" : "differs in");
			error_set(faults, EINVAL, "%s %02X", faults->message, command);
			first = false;
		}
	}
}

int trace_compare(const struct trace *trace, const struct listing *listing, bool verbose,
                  struct error *error)
{
	struct comparison comparison = { .listing = listing, .verbose = verbose };
	struct error faults = { "" };
	int r = find_differences(trace, &comparison, error);

	if (r < 0)
		return r;
	for (enum mode waveform = MODE_PARTIAL; waveform <= MODE_GREY; waveform++)
		judge(&comparison, waveform, &faults);
	return faults.message[0] ? error_set(error, EINVAL, "not as listed%s", faults.message) : 0;
}
