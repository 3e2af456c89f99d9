/* SPDX-License-Identifier: MIT */
/*
 * Resolves an SVG's references, so that librsvg never opens a file. librsvg has no limit on a
 * picture's size and says nothing of one that it cannot read. So each picture goes through our own
 * decoders, with their formats, limits and errors, and is handed on as a PNG of bounded size.
 */
#include "render/svg/links.h"

#include <fcntl.h>
#include <libgen.h>
#include <png.h>
#include <string.h>
#include <sys/stat.h>

#include "common/file.h"
#include "render/decode/decode.h"
#include "render/svg/losses.h"
#include "render/svg/variables.h"

#define NESTING_MAX 4
#define EMBEDDED_MAX_BYTES (128 * MIB)
/* A picture keeps this many pixels a side for each of the frame's, as the SVG may crop it. */
#define OVERSAMPLING 2
#define SIDE_MIN 512
#define SIDE_MAX 2048

struct linker {
	const struct canvas *canvas;
	GHashTable *pictures; /* from an address to its struct embedded, as icons repeat */
	size_t embedded_bytes;
};

struct embedded {
	unsigned width, height; /* of the original */
	char address[];
};

static int read_data(const char *address, GBytes **bytes, struct error *error)
{
	const char *comma = strchr(address, ',');
	g_autoptr(GBytes) unescaped = NULL;
	g_autofree char *text = NULL;
	guchar *decoded;
	gsize size;

	if (!comma)
		return error_set(error, EINVAL, "its data: address has no comma");
	/* A stray % stands for itself, as in width="100%". */
	unescaped = g_uri_unescape_bytes(comma + 1, -1, NULL, NULL);
	if (!unescaped)
		unescaped = g_bytes_new(comma + 1, strlen(comma + 1));
	if (!g_strstr_len(address, comma - address, ";base64")) {
		*bytes = TAKE(unescaped);
		return 0;
	}
	text = g_strndup(g_bytes_get_data(unescaped, NULL), g_bytes_get_size(unescaped));
	decoded = g_base64_decode(text ? text : "", &size);
	*bytes = g_bytes_new_take(decoded, size);
	return 0;
}

/* The real path of the file at this address, if it is in the folder or below it. */
static int find_file(const char *folder, const char *address, char **path, struct error *error)
{
	const char *scheme = g_uri_peek_scheme(address);
	g_autofree char *name = scheme ? g_filename_from_uri(address, NULL, NULL)
	                               : g_uri_unescape_string(address, NULL);
	CLEANUP(freep) char *top = NULL;
	g_autofree char *joined = NULL;

	if (scheme && !name)
		return error_set(error, EINVAL, "nothing is downloaded, so embed it");
	if (!folder)
		return error_set(
			error, EINVAL,
			"only epdctl reads links, from an SVG file's own folder, so embed it");
	if (!name)
		name = g_strdup(address);

	joined = name[0] == '/' ? g_strdup(name) : g_build_filename(folder, name, NULL);
	top = realpath(folder, NULL);
	*path = top ? realpath(joined, NULL) : NULL;
	if (!*path)
		return error_set(error, EINVAL, "%s", strerror(errno));
	if (strcmp(top, "/") != 0 && (!g_str_has_prefix(*path, top) || (*path)[strlen(top)] != '/'))
		return error_set(error, EINVAL,
		                 "it is outside the SVG's folder, so move or embed it");
	return 0;
}

/* *path stays NULL for a data: address. */
static int read_address(const struct canvas *canvas, const char *address, char **path,
                        GBytes **bytes, struct error *error)
{
	CLEANUP(closep) int fd = -1;
	struct stat status;
	uint8_t *content;
	size_t size;
	int r;

	if (canvas->nesting >= NESTING_MAX)
		return error_set(error, EINVAL, "SVGs are nested more than %d deep", NESTING_MAX);
	if (svg_is_data(address))
		return read_data(address, bytes, error);

	r = find_file(canvas->link_folder, address, path, error);
	if (r < 0 || !*path)
		return r;
	fd = open(*path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status) < 0)
		return error_set(error, EINVAL, "%s", strerror(errno));
	if (!S_ISREG(status.st_mode))
		return error_set(error, EINVAL, "it is not a file");
	r = file_read_fd(fd, "the file", RENDER_IMAGE_MAX_BYTES, &content, &size, error);
	if (r == 0)
		*bytes = g_bytes_new_with_free_func(content, size, free, content);
	return r;
}

/* On black, a picture's blended colours are its own, premultiplied by alpha. */
static struct canvas inner_canvas(const struct canvas *outer, const struct options *options,
                                  char *path)
{
	const unsigned frame = MAX(outer->box.width, outer->box.height);
	const unsigned side =
		outer->nesting ? frame : CLAMP(OVERSAMPLING * frame, SIDE_MIN, SIDE_MAX);

	return (struct canvas){
		.options = options,
		.palette = outer->palette,
		.box = { 0, 0, side, side },
		.background = INK_BLACK,
		.link_folder = path ? dirname(path) : NULL,
		.warning = outer->warning,
		.nesting = outer->nesting + 1,
	};
}

static int encode_png(struct picture *picture, struct embedded **embedded, struct error *error)
{
	static const char prefix[] = "data:image/png;base64,";
	png_image image = { .version = PNG_IMAGE_VERSION,
		            .width = picture->area.width,
		            .height = picture->area.height,
		            .format = PNG_FORMAT_RGBA,
		            .flags = PNG_IMAGE_FLAG_FAST };
	png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
	CLEANUP(freep) uint8_t *png = malloc(size);
	g_autofree char *text = NULL;

	decode_unpremultiply((uint8_t *)picture->pixels, picture_size(picture));
	if (!png || !png_image_write_to_memory(&image, png, &size, false, picture->pixels, 0, NULL))
		return error_no_memory(error);

	text = g_base64_encode(png, size);
	*embedded = g_malloc(sizeof(**embedded) + sizeof(prefix) + strlen(text));
	(*embedded)->width = (unsigned)((float)image.width * picture->shrink + 0.5F);
	(*embedded)->height = (unsigned)((float)image.height * picture->shrink + 0.5F);
	g_stpcpy(g_stpcpy((*embedded)->address, prefix), text);
	return 0;
}

static int load_picture(const struct canvas *outer, const char *address, struct embedded **embedded,
                        struct error *error)
{
	g_autofree struct options *options = g_new(struct options, 1);
	CLEANUP(freep) struct picture *picture = NULL;
	g_autoptr(GBytes) bytes = NULL;
	CLEANUP(fclosep) FILE *file = NULL;
	CLEANUP(freep) char *path = NULL;
	struct canvas canvas;
	int r;

	r = read_address(outer, address, &path, &bytes, error);
	if (r < 0)
		return r;
	if (g_bytes_get_size(bytes) == 0)
		return error_set(error, EINVAL, "it is empty");
	file = fmemopen((void *)g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), "r");
	if (!file)
		return error_no_memory(error);

	options_init(options);
	canvas = inner_canvas(outer, options, path);
	canvas.never_enlarge = true;
	r = decode_image(&canvas, file, g_bytes_get_size(bytes), &picture, error);
	return r < 0 ? r : encode_png(picture, embedded, error);
}

static int set_address(struct linker *linker, xmlNode *element, const char *address,
                       struct error *error)
{
	linker->embedded_bytes += strlen(address);
	if (linker->embedded_bytes > EMBEDDED_MAX_BYTES)
		return error_set(error, EFBIG,
		                 "the pictures are too large together; the limit is %zu MiB",
		                 EMBEDDED_MAX_BYTES / MIB);
	xmlSetProp(element, (const xmlChar *)"href", (const xmlChar *)address);
	return 0;
}

static void set_number(xmlNode *element, const char *name, unsigned number)
{
	g_autofree char *text = g_strdup_printf("%u", number);

	xmlSetProp(element, (const xmlChar *)name, (const xmlChar *)text);
}

static int embed_picture(struct linker *linker, xmlNode *element, const char *address,
                         struct error *error)
{
	struct embedded *embedded = g_hash_table_lookup(linker->pictures, address);

	if (!embedded) {
		const int r = load_picture(linker->canvas, address, &embedded, error);

		if (r < 0 || !embedded)
			return r;
		g_hash_table_insert(linker->pictures, g_strdup(address), embedded);
	}
	if (svg_is_element(element, "image") && !xmlHasProp(element, (const xmlChar *)"width") &&
	    !xmlHasProp(element, (const xmlChar *)"height")) {
		set_number(element, "width", embedded->width);
		set_number(element, "height", embedded->height);
	}
	return set_address(linker, element, embedded->address, error);
}

static bool has_id(xmlDoc *document, const char *wanted)
{
	xmlNode *root = xmlDocGetRootElement(document);

	for (xmlNode *node = root; node; node = svg_next_node(node, root)) {
		g_autofree char *id =
			node->type == XML_ELEMENT_NODE ? svg_get_attribute(node, "id") : NULL;

		if (g_strcmp0(id, wanted) == 0)
			return true;
	}
	return false;
}

/* librsvg would stretch a document's outermost <svg> over the whole page. */
static void wrap_root(xmlDoc *document)
{
	xmlNode *wrapper = xmlDocCopyNode(xmlDocGetRootElement(document), document, 0);

	if (wrapper)
		xmlAddChild(wrapper, xmlDocSetRootElement(document, wrapper));
	xmlSetNs(wrapper, xmlNewNs(wrapper, (const xmlChar *)"http://www.w3.org/2000/svg", NULL));
}

/* <use> takes FILE#ID, or a whole FILE, and draws it as vectors. */
static int embed_drawing(struct linker *linker, xmlNode *element, const char *address,
                         struct error *error)
{
	const char *fragment = strrchr(address, '#');
	g_autofree char *file =
		g_strndup(address, fragment ? (size_t)(fragment - address) : strlen(address));
	g_autofree char *id = NULL, *text = NULL, *embedded = NULL;
	g_autoptr(GBytes) bytes = NULL, written = NULL;
	CLEANUP(xmlFreeDocp) xmlDoc *document = NULL;
	CLEANUP(freep) char *path = NULL;
	struct canvas canvas;
	int r;

	r = read_address(linker->canvas, file, &path, &bytes, error);
	if (r == 0)
		r = svg_document_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
		                       &document, error);
	if (r < 0)
		return r;
	canvas = inner_canvas(linker->canvas, linker->canvas->options, path);
	svg_variables_resolve(document, canvas.warning);
	svg_warn_of_losses(document, canvas.warning);
	r = svg_links_embed(document, &canvas, error);
	if (r < 0)
		return r;

	id = fragment ? g_strdup(fragment + 1) : svg_require_id(xmlDocGetRootElement(document), 0);
	if (!has_id(document, id))
		return error_set(error, EINVAL, "nothing in it has that id");
	wrap_root(document);
	written = svg_document_write(document);
	if (!written)
		return error_no_memory(error);
	text = g_base64_encode(g_bytes_get_data(written, NULL), g_bytes_get_size(written));
	embedded = g_strconcat("data:image/svg+xml;base64,", text, "#", id, NULL);
	return set_address(linker, element, embedded, error);
}

static int embed_element(struct linker *linker, xmlNode *element, struct error *error)
{
	g_autofree char *address = svg_get_attribute(element, "href");
	g_autofree char *name = NULL;
	xmlAttr *attribute;
	struct error cause;
	int r;

	if (!address || !g_strstrip(address)[0] || address[0] == '#')
		return 0;
	/* There may be both href and xlink:href. */
	while ((attribute = xmlHasProp(element, (const xmlChar *)"href")) &&
	       attribute->type == XML_ATTRIBUTE_NODE)
		xmlRemoveProp(attribute);

	if (svg_is_element(element, "use"))
		r = embed_drawing(linker, element, address, &cause);
	else
		r = embed_picture(linker, element, address, &cause);
	if (r == 0)
		return 0;
	if (r == -ENOMEM)
		return error_no_memory(error);

	name = svg_is_data(address) ? g_strdup("an embedded picture")
	                            : g_strdup_printf("the link \"%.80s\"", address);
	if (r == -EFBIG)
		return error_set(error, EFBIG, "%s in the SVG: %s", name, cause.message);
	warning_add(linker->canvas->warning, "%s in the SVG is left out: %s", name, cause.message);
	return 0;
}

int svg_links_embed(xmlDoc *document, const struct canvas *canvas, struct error *error)
{
	g_autoptr(GHashTable) pictures =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	struct linker linker = { .canvas = canvas, .pictures = pictures };
	xmlNode *root = xmlDocGetRootElement(document);
	int r = 0;

	for (xmlNode *node = root; node && r == 0; node = svg_next_node(node, root)) {
		if (svg_is_element(node, "image") || svg_is_element(node, "feImage") ||
		    svg_is_element(node, "use"))
			r = embed_element(&linker, node, error);
	}
	return r;
}
