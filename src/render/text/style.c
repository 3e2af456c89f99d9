/* SPDX-License-Identifier: MIT */
/* Checks the font and the markup, and gives a layout its text and attributes. */
#include "render/text/style.h"

#include <errno.h>

#include "render/glib-cleanup.h"
#include "render/ink.h"
#include "render/text/fonts.h"
#include "render/text/glyphs.h"
#include "render/text/terminal.h"

#define LINE_HEIGHT_MAX 100
#define SCALE_MIN 0.05
/* Unicode's own bound for stream-safe text. Shaping time grows with the square of it. */
#define MARKS_MAX 30
/* In pixels. Any size shows which glyphs exist, and a small one cannot overflow a long line. */
#define PROBE_SIZE 8

/* What markup asks for at most, and whether it paints behind its text. */
struct markup_review {
	const struct canvas *canvas;
	double scale;
	double length; /* in Pango units */
	double line_height;
	bool has_tiny_size;
	bool has_background;
};

static int choose_font(struct styled_text *styled, const struct options *options,
                       struct error *error)
{
	const char *family;
	int size;

	styled->font = pango_font_description_from_string(options->font);
	styled->size = options->size;
	styled->wrap = options->wrap;

	size = PANGO_PIXELS(pango_font_description_get_size(styled->font));
	if (!styled->size &&
	    pango_font_description_get_set_fields(styled->font) & PANGO_FONT_MASK_SIZE) {
		if (size < OPTION_SIZE_MIN || size > OPTION_SIZE_MAX)
			return error_set(error, EINVAL, "font: the size must be %d to %d pixels",
			                 OPTION_SIZE_MIN, OPTION_SIZE_MAX);
		styled->size = (unsigned)size;
	}

	family = pango_font_description_get_family(styled->font);
	if (family)
		return fonts_check_families(pango_layout_get_context(styled->layout), family,
		                            error);
	pango_font_description_set_family_static(styled->font, FONTS_DEFAULT_FAMILY);
	return 0;
}

static gboolean measure_attribute(PangoAttribute *attribute, gpointer data)
{
	const PangoAttrFontDesc *font = pango_attribute_as_font_desc(attribute);
	const PangoAttrSize *size = pango_attribute_as_size(attribute);
	const PangoAttrType type = attribute->klass->type;
	struct markup_review *review = data;
	double length = 0;

	if (font)
		length = pango_font_description_get_size(font->desc);
	else if (size)
		length = size->size;
	else if (type == PANGO_ATTR_RISE || type == PANGO_ATTR_LETTER_SPACING ||
	         type == PANGO_ATTR_ABSOLUTE_LINE_HEIGHT || type == PANGO_ATTR_BASELINE_SHIFT)
		length = pango_attribute_as_int(attribute)->value;
	else if (type == PANGO_ATTR_SCALE)
		review->scale = MAX(review->scale, pango_attribute_as_float(attribute)->value);
	else if (type == PANGO_ATTR_LINE_HEIGHT)
		review->line_height =
			MAX(review->line_height, ABS(pango_attribute_as_float(attribute)->value));
	else if (type == PANGO_ATTR_BACKGROUND)
		review->has_background = true;

	if ((size || (font && length != 0)) && length < OPTION_SIZE_MIN * PANGO_SCALE)
		review->has_tiny_size = true;
	if (type == PANGO_ATTR_SCALE && pango_attribute_as_float(attribute)->value < SCALE_MIN)
		review->has_tiny_size = true;
	review->length = MAX(review->length, ABS(length));
	return FALSE;
}

/* Gives each colour its ink's. Returns TRUE to drop an attribute: inks have no translucency. */
static gboolean ink_attribute(PangoAttribute *attribute, gpointer data)
{
	const struct markup_review *review = data;
	const struct canvas *canvas = review->canvas;
	const PangoAttrType type = attribute->klass->type;
	PangoAttrColor *colored = pango_attribute_as_color(attribute);
	struct rgb rgb;
	uint8_t ink;

	if (!colored)
		return type == PANGO_ATTR_FOREGROUND_ALPHA || type == PANGO_ATTR_BACKGROUND_ALPHA;

	rgb = (struct rgb){ (uint8_t)(colored->color.red >> 8),
		            (uint8_t)(colored->color.green >> 8),
		            (uint8_t)(colored->color.blue >> 8) };
	ink = ink_nearest(canvas->palette, rgb);
	/* Yellow words on a black and white panel must not vanish. */
	if (ink == canvas->background && !review->has_background)
		ink = canvas->color;

	rgb = canvas->palette->inks[ink].pure;
	colored->color = (PangoColor){ (guint16)(rgb.r * 0x101), (guint16)(rgb.g * 0x101),
		                       (guint16)(rgb.b * 0x101) };
	return FALSE;
}

static void visit_attributes(PangoAttrList *list, PangoAttrFilterFunc visit, gpointer data)
{
	pango_attr_list_unref(pango_attr_list_filter(list, visit, data));
}

static int review_markup(struct styled_text *styled, const struct canvas *canvas,
                         PangoAttrList *attributes, struct error *error)
{
	struct markup_review review = { .canvas = canvas, .scale = 1 };

	visit_attributes(attributes, measure_attribute, &review);
	styled->highlighted = review.has_background;
	styled->size_max = (unsigned)(OPTION_SIZE_MAX / review.scale);
	if (review.length > OPTION_SIZE_MAX * PANGO_SCALE || review.line_height > LINE_HEIGHT_MAX ||
	    styled->size_max < MAX(styled->size, OPTION_SIZE_MIN))
		return error_set(error, EINVAL,
		                 "the markup asks for a size over the limit of %d pixels",
		                 OPTION_SIZE_MAX);

	if (review.has_tiny_size)
		return error_set(
			error, EINVAL,
			"the markup asks for a size under %d pixels; give sizes a unit, like size=\"24pt\"",
			OPTION_SIZE_MIN);

	visit_attributes(attributes, ink_attribute, &review);
	return 0;
}

static int check_marks(const char *text, struct error *error)
{
	for (unsigned marks = 0; *text; text = g_utf8_next_char(text)) {
		marks = g_unichar_ismark(g_utf8_get_char(text)) ? marks + 1 : 0;
		if (marks > MARKS_MAX)
			return error_set(error, EFBIG,
			                 "a letter has more than the limit of %d combining marks",
			                 MARKS_MAX);
	}
	return 0;
}

/* Gives the plain text and its attributes. */
static int read_text(const struct canvas *canvas, const char *content, char **text,
                     PangoAttrList **attributes, struct error *error)
{
	g_autoptr(GError) failure = NULL;
	g_autofree char *markup = NULL;

	if (!canvas->options->markup) {
		*attributes = pango_attr_list_new();
		*text = terminal_text_clean(content, canvas, *attributes);
		return 0;
	}
	markup = terminal_text_clean(content, canvas, NULL);
	if (pango_parse_markup(markup, -1, 0, attributes, text, NULL, &failure))
		return 0;
	return error_set(error, EINVAL,
	                 "bad markup: %s; write &lt; for < and &amp; for &, or turn markup off",
	                 failure->message);
}

static void set_text(struct styled_text *styled, const struct canvas *canvas, const char *text,
                     PangoAttrList *attributes)
{
	/* A hyphen added to a broken address or code would be read as part of it. */
	pango_attr_list_insert_before(attributes, pango_attr_insert_hyphens_new(FALSE));
	pango_layout_set_text(styled->layout, text, -1);
	pango_layout_set_attributes(styled->layout, attributes);
	if (!canvas->options->markup && glyphs_are_latin(text))
		return;

	pango_font_description_set_absolute_size(styled->font, PROBE_SIZE * PANGO_SCALE);
	pango_layout_set_font_description(styled->layout, styled->font);
	glyphs_mark_missing(styled->layout, canvas->warning);
}

int styled_text_init(struct styled_text *styled, const struct canvas *canvas, const char *content,
                     struct error *error)
{
	CLEANUP(g_object_unrefp) PangoContext *context = NULL;
	g_autoptr(PangoAttrList) attributes = NULL;
	g_autofree char *text = NULL;
	int r;

	r = read_text(canvas, content, &text, &attributes, error);
	if (r < 0)
		return r;
	context = fonts_context_new(canvas, text);
	styled->layout = pango_layout_new(context);

	r = glyphs_check_any_font(context, error);
	if (r == 0)
		r = choose_font(styled, canvas->options, error);
	if (r == 0)
		r = review_markup(styled, canvas, attributes, error);
	if (r == 0)
		r = check_marks(text, error);
	if (r == 0)
		set_text(styled, canvas, text, attributes);
	return r;
}

void styled_text_finish(struct styled_text *styled)
{
	g_clear_object(&styled->layout);
	g_clear_pointer(&styled->font, pango_font_description_free);
}
