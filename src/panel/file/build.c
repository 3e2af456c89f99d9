/* SPDX-License-Identifier: MIT */
/* Makes a whole model of a panel file's keys: adds the defaults, and checks that the values agree.
 */
#include "panel/family/family.h"
#include "panel/file/file.h"

/* What Waveshare, and the datasheets that give a figure, ask for between refreshes. */
#define VENDOR_REST (180 * SECOND)
#define LONGEST_DEFAULT_TIMEOUT (80 * SECOND)

static uint64_t longest_waveform(const struct panel_model *model)
{
	uint64_t longest = 0;

	for (size_t i = 0; i < WAVEFORM_COUNT; i++)
		longest = MAX_OF(longest, model->waveform[i]);
	return longest;
}

static void fill_defaults(struct panel_file *file)
{
	struct panel_model *model = &file->model;
	const uint64_t longest = longest_waveform(model);

	for (enum mode mode = MODE_PARTIAL; mode <= MODE_FULL; mode++)
		if (model->waveform[mode])
			model->modes |= MODE_BIT(mode);
	if (!model->description)
		model->description = model->name;
	if (!model->tell && model->shared_names[0])
		model->tell = model->description;
	/* Cold glass is slow. */
	if (!model->busy_timeout)
		model->busy_timeout =
			MAX_OF(MIN_OF(4 * longest, LONGEST_DEFAULT_TIMEOUT), longest * 3 / 2);
	if (!panel_key_given(file, "min-interval") &&
	    (model->rest_required || !model->waveform[MODE_PARTIAL]))
		model->min_interval = VENDOR_REST;
	if (!panel_key_given(file, "warmest"))
		model->max_celsius = panel_has_colour(model) ? 40 : 50;
}

static int check_values(const struct panel_file *file, struct error *error)
{
	const struct panel_model *model = &file->model;
	const struct chip *chip = model->chip;
	const unsigned bits = MAX_OF(chip->code_bits, 1);
	const unsigned ram_columns =
		chip->ram_columns * (chip->cascade || chip->two_selects ? 2 : 1);
	const struct {
		bool broken;
		const char *key, *why;
	} rules[] = {
		{ plane_row_size(model, bits) * 8 / bits > ram_columns ||
		          panel_rows(model) > chip->ram_rows,
		  "size", "the controller's RAM is smaller; check \"turn\" and \"row-size\"" },
		{ model->row_size && model->row_size < plane_row_size(model, bits), "row-size",
		  "a row's pixels need more bytes" },
		{ chip->two_selects && panel_columns(model) * bits % 16, "size",
		  "two chips need half rows of whole bytes" },
		{ !model->waveform[MODE_FULL], "full-time", "every panel needs a full refresh" },
		{ model->waveform[MODE_PARTIAL] && panel_has_colour(model), "partial-time",
		  "colour glass has no partial refresh" },
		{ model->waveform[MODE_GREY] && model->palette != &palette_mono, "grey-time",
		  "only black-and-white glass has a grey refresh" },
		{ model->waveform[MODE_GREY] && !panel_key_given(file, "grey-codes"), "grey-time",
		  "it needs \"grey-codes\"" },
		{ model->palette->kind == PALETTE_GREY && chip->family->pack, "inks",
		  "this controller shows greys only through \"grey-time\"" },
		{ model->busy_timeout < longest_waveform(model), "busy-timeout",
		  "it is shorter than a refresh" },
		{ panel_key_given(file, "timed") && model->timed.refresh < longest_waveform(model),
		  "timed", "its last wait is shorter than a refresh" },
		{ model->spi_default_hz > model->spi_max_hz, "spi-speed",
		  "the controller cannot go so fast" },
		{ model->min_celsius >= model->max_celsius, "coldest",
		  "it is not below \"warmest\"" },
		{ model->scripts[SCRIPT_COLD].count && !panel_key_given(file, "cold-below"),
		  "cold-below", "[cold] needs it" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (rules[i].broken)
			return error_at(error, panel_key_place(file, rules[i].key), "%s: %s",
			                rules[i].key, rules[i].why);
	if (chip->family->check && chip->family->check(model, error) < 0)
		return error_at(error, panel_key_place(file, "controller"), "%s", error->message);
	return 0;
}

/* Shared files hold scripts for waveforms that not all their panels have; a panel's own may not. */
static int drop_unused_scripts(struct panel_file *file, struct error *error)
{
	for (enum mode waveform = MODE_PARTIAL; waveform <= MODE_GREY; waveform++) {
		struct script *script =
			&file->model.scripts[SCRIPT_PARTIAL + (waveform - MODE_PARTIAL)];
		char key[32];

		if (file->model.waveform[waveform])
			continue;
		snprintf(key, sizeof(key), "%s-time", waveform_name(waveform));
		if (script->place.path == file->paths[0] && !panel_key_given(file, key))
			return error_at(error, script->place,
			                "[%s] needs \"%s\", or it would never run",
			                waveform_name(waveform), key);
		script_clear(script);
	}
	return 0;
}

static int add_chip_scripts(struct panel_file *file, struct error *error)
{
	const struct chip *chip = file->model.chip;
	const char *const texts[SCRIPT_COUNT] = { [SCRIPT_WAKE] = chip->wake,
		                                  [SCRIPT_POWER_ON] = chip->power_on,
		                                  [SCRIPT_POWER_OFF] = chip->power_off };
	int r = 0;

	for (size_t role = 0; r == 0 && role < SCRIPT_COUNT; role++)
		if (texts[role] && !file->model.scripts[role].given)
			r = script_add_line(&file->model.scripts[role], texts[role],
			                    panel_key_place(file, "controller"), error);
	return r;
}

static uint64_t sum_pauses(const struct panel_model *model)
{
	uint64_t sum = 0;

	for (const struct script *script = model->scripts; script < model->scripts + SCRIPT_COUNT;
	     script++)
		for (size_t i = 0; i < script->count; i++)
			sum += script->steps[i].duration + model->command_gap +
			       (script->steps[i].kind == STEP_WAIT ? model->timed.command : 0);
	return sum;
}

static void derive(struct panel_file *file)
{
	struct panel_model *model = &file->model;
	const struct family *family = model->chip->family;

	model->pauses = sum_pauses(model);
	model->cold_modes =
		MODE_BIT(MODE_FULL) | (family->cold_modes ? family->cold_modes(model) : 0);
	if (model->waveform[MODE_GREY]) {
		model->with_greys = &file->with_greys;
		file->with_greys = *model;
		file->with_greys.palette = &palette_grey4;
	}
}

int panel_build_model(struct panel_file *file, struct error *error)
{
	int r;

	file->model.palette = &palette_mono;
	file->model.board = wiring_board_names[0];
	file->model.spi_default_hz = 4 * MHZ;
	r = panel_apply_keys(file, error);
	if (r < 0)
		return r;
	fill_defaults(file);
	r = check_values(file, error);
	if (r == 0)
		r = drop_unused_scripts(file, error);
	if (r == 0)
		r = add_chip_scripts(file, error);
	if (r == 0)
		r = panel_check_scripts(&file->model, error);
	if (r == 0)
		derive(file);
	return r;
}
