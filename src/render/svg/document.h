/* SPDX-License-Identifier: MIT */
/* An SVG as a tree of XML, which is filled in and checked before librsvg sees it. */
#pragma once

#include <glib.h>
#include <libxml/tree.h>
#include <stdbool.h>
#include <string.h>

#include "common/error.h"

DEFINE_CLEANUP(xmlDoc *, xmlFreeDoc)

/* Takes the file in whatever encoding it declares. */
int svg_document_parse(const uint8_t *content, size_t size, xmlDoc **document, struct error *error);

/* As UTF-8. NULL when out of memory. */
GBytes *svg_document_write(xmlDoc *document);

/* The node after `node` in document order, or NULL after the last one inside `top`. */
xmlNode *svg_next_node(xmlNode *node, const xmlNode *top);

static inline bool svg_is_element(const xmlNode *node, const char *name)
{
	return node && node->type == XML_ELEMENT_NODE &&
	       xmlStrEqual(node->name, (const xmlChar *)name);
}

static inline bool svg_is_data(const char *address)
{
	return g_ascii_strncasecmp(address, "data:", strlen("data:")) == 0;
}

/* The attribute's value, in any namespace, or NULL. Release it with g_free(). */
char *svg_get_attribute(const xmlNode *element, const char *name);

/* The element's id, which is made up if it has none. Release it with g_free(). */
char *svg_require_id(xmlNode *element, unsigned serial);
