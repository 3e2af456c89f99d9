/* SPDX-License-Identifier: MIT */
/* Values go into the parsed tree, never into the file's text, so none can become markup. */
#include "render/svg/template.h"

#include <libxml/parser.h>
#include <libxml/tree.h>
#include <string.h>

#include "common/suggest.h"
#include "common/text.h"
#include "render/decode/decode.h"

DEFINE_CLEANUP(xmlDoc *, xmlFreeDoc)
DEFINE_CLEANUP(xmlParserCtxt *, xmlFreeParserCtxt)

struct filling {
	const struct options *options;
	GHashTable *names; /* of the placeholders met */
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
		const char *name = start + 2 + strspn(start + 2, " "), *end;
		size_t length = 0;

		while (is_name_byte(name[length]))
			length++;
		end = name + length + strspn(name + length, " ");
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

static int fill_text(struct filling *filling, xmlNode *node)
{
	const char *rest = (const char *)node->content;
	g_autoptr(GString) text = NULL;
	struct placeholder placeholder;

	if (!rest || !strstr(rest, "{{"))
		return 0;

	text = g_string_new(NULL);
	for (; find_placeholder(rest, &placeholder); rest = placeholder.end) {
		int r;

		g_string_append_len(text, rest, placeholder.start - rest);
		r = append_value(filling, &placeholder, text);
		if (r < 0)
			return r;
	}
	g_string_append(text, rest);
	/* On a text node this takes the bytes literally. */
	xmlNodeSetContent(node, (const xmlChar *)text->str);
	return 0;
}

/* The parser bounds the depth. */
static int fill_nodes(struct filling *filling, xmlNode *node)
{
	int r = 0;

	for (; node && r == 0; node = node->next) {
		if (node->type == XML_TEXT_NODE)
			r = fill_text(filling, node);
		if (node->type != XML_ELEMENT_NODE)
			continue;
		for (xmlAttr *attribute = node->properties; attribute && r == 0;
		     attribute = attribute->next)
			r = fill_nodes(filling, attribute->children);
		if (r == 0)
			r = fill_nodes(filling, node->children);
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
		"set: the SVG has no placeholder {{%s}}; add it as text in one piece, or leave out the value",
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

/* Editors that save in another Unicode form leave the old declaration, so the bytes come first. */
static xmlDoc *read_document(xmlParserCtxt *parser, const uint8_t *content, size_t size)
{
	/* Without XML_PARSE_NOENT and XML_PARSE_DTDLOAD, nothing outside the file is read. */
	const int flags =
		XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
	CLEANUP(freep) char *text = NULL;
	struct error ignored;
	const char *start;

	if (text_decode(content, size, NULL, &text, &ignored) < 0)
		return xmlCtxtReadMemory(parser, (const char *)content, (int)size, NULL, NULL,
		                         flags);

	start = text + strspn(text, " \t\n");
	return xmlCtxtReadMemory(parser, start, (int)strlen(start), NULL, "UTF-8",
	                         flags | XML_PARSE_IGNORE_ENC);
}

static int parse(const uint8_t *content, size_t size, xmlDoc **document, struct error *error)
{
	CLEANUP(xmlFreeParserCtxtp) xmlParserCtxt *parser = xmlNewParserCtxt();
	const xmlError *failure;
	g_autofree char *detail = NULL;

	if (!parser)
		return error_no_memory(error);
	*document = read_document(parser, content, size);
	if (*document)
		return 0;

	failure = xmlCtxtGetLastError(parser);
	if (!failure || !failure->message)
		return decode_refuse("SVG", "not XML", error);
	detail = g_strdup_printf("line %d: %.*s", failure->line,
	                         (int)strcspn(failure->message, "\n"), failure->message);
	return decode_refuse("SVG", detail, error);
}

int svg_template_fill(const uint8_t *content, size_t size, const struct options *options,
                      GBytes **filled, struct error *error)
{
	g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct filling filling = { .options = options, .names = names, .error = error };
	CLEANUP(xmlFreeDocp) xmlDoc *document = NULL;
	xmlChar *text = NULL;
	xmlNode *root;
	int length, r;

	r = parse(content, size, &document, error);
	if (r < 0)
		return r;
	root = xmlDocGetRootElement(document);
	if (!root || !xmlStrEqual(root->name, (const xmlChar *)"svg"))
		return error_set(error, EINVAL, "this is XML or HTML, but not an SVG picture");

	r = fill_nodes(&filling, root);
	if (r == 0)
		r = check_sets_used(&filling);
	if (r < 0)
		return r;

	xmlDocDumpMemoryEnc(document, &text, &length, "UTF-8");
	if (!text)
		return error_no_memory(error);
	*filled = g_bytes_new_with_free_func(text, (size_t)length, xmlFree, text);
	return 0;
}
