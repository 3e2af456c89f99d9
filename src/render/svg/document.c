/* SPDX-License-Identifier: MIT */
/* Parses, walks and writes an SVG's XML: libxml2. */
#include "render/svg/document.h"

#include <libxml/parser.h>
#include <string.h>

#include "common/text.h"
#include "render/decode/decode.h"

/* libxml2's limit on one attribute or text, less what it may read ahead. */
#define VALUE_MAX_BYTES (10000000 - 100000)
/* libxml2 2.9 lets go of what it has parsed only while it has under 500 bytes in hand. */
#define PIECE_BYTES 200

DEFINE_CLEANUP(xmlParserCtxt *, xmlFreeParserCtxt)

static int on_read(void *file, char *buffer, int size)
{
	return (int)fread(buffer, 1, MIN((size_t)size, PIECE_BYTES), file);
}

/* Piece by piece, because libxml2 refuses to hold more than 10 MB at once. */
static xmlDoc *read_bytes(xmlParserCtxt *parser, const void *bytes, size_t size,
                          const char *encoding)
{
	/* Without XML_PARSE_NOENT and XML_PARSE_DTDLOAD, nothing outside the file is read. */
	const int flags = XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_NOERROR |
	                  XML_PARSE_NOWARNING | (encoding ? XML_PARSE_IGNORE_ENC : 0);
	CLEANUP(fclosep) FILE *file = fmemopen((void *)bytes, size, "r");

	return file ? xmlCtxtReadIO(parser, on_read, NULL, file, NULL, encoding, flags) : NULL;
}

/* Editors that save in another Unicode form leave the old declaration, so the bytes come first. */
static xmlDoc *read_document(xmlParserCtxt *parser, const uint8_t *content, size_t size)
{
	CLEANUP(freep) char *text = NULL;
	struct error ignored;
	const char *start;

	if (text_decode(content, size, NULL, &text, &ignored) < 0)
		return read_bytes(parser, content, size, NULL);

	start = text + strspn(text, " \t\n");
	return read_bytes(parser, start, strlen(start), "UTF-8");
}

/* libxml2 reports this limit as a syntax error, in other words from one version to the next. */
static bool has_huge_value(const uint8_t *content, size_t size)
{
	size_t run = 0;

	for (size_t i = 0; i < size && run <= VALUE_MAX_BYTES; i++)
		run = content[i] == '<' ? 0 : run + 1;
	return run > VALUE_MAX_BYTES;
}

static int refuse(const xmlError *failure, struct error *error)
{
	g_autofree char *detail = NULL;

	if (!failure || !failure->message)
		return decode_refuse("SVG", "not XML", error);
	detail = g_strdup_printf("line %d: %.*s", failure->line,
	                         (int)strcspn(failure->message, "\n"), failure->message);
	return decode_refuse("SVG", detail, error);
}

int svg_document_parse(const uint8_t *content, size_t size, xmlDoc **document, struct error *error)
{
	CLEANUP(xmlFreeParserCtxtp) xmlParserCtxt *parser = xmlNewParserCtxt();
	CLEANUP(xmlFreeDocp) xmlDoc *parsed = NULL;
	const xmlNode *root;

	if (!parser)
		return error_no_memory(error);
	if (has_huge_value(content, size))
		return error_set(
			error, EFBIG,
			"a picture or path in the SVG is too large; the limit is 10 MB of text, which holds a 7 MB picture, so scale it down");
	parsed = read_document(parser, content, size);
	if (!parsed)
		return refuse(xmlCtxtGetLastError(parser), error);

	root = xmlDocGetRootElement(parsed);
	if (!svg_is_element(root, "svg"))
		return error_set(error, EINVAL,
		                 "this is XML or HTML that starts with <%s>, not an SVG picture",
		                 root ? (const char *)root->name : "");
	*document = TAKE(parsed);
	return 0;
}

GBytes *svg_document_write(xmlDoc *document)
{
	xmlChar *text = NULL;
	int length;

	xmlDocDumpMemoryEnc(document, &text, &length, "UTF-8");
	return text ? g_bytes_new_with_free_func(text, (size_t)length, xmlFree, text) : NULL;
}

xmlNode *svg_next_node(xmlNode *node, const xmlNode *top)
{
	if (node->type == XML_ELEMENT_NODE && node->children)
		return node->children;
	while (node != top && !node->next)
		node = node->parent;
	return node == top ? NULL : node->next;
}

char *svg_get_attribute(const xmlNode *element, const char *name)
{
	xmlChar *value = xmlGetProp(element, (const xmlChar *)name);
	char *copy = g_strdup((const char *)value);

	xmlFree(value);
	return copy;
}

char *svg_require_id(xmlNode *element, unsigned serial)
{
	char *id = svg_get_attribute(element, "id");

	if (id)
		return id;
	id = g_strdup_printf("epdd-%u", serial);
	xmlSetProp(element, (const xmlChar *)"id", (const xmlChar *)id);
	return id;
}
