/* SPDX-License-Identifier: MIT */
/*
 * Fills an SVG's placeholders. Values go into the parsed tree, never into the file's text, so none
 * can become markup.
 */
#include "render/svg/template.h"

#include <errno.h>
#include <string.h>

#include "common/suggest.h"
#include "render/render.h"

#define BLANKS " \t\n"

struct filling {
	const struct options *options;
	GHashTable *names; /* of the placeholders met */
	GHashTable *texts; /* as svg_template_fill() returns them */
	size_t growth;
	struct error *error;
};

struct placeholder {
	const char *start, *end;
	const char *name;
	size_t name_length;
};

static bool is_name_byte(char byte)
{
	return g_ascii_isalnum(byte) || byte == '_' || byte == '-' || byte == '.' || byte & 0x80;
}

/* Finds {{NAME}} or {{ NAME }}. Other braces are ordinary text. */
static bool find_placeholder(const char *text, struct placeholder *found)
{
	for (const char *start = strstr(text, "{{"); start; start = strstr(start + 1, "{{")) {
		const char *name = start + 2 + strspn(start + 2, BLANKS), *end;
		size_t length = 0;

		while (is_name_byte(name[length]))
			length++;
		end = name + length + strspn(name + length, BLANKS);
		if (length > 0 && strncmp(end, "}}", 2) == 0) {
			*found = (struct placeholder){ start, end + 2, name, length };
			return true;
		}
	}
	return false;
}

static bool is_xml_text(const char *text)
{
	for (const char *byte = text; *byte; byte++)
		if ((unsigned char)*byte < ' ' && !strchr("\t\r\n", *byte))
			return false;
	return g_utf8_validate(text, -1, NULL);
}

static int append_value(struct filling *filling, const struct placeholder *placeholder,
                        GString *text)
{
	const char *value =
		options_lookup_set(filling->options, placeholder->name, placeholder->name_length);
	char *name = g_strndup(placeholder->name, placeholder->name_length);

	g_hash_table_add(filling->names, name);
	if (!value)
		return error_set(filling->error, EINVAL,
		                 "the SVG's placeholder {{%s}} has no value; set %s=TEXT", name,
		                 name);
	if (!is_xml_text(value))
		return error_set(filling->error, EINVAL,
		                 "set: the value of %s has a control character or is not UTF-8",
		                 name);

	filling->growth += strlen(value);
	if (filling->growth > RENDER_SVG_MAX_BYTES)
		return error_set(filling->error, EFBIG,
		                 "the SVG's values add up to more than the limit of %zu MiB",
		                 RENDER_SVG_MAX_BYTES / MIB);
	g_string_append(text, value);
	return 0;
}

/* The <text> element that draws this node, or NULL. */
static xmlNode *enclosing_text(xmlNode *node)
{
	while (node && !svg_is_element(node, "text") && !svg_is_element(node, "flowRoot"))
		node = node->type == XML_ATTRIBUTE_NODE ? NULL : node->parent;
	return node;
}

static int fill_node(struct filling *filling, xmlNode *node)
{
	const char *rest = (const char *)node->content;
	g_autoptr(GString) text = NULL;
	struct placeholder placeholder;
	xmlNode *drawn_by;

	if (node->type != XML_TEXT_NODE || !rest || !strstr(rest, "{{"))
		return 0;

	drawn_by = enclosing_text(node);
	text = g_string_new(NULL);
	for (; find_placeholder(rest, &placeholder); rest = placeholder.end) {
		const size_t start = g_string_append_len(text, rest, placeholder.start - rest)->len;
		const int r = append_value(filling, &placeholder, text);

		if (r < 0)
			return r;
		if (!drawn_by)
			continue;
		/* SVG has no line breaks, and would run the words together. */
		g_strdelimit(text->str + start, "\r\n", ' ');
		g_hash_table_insert(filling->texts, drawn_by,
		                    g_strndup(placeholder.name, placeholder.name_length));
	}
	g_string_append(text, rest);
	/* On a text node this takes the bytes literally. */
	xmlNodeSetContent(node, (const xmlChar *)text->str);
	return 0;
}

/* Leaves out the indentation between tags. */
static bool holds_words(const xmlNode *node)
{
	return node->type == XML_TEXT_NODE && node->content &&
	       !(xmlIsBlankNode(node) && xmlStrchr(node->content, '\n'));
}

/*
 * Editors start a new <tspan> wherever the spelling checker, the kerning or the typist paused.
 * This moves each placeholder whole into the piece of text where it starts.
 */
static void join_placeholders(xmlNode *element)
{
	g_autoptr(GString) whole = g_string_new(NULL);
	struct placeholder placeholder;
	size_t taken = 0, own_end = 0;
	bool found;

	for (xmlNode *node = element; node; node = svg_next_node(node, element))
		if (holds_words(node))
			g_string_append(whole, (const char *)node->content);
	found = find_placeholder(whole->str, &placeholder);
	if (!found)
		return;

	for (xmlNode *node = element; node; node = svg_next_node(node, element)) {
		size_t end;

		if (!holds_words(node))
			continue;
		own_end += strlen((const char *)node->content);
		end = MAX(own_end, taken);
		for (; found && placeholder.start < whole->str + own_end;
		     found = find_placeholder(placeholder.end, &placeholder))
			end = MAX(end, (size_t)(placeholder.end - whole->str));
		xmlNodeSetContentLen(node, (const xmlChar *)whole->str + taken, (int)(end - taken));
		taken = end;
	}
}

static int fill_nodes(struct filling *filling, xmlNode *root)
{
	int r = 0;

	for (xmlNode *node = root; node && r == 0; node = svg_next_node(node, root)) {
		r = fill_node(filling, node);
		if (node->type != XML_ELEMENT_NODE)
			continue;
		if (svg_is_element(node, "text") || svg_is_element(node, "flowRoot"))
			join_placeholders(node);
		for (xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
			for (xmlNode *part = attribute->children; part && r == 0; part = part->next)
				r = fill_node(filling, part);
	}
	return r;
}

static int refuse_set(const struct filling *filling, const char *name)
{
	struct suggestion suggestion = { .typed = name };
	GHashTableIter iter;
	gpointer known;

	g_hash_table_iter_init(&iter, filling->names);
	while (g_hash_table_iter_next(&iter, &known, NULL))
		suggestion_offer(&suggestion, known);

	if (suggestion_likely(&suggestion))
		return error_set(filling->error, EINVAL,
		                 "set: the SVG has no placeholder {{%s}}; did you mean %s?", name,
		                 suggestion.best);
	return error_set(
		filling->error, EINVAL,
		"set: the SVG has no placeholder {{%s}}; add it as text, not as outlines, or leave out the value",
		name);
}

static int check_sets_used(const struct filling *filling)
{
	for (const char *set = options_next_set(filling->options, NULL); set;
	     set = options_next_set(filling->options, set)) {
		g_autofree char *name = g_strndup(set, strcspn(set, "="));

		if (!g_hash_table_contains(filling->names, name))
			return refuse_set(filling, name);
	}
	return 0;
}

int svg_template_fill(xmlDoc *document, const struct options *options, GHashTable **texts,
                      struct error *error)
{
	g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct filling filling = { .options = options, .names = names, .error = error };
	int r;

	*texts = filling.texts = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	r = fill_nodes(&filling, xmlDocGetRootElement(document));
	return r < 0 ? r : check_sets_used(&filling);
}
