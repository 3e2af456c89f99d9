/* SPDX-License-Identifier: MIT */
/* The HEIC and AVIF module: libheif. Of several pictures, the primary one. */
#include <libheif/heif.h>
#include <string.h>

#include "render/decode/decode.h"
#include "render/module.h"
#include "render/placement.h"

#define BRAND_OFFSET 8
/* An EXIF item starts with the distance to its data. */
#define EXIF_ITEM_PREFIX 4

struct reader {
	const char *format;
	struct heif_context *context;
	struct heif_image_handle *handle;
	struct heif_image *image;
	uint8_t *profile;
};

static void reader_finish(struct reader *reader)
{
	free(reader->profile);
	heif_image_release(reader->image);
	heif_image_handle_release(reader->handle);
	heif_context_free(reader->context);
	heif_deinit();
}

static int check(const struct reader *reader, struct heif_error result, struct error *error)
{
	if (result.code == heif_error_Ok)
		return 0;
	if (result.subcode == heif_suberror_Security_limit_exceeded && errno != ENOMEM)
		return error_set(error, EFBIG, "the %s is too large (%s); scale it down",
		                 reader->format, result.message);
	if (result.code == heif_error_Memory_allocation_error)
		return error_no_memory(error);
	if (result.code == heif_error_Plugin_loading_error ||
	    result.subcode == heif_suberror_Unsupported_codec)
		return error_set(
			error, EINVAL,
			"libheif has no decoder for this %s; install libheif-plugin-libde265 and libheif-plugin-dav1d, or convert it to JPEG",
			reader->format);
	if (result.code == heif_error_Unsupported_feature ||
	    result.code == heif_error_Unsupported_filetype)
		return error_set(error, EINVAL,
		                 "libheif cannot read this %s (%s); convert it to JPEG",
		                 reader->format, result.message);
	return decode_refuse(reader->format, result.message, error);
}

static int read_header(struct reader *reader, const uint8_t *content, size_t size,
                       struct error *error)
{
	struct heif_error result =
		heif_context_read_from_memory_without_copy(reader->context, content, size, NULL);

	if (result.code == heif_error_Ok)
		result = heif_context_get_primary_image_handle(reader->context, &reader->handle);
	if (result.code != heif_error_Ok)
		return check(reader, result, error);
	return decode_check_size(reader->format,
	                         (unsigned)heif_image_handle_get_width(reader->handle),
	                         (unsigned)heif_image_handle_get_height(reader->handle), error);
}

static void warn_of_hdr(const struct reader *reader, struct error *warning)
{
	struct heif_color_profile_nclx *colors = NULL;

	if (heif_image_handle_get_nclx_color_profile(reader->handle, &colors).code != heif_error_Ok)
		return;
	if (colors->transfer_characteristics == heif_transfer_characteristic_ITU_R_BT_2100_0_PQ ||
	    colors->transfer_characteristics == heif_transfer_characteristic_ITU_R_BT_2100_0_HLG)
		warning_add(warning, "the %s is HDR, so it looks washed out; export it as sRGB",
		            reader->format);
	heif_nclx_color_profile_free(colors);
}

/* Looks among the boxes that precede the pixel data. libheif 1.15 has no call that tells. */
static bool has_own_rotation(const uint8_t *content, size_t size)
{
	const uint8_t *pixels = memmem(content, size, "mdat", 4);

	if (pixels && memmem(content, (size_t)(pixels - content), "ipco", 4))
		size = (size_t)(pixels - content);
	return memmem(content, size, "irot", 4) || memmem(content, size, "imir", 4);
}

static unsigned read_orientation(const struct reader *reader)
{
	CLEANUP(freep) uint8_t *exif = NULL;
	heif_item_id id;
	size_t size;

	if (heif_image_handle_get_list_of_metadata_block_IDs(reader->handle, "Exif", &id, 1) < 1)
		return EXIF_UPRIGHT;
	size = heif_image_handle_get_metadata_size(reader->handle, id);
	exif = size > EXIF_ITEM_PREFIX ? malloc(size) : NULL;
	if (!exif || heif_image_handle_get_metadata(reader->handle, id, exif).code != heif_error_Ok)
		return EXIF_UPRIGHT;
	return decode_orientation(exif + EXIF_ITEM_PREFIX, size - EXIF_ITEM_PREFIX);
}

static int read_profile(struct reader *reader, struct raster *raster, struct error *error)
{
	raster->profile_size = heif_image_handle_get_raw_color_profile_size(reader->handle);
	if (raster->profile_size == 0)
		return 0;
	raster->profile = reader->profile = malloc(raster->profile_size);
	if (!reader->profile)
		return error_no_memory(error);
	return check(reader,
	             heif_image_handle_get_raw_color_profile(reader->handle, reader->profile),
	             error);
}

static int read_pixels(struct reader *reader, struct raster *raster, struct error *error)
{
	const bool alpha = heif_image_handle_has_alpha_channel(reader->handle);
	const enum heif_chroma chroma =
		alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB;
	const int r = check(reader,
	                    heif_decode_image(reader->handle, &reader->image, heif_colorspace_RGB,
	                                      chroma, NULL),
	                    error);
	uint8_t *pixels;
	int stride;

	if (r < 0)
		return r;
	raster->pixels = pixels =
		heif_image_get_plane(reader->image, heif_channel_interleaved, &stride);
	if (!pixels)
		return decode_refuse(reader->format, "no pixels", error);
	raster->stride = (size_t)stride;
	raster->width = (unsigned)heif_image_get_width(reader->image, heif_channel_interleaved);
	raster->height = (unsigned)heif_image_get_height(reader->image, heif_channel_interleaved);
	raster->channels = alpha ? 4 : 3;

	if (alpha && heif_image_handle_is_premultiplied_alpha(reader->handle))
		for (size_t y = 0; y < raster->height; y++)
			decode_unpremultiply(pixels + y * raster->stride, raster->width);
	return decode_check_size(reader->format, raster->width, raster->height, error);
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(reader_finish)
	struct reader reader = {
		.format = memcmp(content + BRAND_OFFSET, "av", 2) == 0 ? "AVIF" : "HEIC",
	};
	struct raster raster = { .orientation = EXIF_UPRIGHT };
	int r;

	/* A plugin that fails to load shows as a missing decoder, if this file needs it. */
	heif_init(NULL);
	reader.context = heif_context_alloc();
	if (!reader.context)
		return error_no_memory(error);

	r = read_header(&reader, content, size, error);
	if (r == 0)
		r = read_profile(&reader, &raster, error);
	if (r == 0)
		r = read_pixels(&reader, &raster, error);
	if (r < 0)
		return r;
	/* libheif has applied the file's own rotation, which a phone's EXIF only repeats. */
	if (!has_own_rotation(content, size))
		raster.orientation = read_orientation(&reader);
	warn_of_hdr(&reader, canvas->warning);
	return decode_raster(canvas, &raster, picture, error);
}

MODULE_DEFINE(.draw = draw);
