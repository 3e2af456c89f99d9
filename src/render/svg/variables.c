/* SPDX-License-Identifier: MIT */
/* Replaces each var(--NAME) in an SVG's style sheets and attributes by its value. */
#include "render/svg/variables.h"

#include <string.h>

/* A variable may be made of others, this deep. */
#define ROUNDS_MAX 4
/* What the values may add to the document, in all. */
#define GROWTH_MAX_BYTES (4 * MIB)

#define DEFINITION "(--[\\w-]++)\\s*+:\\s*+([^;{}]*+)"
/* Only the innermost: a fallback may hold rgb(...), but no other var(...). */
#define USE "var\\(\\s*+(--[\\w-]++)\\s*+(?:,((?:[^()]|(?<!var)\\([^()]*+\\))*+))?\\)"

struct variables {
	GRegex *definition, *use;
	GHashTable *values, *ambiguous;
	size_t growth;
	struct error *warning;
};

static void collect(struct variables *variables, xmlNode *node)
{
	g_autoptr(GMatchInfo) match = NULL;

	if (!strstr((const char *)node->content, "--"))
		return;
	g_regex_match(variables->definition, (const char *)node->content, 0, &match);
	for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
		g_autofree char *name = g_match_info_fetch(match, 1);
		g_autofree char *value = g_match_info_fetch(match, 2);
		const char *known = g_hash_table_lookup(variables->values, name);

		g_strchomp(value);
		if (!known)
			g_hash_table_insert(variables->values, TAKE(name), TAKE(value));
		else if (strcmp(known, value) != 0)
			g_hash_table_add(variables->ambiguous, TAKE(name));
	}
}

static gboolean append_value(const GMatchInfo *match, GString *text, gpointer data)
{
	struct variables *variables = data;
	g_autofree char *whole = g_match_info_fetch(match, 0), *name = g_match_info_fetch(match, 1);
	g_autofree char *fallback = g_match_info_fetch(match, 2);
	const char *value = g_hash_table_lookup(variables->values, name);

	if (!value && fallback && fallback[0])
		value = fallback;
	if (g_hash_table_contains(variables->ambiguous, name))
		warning_add(
			variables->warning,
			"the SVG's CSS variable %s has several values, and only the first is used",
			name);
	variables->growth += value ? strlen(value) : 0;
	g_string_append(text, value && variables->growth <= GROWTH_MAX_BYTES ? value : whole);
	return FALSE;
}

static void substitute(struct variables *variables, xmlNode *node)
{
	const char *left = strstr((const char *)node->content, "var(");

	for (int round = 0; left && round < ROUNDS_MAX; round++) {
		g_autofree char *text =
			g_regex_replace_eval(variables->use, (const char *)node->content, -1, 0, 0,
		                             append_value, variables, NULL);

		if (text)
			xmlNodeSetContent(node, (const xmlChar *)text);
		left = strstr((const char *)node->content, "var(");
	}
	if (left)
		warning_add(
			variables->warning,
			"the SVG's CSS variable %.*s) has no value, so what uses it may be black or missing",
			(int)MIN(strcspn(left, ")"), 60), left);
}

static void visit_styles(xmlNode *root, struct variables *variables,
                         void (*visit)(struct variables *variables, xmlNode *node))
{
	for (xmlNode *node = root; node; node = svg_next_node(node, root)) {
		if (node->type == XML_TEXT_NODE && node->content &&
		    svg_is_element(node->parent, "style"))
			visit(variables, node);
		if (node->type != XML_ELEMENT_NODE)
			continue;
		for (xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
			if (attribute->children && attribute->children->type == XML_TEXT_NODE &&
			    !attribute->ns &&
			    !xmlStrEqual(attribute->name, (const xmlChar *)"href"))
				visit(variables, attribute->children);
	}
}

void svg_variables_resolve(xmlDoc *document, struct error *warning)
{
	g_autoptr(GRegex) definition = g_regex_new(DEFINITION, 0, 0, NULL);
	g_autoptr(GRegex) use = g_regex_new(USE, 0, 0, NULL);
	g_autoptr(GHashTable) values =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	g_autoptr(GHashTable) ambiguous =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct variables variables = { definition, use, values, ambiguous, 0, warning };

	visit_styles(xmlDocGetRootElement(document), &variables, collect);
	visit_styles(xmlDocGetRootElement(document), &variables, substitute);
}
