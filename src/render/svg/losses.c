/* SPDX-License-Identifier: MIT */
/* Looks for parts of an SVG that will not show, and warns of it. */
#include "render/svg/losses.h"

#include <pango/pangocairo.h>

#include "render/glib-cleanup.h"
#include "render/text/glyphs.h"

/* Of the page's side: a letter that only touches the edge is not lost. */
#define OVERFLOW_TOLERANCE 0.002
/* Each measurement walks the whole document. */
#define MEASURED_MAX 256

static const struct undrawn {
	const char *element, *warning;
} undrawn[] = {
	{ "flowRoot", "the SVG's flowed text (flowRoot) is left out; convert it to plain text" },
	{ "textPath", "the SVG's text on a path (textPath) is left out; convert it to outlines" },
	{ "foreignObject", "the SVG's HTML (foreignObject) is left out; export it as plain text" },
};

/* A <switch> goes on to its next child only if this one asks for something unknown. */
static bool fall_back(xmlNode *element)
{
	return svg_is_element(element->parent, "switch") && xmlNextElementSibling(element) &&
	       xmlSetProp(element, (const xmlChar *)"requiredExtensions",
	                  (const xmlChar *)"unsupported");
}

static bool will_be_drawn(const xmlNode *words, struct error *warning)
{
	bool in_text = false;

	for (xmlNode *element = words->parent; element; element = element->parent) {
		in_text = in_text || svg_is_element(element, "text");
		for (size_t i = 0; i < ARRAY_SIZE(undrawn); i++) {
			if (!svg_is_element(element, undrawn[i].element))
				continue;
			if (!fall_back(element))
				warning_add(warning, "%s", undrawn[i].warning);
			return false;
		}
	}
	return in_text;
}

/* Any font will do to ask, as Pango falls back on all the others. */
static PangoLayout *layout_new(void)
{
	CLEANUP(g_object_unrefp)
	PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());

	return pango_layout_new(context);
}

static void warn_of_lost_text(xmlDoc *document, struct error *warning)
{
	CLEANUP(g_object_unrefp) PangoLayout *layout = NULL;
	xmlNode *root = xmlDocGetRootElement(document);
	struct error no_font;

	for (xmlNode *node = root; node; node = svg_next_node(node, root)) {
		if (node->type != XML_TEXT_NODE || xmlIsBlankNode(node) ||
		    !will_be_drawn(node, warning))
			continue;
		if (!layout)
			layout = layout_new();
		if (glyphs_check_any_font(pango_layout_get_context(layout), &no_font) < 0) {
			warning_add(warning, "the SVG's text is lost: %s", no_font.message);
			continue;
		}
		if (glyphs_are_latin((const char *)node->content))
			continue;
		pango_layout_set_text(layout, (const char *)node->content, -1);
		if (glyphs_mark_missing(layout, warning))
			xmlNodeSetContent(node, (const xmlChar *)pango_layout_get_text(layout));
	}
}

static void warn_of_address(const char *address, struct error *warning)
{
	if (address[0] && address[0] != '#' && !svg_is_data(address))
		warning_add(warning,
		            "the link \"%.80s\" in the SVG is not followed; only pictures are",
		            address);
}

/* Of each address that follows `opener` in the text. */
static void warn_of_link(const char *text, const char *opener, struct error *warning)
{
	while (text && (text = strstr(text, opener))) {
		g_autofree char *address = NULL;

		text += strlen(opener);
		text += strspn(text, " \"'");
		address = g_strndup(text, strcspn(text, "\"');"));
		text += strlen(address);
		if (!g_str_has_prefix(address, "url("))
			warn_of_address(address, warning);
	}
}

/* Style sheets, web fonts, included files, and paint or filters from other files. */
static void warn_of_other_links(const xmlNode *node, struct error *warning)
{
	if (node->type == XML_PI_NODE && node->content &&
	    xmlStrEqual(node->name, (const xmlChar *)"xml-stylesheet"))
		warn_of_link((const char *)node->content, "href=", warning);
	if (node->type == XML_TEXT_NODE && svg_is_element(node->parent, "style")) {
		warn_of_link((const char *)node->content, "@import", warning);
		warn_of_link((const char *)node->content, "url(", warning);
	}
	if (node->type != XML_ELEMENT_NODE)
		return;
	for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
		const xmlNode *value = attribute->children;
		const bool included = svg_is_element(node, "include") &&
		                      xmlStrEqual(attribute->name, (const xmlChar *)"href");

		if (included && value && value->content)
			warn_of_address((const char *)value->content, warning);
		else if (value && value->type == XML_TEXT_NODE)
			warn_of_link((const char *)value->content, "url(", warning);
	}
}

void svg_warn_of_losses(xmlDoc *document, struct error *warning)
{
	warn_of_lost_text(document, warning);
	for (xmlNode *node = document->children; node;
	     node = svg_next_node(node, (xmlNode *)document))
		warn_of_other_links(node, warning);
}

static bool overflows(RsvgHandle *svg, const RsvgRectangle *page, const xmlNode *element)
{
	const double slack = OVERFLOW_TOLERANCE * MAX(page->width, page->height);
	g_autofree char *id = svg_get_attribute(element, "id");
	g_autofree char *reference = g_strconcat("#", id, NULL);
	RsvgRectangle ink, logical;

	return rsvg_handle_get_geometry_for_layer(svg, reference, page, &ink, &logical, NULL) &&
	       ink.width > 0 &&
	       (ink.x < -slack || ink.y < -slack || ink.x + ink.width > page->width + slack ||
	        ink.y + ink.height > page->height + slack);
}

void svg_warn_of_overflow(RsvgHandle *svg, const RsvgRectangle *page, GHashTable *texts,
                          struct error *warning)
{
	g_autoptr(GList) names = NULL;
	gpointer element, name;
	GHashTableIter iter;

	g_hash_table_iter_init(&iter, texts);
	for (int i = 0; i < MEASURED_MAX && g_hash_table_iter_next(&iter, &element, &name); i++)
		if (overflows(svg, page, element))
			names = g_list_insert_sorted(names, name, (GCompareFunc)g_strcmp0);

	for (const GList *item = names; item; item = item->next)
		warning_add(warning, "the text with {{%s}} runs off the SVG's page; shorten it",
		            (const char *)item->data);
}
