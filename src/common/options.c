/* SPDX-License-Identifier: MIT */
/* The table of a job's options, and the parser of each. */
#include "common/options.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "common/suggest.h"

#define Z_LIMIT 1000000
#define OPTIONS_RENDERED (OPTIONS_TEXT | OPTIONS_IMAGE | OPTIONS_QR)

const char *const mode_names[] = { "auto", "partial", "fast", "full", NULL };

static int set_mode(struct options *options, const char *value, struct error *error)
{
	int r = parse_choice(value, mode_names, error);

	if (r >= 0)
		options->mode = (enum mode)r;
	return r;
}

static int set_merge(struct options *options, const char *value, struct error *error)
{
	return parse_bool(value, &options->merge, error);
}

static int set_region(struct options *options, const char *value, struct error *error)
{
	return parse_region(value, &options->region, error);
}

static int set_layer(struct options *options, const char *value, struct error *error)
{
	if (strcmp(value, "base") != 0)
		return parse_name(value, options->layer, error);
	options->layer[0] = '\0';
	return 0;
}

static int set_z(struct options *options, const char *value, struct error *error)
{
	options->z_given = true;
	return parse_int(value, -Z_LIMIT, Z_LIMIT, &options->z, error);
}

static int set_expire(struct options *options, const char *value, struct error *error)
{
	return parse_duration(strcasecmp(value, "never") == 0 ? "0" : value, &options->expire,
	                      error);
}

static int set_delay(struct options *options, const char *value, struct error *error)
{
	return parse_duration(value, &options->delay, error);
}

static int set_font(struct options *options, const char *value, struct error *error)
{
	if (strlen(value) > OPTION_FONT_MAX)
		return error_set(error, EINVAL, "the name is longer than %d bytes",
		                 OPTION_FONT_MAX);
	snprintf(options->font, sizeof(options->font), "%s", value);
	return 0;
}

static int set_size(struct options *options, const char *value, struct error *error)
{
	if (strcasecmp(value, "auto") != 0)
		return parse_unsigned(value, OPTION_SIZE_MIN, OPTION_SIZE_MAX, &options->size,
		                      error);
	options->size = 0;
	return 0;
}

static int parse_align(const char *value, const char *const *words, enum align *align,
                       struct error *error)
{
	const bool center = strcasecmp(value, "center") == 0 || strcasecmp(value, "centre") == 0 ||
	                    strcasecmp(value, "middle") == 0;
	int r = center ? ALIGN_CENTER : parse_choice(value, words, error);

	if (r >= 0)
		*align = (enum align)r;
	return r;
}

static int set_align(struct options *options, const char *value, struct error *error)
{
	static const char *const words[] = { "left", "center", "right", NULL };

	return parse_align(value, words, &options->align, error);
}

static int set_valign(struct options *options, const char *value, struct error *error)
{
	static const char *const words[] = { "top", "center", "bottom", NULL };

	return parse_align(value, words, &options->valign, error);
}

static int set_padding(struct options *options, const char *value, struct error *error)
{
	return parse_int(value, 0, FRAME_MAX_SIDE / 2, &options->padding, error);
}

static struct color color_of_ink(const struct ink *ink)
{
	struct color color = { .rgb = ink->pure };

	snprintf(color.ink, sizeof(color.ink), "%s", ink->name);
	return color;
}

static bool scan_hex_color(const char *value, struct color *color)
{
	const size_t digits = value[0] == '#' ? strspn(value + 1, "0123456789abcdefABCDEF") : 0;
	if ((digits != 3 && digits != 6) || value[1 + digits])
		return false;

	unsigned long hex = strtoul(value + 1, NULL, 16);
	if (digits == 3)
		hex = (hex & 0xf00) * 0x1100 | (hex & 0xf0) * 0x110 | (hex & 0xf) * 0x11;
	*color = (struct color){ .rgb = { (uint8_t)(hex >> 16), (uint8_t)(hex >> 8),
		                          (uint8_t)hex } };
	return true;
}

static int parse_color(const char *value, bool may_be_transparent, struct color *color,
                       struct error *error)
{
	/* Between them, these two palettes have every ink. The error lists only the colours. */
	const struct palette *colors = &palette_acep, *greys = &palette_grey16;
	const char *words[PALETTE_MAX_INKS + 3] = { NULL };
	const int grey = palette_ink(greys, value);

	if (scan_hex_color(value, color))
		return 0;
	if (grey >= 0) {
		*color = color_of_ink(&greys->inks[grey]);
		return 0;
	}
	for (unsigned i = 0; i < colors->count; i++)
		words[i] = colors->inks[i].name;
	words[colors->count] = "#RRGGBB";
	if (may_be_transparent) {
		words[colors->count + 1] = "transparent";
		value = strcasecmp(value, "none") == 0 ? "transparent" : value;
	}

	const int r = parse_choice(value, words, error);
	if (r < 0)
		return r;
	if ((unsigned)r == colors->count)
		return error_set(error, EINVAL,
		                 "write hexadecimal digits after the #, like #ff0000");
	const bool transparent = (unsigned)r > colors->count;
	*color = color_of_ink(&colors->inks[transparent ? INK_WHITE : r]);
	color->transparent = transparent;
	return 0;
}

static int set_color(struct options *options, const char *value, struct error *error)
{
	return parse_color(value, false, &options->color, error);
}

static int set_background(struct options *options, const char *value, struct error *error)
{
	return parse_color(value, true, &options->background, error);
}

static int set_markup(struct options *options, const char *value, struct error *error)
{
	return parse_bool(value, &options->markup, error);
}

static int set_wrap(struct options *options, const char *value, struct error *error)
{
	return parse_bool(value, &options->wrap, error);
}

static int set_smooth(struct options *options, const char *value, struct error *error)
{
	return parse_bool(value, &options->smooth, error);
}

static int set_fit(struct options *options, const char *value, struct error *error)
{
	static const char *const words[] = { "contain", "cover", "stretch", "none", NULL };
	int r = parse_choice(value, words, error);

	if (r >= 0)
		options->fit = (enum fit)r;
	return r;
}

static int set_rotate(struct options *options, const char *value, struct error *error)
{
	return parse_rotation(value, &options->rotate, error);
}

static int set_dither(struct options *options, const char *value, struct error *error)
{
	static const char *const words[] = { "auto",     "none",    "floyd-steinberg",
		                             "atkinson", "ordered", NULL };
	int r = parse_choice(value, words, error);

	if (r >= 0)
		options->dither = (enum dither)r;
	return r;
}

static int set_page(struct options *options, const char *value, struct error *error)
{
	return parse_unsigned(value, 1, OPTION_PAGE_MAX, &options->page, error);
}

static int set_brightness(struct options *options, const char *value, struct error *error)
{
	return parse_factor(value, OPTION_FACTOR_MAX, &options->brightness, error);
}

static int set_contrast(struct options *options, const char *value, struct error *error)
{
	return parse_factor(value, OPTION_FACTOR_MAX, &options->contrast, error);
}

static int set_saturation(struct options *options, const char *value, struct error *error)
{
	return parse_factor(value, OPTION_FACTOR_MAX, &options->saturation, error);
}

static int add_set(struct options *options, const char *value, struct error *error)
{
	const size_t size = strlen(value) + 1;

	if (value[0] == '=' || !strchr(value, '='))
		return error_set(error, EINVAL, "\"%.64s\" is not NAME=TEXT", value);
	if (size > sizeof(options->sets) - options->sets_size)
		return error_set(error, EFBIG, "together the values are over the limit of %zu KiB",
		                 OPTION_SETS_BYTES / KIB);
	memcpy(options->sets + options->sets_size, value, size);
	options->sets_size += size;
	return 0;
}

const struct option_spec option_specs[] = {
	{ "mode", OPTIONS_JOB, "MODE", "auto, full, fast or partial", set_mode },
	{ "merge", OPTIONS_JOB, NULL, "share a refresh with other waiting jobs (default: yes)",
	  set_merge },
	{ "region", OPTIONS_PLACE, "WxH+X+Y", "draw here and leave the rest alone", set_region },
	{ "layer", OPTIONS_PLACE, "NAME", "replace this layer instead of painting the base",
	  set_layer },
	{ "z", OPTIONS_PLACE, "NUMBER", "layers with a higher number lie on top", set_z },
	{ "expire", OPTIONS_PLACE, "DURATION", "remove the layer after this long, like 10min",
	  set_expire },
	{ "delay", OPTIONS_PLACE, "DURATION", "show the layer only after this long", set_delay },
	{ "font", OPTIONS_TEXT, "FONT", "family and style, like \"Serif Bold\"", set_font },
	{ "size", OPTIONS_TEXT, "PIXELS", "font size (default: the largest that fits)", set_size },
	{ "markup", OPTIONS_TEXT, NULL, "read the text as Pango markup", set_markup },
	{ "wrap", OPTIONS_TEXT, NULL, "break long lines (default: yes)", set_wrap },
	{ "smooth", OPTIONS_TEXT, NULL, "soften letters' edges with greys (default: yes)",
	  set_smooth },
	{ "color", OPTIONS_TEXT | OPTIONS_QR, "COLOR", "an ink's name or #RRGGBB (default: black)",
	  set_color },
	{ "background", OPTIONS_RENDERED, "COLOR", "a colour or transparent (default: white)",
	  set_background },
	{ "align", OPTIONS_RENDERED, "WHERE", "left, center or right", set_align },
	{ "valign", OPTIONS_RENDERED, "WHERE", "top, center or bottom", set_valign },
	{ "padding", OPTIONS_RENDERED, "PIXELS", "space kept free at each edge", set_padding },
	{ "fit", OPTIONS_IMAGE, "HOW", "contain, cover, stretch or none", set_fit },
	{ "rotate", OPTIONS_IMAGE, "DEGREES", "turn clockwise by 0, 90, 180 or 270", set_rotate },
	{ "dither", OPTIONS_IMAGE, "HOW", "auto, none, floyd-steinberg, atkinson or ordered",
	  set_dither },
	{ "brightness", OPTIONS_IMAGE, "FACTOR", "lighter or darker, like 120% or 0.8",
	  set_brightness },
	{ "contrast", OPTIONS_IMAGE, "FACTOR", "harder or softer, like 120% or 0.8", set_contrast },
	{ "saturation", OPTIONS_IMAGE, "FACTOR", "more or less colour, like 150% or 0",
	  set_saturation },
	{ "page", OPTIONS_IMAGE, "NUMBER", "which page of a PDF (default: 1)", set_page },
	{ "set", OPTIONS_IMAGE, "NAME=TEXT", "fill {{NAME}} in an SVG; may be repeated", add_set },
	{ NULL, 0, NULL, NULL, NULL },
};

void options_init(struct options *options)
{
	*options = (struct options){
		.merge = true,
		.wrap = true,
		.smooth = true,
		.align = ALIGN_CENTER,
		.valign = ALIGN_CENTER,
		.padding = -1,
		.page = 1,
		.brightness = 100,
		.contrast = 100,
		.saturation = 100,
		.color = color_of_ink(&palette_mono.inks[INK_BLACK]),
		.background = color_of_ink(&palette_mono.inks[INK_WHITE]),
	};
}

static int refuse_key(unsigned groups, const char *key, bool known, struct error *error)
{
	struct suggestion suggestion = { .typed = key };
	char list[256] = "";

	for (const struct option_spec *spec = option_specs; spec->key; spec++) {
		const size_t used = strlen(list);

		if (!(spec->groups & groups))
			continue;
		suggestion_offer(&suggestion, spec->key);
		snprintf(list + used, sizeof(list) - used, "%s%s", used ? ", " : "", spec->key);
	}
	if (known)
		return error_set(error, EINVAL, "option \"%s\" does not apply here; these do: %s",
		                 key, list);
	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "unknown option \"%.64s\"; did you mean \"%s\"?",
		                 key, suggestion.best);
	return error_set(error, EINVAL, "unknown option \"%.64s\"; these apply here: %s", key,
	                 list);
}

int options_set(struct options *options, unsigned groups, const char *key, const char *value,
                struct error *error)
{
	const struct option_spec *spec = option_specs;

	while (spec->key && strcmp(spec->key, key) != 0)
		spec++;
	if (!(spec->groups & groups))
		return refuse_key(groups, key, spec->key, error);

	int r = spec->parse(options, value, error);
	return r < 0 ? error_set(error, -r, "%s: %s", key, error->message) : 0;
}

int options_place(const struct options *options, unsigned width, unsigned height, struct rect *area,
                  struct error *error)
{
	const char *layer_key = options->expire    ? "expire"
	                        : options->delay   ? "delay"
	                        : options->z_given ? "z"
	                                           : NULL;

	if (!options->layer[0] && layer_key)
		return error_set(
			error, EINVAL,
			"\"%s\" applies to a named layer, not to the base; give \"layer\" too",
			layer_key);
	return region_place(options->region, width, height, area, error);
}

const char *options_next_set(const struct options *options, const char *previous)
{
	const char *next = previous ? previous + strlen(previous) + 1 : options->sets;

	return next < options->sets + options->sets_size ? next : NULL;
}

const char *options_lookup_set(const struct options *options, const char *name, size_t length)
{
	const char *text = NULL;

	for (const char *set = NULL; (set = options_next_set(options, set));)
		if (strcspn(set, "=") == length && memcmp(set, name, length) == 0)
			text = set + length + 1;
	return text;
}
