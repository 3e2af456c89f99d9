/* SPDX-License-Identifier: MIT */
/* Each key of a [display] section: its default, and how its value is read. */
#include "config/keys.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "common/suggest.h"
#include "panel/chip.h"

#define FULL_AFTER_MAX 1000
#define BURST_DEFAULT 5
#define BURST_MAX 100
#define SPI_MIN_HZ 100000
#define BUSY_TIMEOUT_MAX (10 * MINUTE)

/* `board` is NULL for the panel's own. */
static int use_board(struct display_config *display, const char *board, struct error *error)
{
	const struct panel_model *model = display->model;
	const int r = wiring_from_board(&display->wiring, model->board, board, error);

	display->board = board ? board : wiring_maker(model->board);
	/* The controller decides, even if an owner's panel file names a board with one select. */
	display->wiring.two_chips = model->chip->two_selects;
	display->wiring.cs_optional &= !model->chip->two_selects;
	return r;
}

static int set_panel(struct display_config *display, const char *value, struct error *error)
{
	const struct panel_model *model = panel_find(value, error);

	if (!model)
		return -EINVAL;
	display->model = model;
	display->own_panel_file = panel_name_is_path(value);
	display->busy_timeout = model->busy_timeout;
	display->rules = (struct policy_rules){
		.full_after = 5,
		.settle = 90 * SECOND,
		.burst = model->rest_required ? 1 : BURST_DEFAULT,
		.modes = model->modes,
		.min_interval = model->min_interval,
		.refresh_every = DAY,
		.sleep_after = 2 * SECOND,
	};
	display->wiring.spi_hz = model->spi_default_hz;
	return use_board(display, NULL, error);
}

static int set_greys(struct display_config *display, const char *value, struct error *error)
{
	unsigned greys = 0;

	if (parse_unsigned(value, 2, PALETTE_MAX_INKS, &greys, error) < 0)
		return -EINVAL;

	const struct panel_model *model = panel_with_greys(display->model, greys, error);
	if (!model)
		return -EINVAL;
	display->model = model;
	display->rules.modes = model->modes;
	return 0;
}

/* The full refresh stays, named or not: every other mode depends on it. */
static int set_modes(struct display_config *display, const char *value, struct error *error)
{
	CLEANUP(freep) char *words = strdup(value);
	char *rest = NULL;

	if (!words)
		return error_no_memory(error);
	display->rules.modes = MODE_BIT(MODE_FULL);
	for (char *word = strtok_r(words, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest)) {
		const int index = parse_choice(word, mode_names + MODE_PARTIAL, error);

		if (index < 0)
			return index;

		const unsigned mode = MODE_PARTIAL + (unsigned)index;
		if (!(display->model->modes & MODE_BIT(mode)))
			return error_set(error, EINVAL, "%s has no %s refresh; leave it out",
			                 display->model->name, mode_names[mode]);
		display->rules.modes |= MODE_BIT(mode);
	}
	return 0;
}

static int set_vcom(struct display_config *display, const char *value, struct error *error)
{
	if (!vcom_is_needed(display->model))
		return error_set(error, EINVAL,
		                 "only an IT8951 panel takes this, and %s is none; remove the line",
		                 display->model->name);
	return vcom_parse(value, &display->vcom, error);
}

static int set_board(struct display_config *display, const char *value, struct error *error)
{
	int board = parse_choice(value, wiring_board_names, error);

	return board < 0 ? board : use_board(display, wiring_board_names[board], error);
}

static int copy_value(char *target, size_t size, const char *value, struct error *error)
{
	if (strlen(value) >= size)
		return error_set(error, EINVAL, "the value is longer than %zu bytes", size - 1);
	snprintf(target, size, "%s", value);
	return 0;
}

static int set_spi(struct display_config *display, const char *value, struct error *error)
{
	if (value[0] != '/')
		return error_set(error, EINVAL, "\"%s\" is not a full path like /dev/spidev0.0",
		                 value);
	return copy_value(display->wiring.spi, sizeof(display->wiring.spi), value, error);
}

static int set_spi_speed(struct display_config *display, const char *value, struct error *error)
{
	const uint32_t max = display->model->spi_max_hz;
	int r = parse_frequency(value, &display->wiring.spi_hz, error);

	if (r == 0 && (display->wiring.spi_hz < SPI_MIN_HZ || display->wiring.spi_hz > max))
		return error_set(error, EINVAL, "%s is out of range; the %s takes 100kHz to %gMHz",
		                 value, display->model->controller, max / 1e6);
	return r;
}

static int set_interface(struct display_config *display, const char *value, struct error *error)
{
	int r = parse_choice(value, (const char *const[]){ "4-wire", "3-wire", NULL }, error);

	if (r == 1 && (display->wiring.no_dc || display->wiring.two_chips))
		return error_set(error, EINVAL, "%s has no 3-wire mode; remove the line",
		                 display->model->name);
	display->wiring.three_wire = r == 1;
	return r;
}

static int set_gpiochip(struct display_config *display, const char *value, struct error *error)
{
	return copy_value(display->wiring.gpiochip, sizeof(display->wiring.gpiochip),
	                  strcasecmp(value, "auto") == 0 ? "" : value, error);
}

static int set_line(char line[WIRING_LINE_SIZE], const char *value, struct error *error)
{
	unsigned offset;

	if (strspn(value, "+-.0123456789") == strlen(value)) {
		int r = parse_unsigned(value, 0, UINT16_MAX, &offset, error);

		if (r == 0)
			snprintf(line, WIRING_LINE_SIZE, "%u", offset);
		return r;
	}
	return copy_value(line, WIRING_LINE_SIZE, strcasecmp(value, "none") == 0 ? "" : value,
	                  error);
}

#define DEFINE_LINE_KEY(function, role)                                                            \
	static int function(struct display_config *display, const char *value,                     \
	                    struct error *error)                                                   \
	{                                                                                          \
		return set_line(display->wiring.lines[role], value, error);                        \
	}

DEFINE_LINE_KEY(set_dc, LINE_DC)
DEFINE_LINE_KEY(set_reset, LINE_RESET)
DEFINE_LINE_KEY(set_busy, LINE_BUSY)
DEFINE_LINE_KEY(set_power, LINE_POWER)

static int set_cs(struct display_config *display, const char *value, struct error *error)
{
	display->wiring.cs_optional = false;
	return set_line(display->wiring.lines[LINE_CS], value, error);
}

static int set_cs2(struct display_config *display, const char *value, struct error *error)
{
	int r = set_line(display->wiring.lines[LINE_CS2], value, error);

	if (r == 0 && display->wiring.lines[LINE_CS2][0] && !display->wiring.two_chips)
		return error_set(error, EINVAL, "%s has only one chip select; remove the line",
		                 display->model->name);
	return r;
}

static int set_busy_mode(struct display_config *display, const char *value, struct error *error)
{
	int r = parse_choice(value, (const char *const[]){ "checked", "timed", NULL }, error);

	if (r == 1 && !display->model->timed.refresh)
		return error_set(
			error, EINVAL,
			"no fixed waits are known for %s; remove the line, or give them in a panel file (see epdd.panel(5))",
			display->model->name);
	display->wiring.timed = r == 1;
	return r;
}

static int set_rotate(struct display_config *display, const char *value, struct error *error)
{
	return parse_rotation(value, &display->view.rotate, error);
}

static int set_mirror(struct display_config *display, const char *value, struct error *error)
{
	return parse_bool(value, &display->view.mirror, error);
}

/* One to four numbers, as in CSS. */
static int set_margin(struct display_config *display, const char *value, struct error *error)
{
	CLEANUP(freep) char *words = strdup(value);
	struct view *view = &display->view;
	unsigned sides[4] = { 0 }, count = 0;
	char *rest = NULL;

	if (!words)
		return error_no_memory(error);
	for (char *word = strtok_r(words, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest)) {
		if (count == ARRAY_SIZE(sides))
			return error_set(error, EINVAL,
			                 "give at most four numbers: top, right, bottom, left");
		if (parse_unsigned(word, 0, FRAME_MAX_SIDE, &sides[count++], error) < 0)
			return -EINVAL;
	}
	view->top = sides[0];
	view->right = count > 1 ? sides[1] : view->top;
	view->bottom = count > 2 ? sides[2] : view->top;
	view->left = count > 3 ? sides[3] : view->right;
	if (view_area(view, display->model).width == 0)
		return error_set(error, EINVAL, "this leaves nothing of the %ux%u panel; use less",
		                 display->model->width, display->model->height);
	return 0;
}

static int set_full_after(struct display_config *display, const char *value, struct error *error)
{
	return parse_unsigned(value, 0, FULL_AFTER_MAX, &display->rules.full_after, error);
}

static int parse_duration_or_never(const char *value, uint64_t *duration, struct error *error)
{
	if (parse_choice(value, (const char *const[]){ "never", "off", "infinity", NULL }, error) <
	    0)
		return parse_duration(value, duration, error);
	*duration = NEVER;
	return 0;
}

static int set_settle(struct display_config *display, const char *value, struct error *error)
{
	return parse_duration_or_never(value, &display->rules.settle, error);
}

static int set_min_interval(struct display_config *display, const char *value, struct error *error)
{
	/* Whoever sets a rest expects it after every refresh, unless "burst" follows. */
	display->rules.burst = 1;
	return parse_duration(value, &display->rules.min_interval, error);
}

static int set_burst(struct display_config *display, const char *value, struct error *error)
{
	return parse_unsigned(value, 1, BURST_MAX, &display->rules.burst, error);
}

static int set_refresh_every(struct display_config *display, const char *value, struct error *error)
{
	int r = parse_duration_or_never(value, &display->rules.refresh_every, error);

	/* An interval of 0 would refresh without end, so it means never. */
	if (display->rules.refresh_every == 0)
		display->rules.refresh_every = NEVER;
	return r;
}

static int set_sleep_after(struct display_config *display, const char *value, struct error *error)
{
	return parse_duration_or_never(value, &display->rules.sleep_after, error);
}

static int set_busy_timeout(struct display_config *display, const char *value, struct error *error)
{
	int r = parse_duration(value, &display->busy_timeout, error);

	if (r == 0 && (display->busy_timeout < MSEC || display->busy_timeout > BUSY_TIMEOUT_MAX))
		return error_set(error, EINVAL, "%s is out of range; give 1ms to 10min", value);
	return r;
}

static int set_temperature(struct display_config *display, const char *value, struct error *error)
{
	if (value[0] == '/') {
		display->temperature = TEMPERATURE_FILE;
		return copy_value(display->temperature_file, sizeof(display->temperature_file),
		                  value, error);
	}

	int r = parse_choice(value, (const char *const[]){ "off", "panel", NULL }, error);
	if (r < 0)
		return error_set(error, EINVAL, "%s (or give a hwmon file's full path)",
		                 error->message);
	display->temperature = r == 0 ? TEMPERATURE_OFF : TEMPERATURE_PANEL;
	return 0;
}

static int set_on_stop(struct display_config *display, const char *value, struct error *error)
{
	int r = parse_choice(value, (const char *const[]){ "keep", "clear", NULL }, error);

	display->clear_on_stop = r == 1;
	return r;
}

static int set_simulate(struct display_config *display, const char *value, struct error *error)
{
	bool yes = false;
	int r = parse_bool(value, &yes, error) == 0
	                ? yes
	                : parse_choice(value,
	                               (const char *const[]){ "no", "yes", "real-time", NULL },
	                               error);

	if (r >= 0)
		display->simulate = (enum simulate)r;
	return r;
}

static int set_glass(struct display_config *display, const char *value, struct error *error)
{
	if (display->simulate == SIMULATE_NO)
		return error_set(
			error, EINVAL,
			"only a simulated panel has this; add \"simulate = yes\" or remove the line");
	return copy_value(display->glass, sizeof(display->glass), value, error);
}

static const struct {
	const char *name;
	int (*set)(struct display_config *display, const char *value, struct error *error);
} keys[] = {
	[CONFIG_KEY_PANEL] = { "panel", set_panel },
	{ "greys", set_greys },
	{ "modes", set_modes },
	{ "vcom", set_vcom },
	{ "board", set_board },
	{ "spi", set_spi },
	{ "spi-speed", set_spi_speed },
	{ "interface", set_interface },
	{ "gpiochip", set_gpiochip },
	{ "dc", set_dc },
	{ "reset", set_reset },
	{ "busy", set_busy },
	{ "power", set_power },
	{ "cs", set_cs },
	{ "cs2", set_cs2 },
	{ "busy-mode", set_busy_mode },
	{ "rotate", set_rotate },
	{ "mirror", set_mirror },
	{ "margin", set_margin },
	{ "full-after", set_full_after },
	{ "settle", set_settle },
	{ "min-interval", set_min_interval },
	{ "burst", set_burst },
	{ "refresh-every", set_refresh_every },
	{ "sleep-after", set_sleep_after },
	{ "busy-timeout", set_busy_timeout },
	{ "temperature", set_temperature },
	{ "on-stop", set_on_stop },
	{ "simulate", set_simulate },
	{ "glass", set_glass },
};
static_assert(ARRAY_SIZE(keys) == CONFIG_KEY_COUNT, "CONFIG_KEY_COUNT is out of date");

int config_key_find(const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	for (int key = 0; key < CONFIG_KEY_COUNT; key++)
		if (strcmp(keys[key].name, name) == 0)
			return key;
	for (int key = 0; key < CONFIG_KEY_COUNT; key++)
		suggestion_offer(&suggestion, keys[key].name);
	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "unknown key \"%s\"; did you mean \"%s\"?", name,
		                 suggestion.best);
	return error_set(
		error, EINVAL,
		"unknown key \"%s\"; the nearest is \"%s\", and epdd.conf(5) lists them all", name,
		suggestion.best);
}

int config_key_apply(struct display_config *display, unsigned key, const char *value,
                     struct error *error)
{
	if (!value[0])
		return error_set(error, EINVAL,
		                 "%s: the value is missing; give one or remove the line",
		                 keys[key].name);

	int r = keys[key].set(display, value, error);
	return r < 0 ? error_set(error, -r, "%s: %s", keys[key].name, error->message) : 0;
}

int config_keys_finish(struct display_config *display, struct error *error)
{
	const bool simulated = display->simulate != SIMULATE_NO;

	if (vcom_is_needed(display->model) && !display->vcom) {
		if (!simulated)
			return error_set(error, EINVAL,
			                 "display \"%s\" has no \"vcom\"; " VCOM_ADVICE,
			                 display->name);
		display->vcom = VCOM_SIMULATED;
	}
	return simulated ? 0 : wiring_check(&display->wiring, error);
}
