/* SPDX-License-Identifier: MIT */
/* The limits and refusals that are the same for every format. */
#include <inttypes.h>

#include "render/decode/decode.h"

int decode_check_size(const char *format, uint64_t width, uint64_t height, struct error *error)
{
	if (width == 0 || height == 0)
		return decode_refuse(format, "no pixels", error);
	if (width <= RENDER_IMAGE_MAX_SIDE && height <= RENDER_IMAGE_MAX_SIDE &&
	    width * height <= RENDER_IMAGE_MAX_PIXELS)
		return 0;
	return error_set(
		error, EFBIG,
		"the %s is too large at %" PRIu64 "x%" PRIu64 " pixels; the limit is %" PRIu64
		" megapixels and %d a side, so scale it down",
		format, width, height, RENDER_IMAGE_MAX_PIXELS / 1000000, RENDER_IMAGE_MAX_SIDE);
}

int decode_check_page(const struct canvas *canvas, const char *format, unsigned pages,
                      struct error *error)
{
	if (canvas->options->page <= pages)
		return 0;
	return error_set(error, EINVAL, "page: the %s has %u page%s, so there is no page %u",
	                 format, pages, pages == 1 ? "" : "s", canvas->options->page);
}

int decode_refuse(const char *format, const char *detail, struct error *error)
{
	if (errno == ENOMEM)
		return error_no_memory(error);
	return error_set(error, EINVAL,
	                 "the %s is cut short or corrupt (%s); save or copy it again", format,
	                 detail);
}
