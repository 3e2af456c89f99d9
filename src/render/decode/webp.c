/* SPDX-License-Identifier: MIT */
/* The WebP module: libwebp. Of an animation, the first frame. */
#include <webp/decode.h>
#include <webp/demux.h>

#include "render/decode/decode.h"
#include "render/module.h"
#include "render/placement.h"

DEFINE_CLEANUP(WebPDemuxer *, WebPDemuxDelete)

/* The bytes belong to the file, and outlive the iterator. */
static WebPData find_chunk(const WebPDemuxer *demuxer, const char *name)
{
	WebPChunkIterator iterator;
	WebPData chunk = { 0 };

	if (WebPDemuxGetChunk(demuxer, name, 1, &iterator)) {
		chunk = iterator.chunk;
		WebPDemuxReleaseChunkIterator(&iterator);
	}
	return chunk;
}

/* Whatever the frame leaves of the canvas stays transparent. */
static int decode_frame(const WebPIterator *frame, const struct raster *raster, uint8_t *pixels,
                        struct error *error)
{
	const size_t offset = (size_t)frame->y_offset * raster->stride +
	                      (size_t)frame->x_offset * raster->channels;
	WebPDecoderConfig config;
	VP8StatusCode status;

	if (!WebPInitDecoderConfig(&config))
		return error_set(error, ELIBBAD, "libwebp is from another version; reinstall epdd");
	config.output.colorspace = raster->channels == 4 ? MODE_RGBA : MODE_RGB;
	config.output.is_external_memory = true;
	config.output.u.RGBA = (WebPRGBABuffer){ pixels + offset, (int)raster->stride,
		                                 raster->stride * raster->height - offset };

	status = WebPDecode(frame->fragment.bytes, frame->fragment.size, &config);
	if (status == VP8_STATUS_OUT_OF_MEMORY)
		return error_no_memory(error);
	return status == VP8_STATUS_OK ? 0 : decode_refuse("WebP", "bad pixel data", error);
}

static struct raster describe(const WebPDemuxer *demuxer, const WebPIterator *frame)
{
	const WebPData exif = find_chunk(demuxer, "EXIF"), profile = find_chunk(demuxer, "ICCP");
	const unsigned width = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH);
	const unsigned height = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT);
	const bool opaque = !frame->has_alpha && (unsigned)frame->width == width &&
	                    (unsigned)frame->height == height;
	const unsigned channels = opaque ? 3 : 4;

	return (struct raster){
		.stride = (size_t)width * channels,
		.width = width,
		.height = height,
		.channels = channels,
		.orientation = decode_orientation(exif.bytes, exif.size),
		.profile = profile.bytes,
		.profile_size = profile.size,
	};
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(WebPDemuxDeletep) WebPDemuxer *demuxer = WebPDemux(&(WebPData){ content, size });
	CLEANUP(WebPDemuxReleaseIterator) WebPIterator frame = { 0 };
	CLEANUP(freep) uint8_t *pixels = NULL;
	struct raster raster;
	int r;

	if (!demuxer || !WebPDemuxGetFrame(demuxer, 1, &frame))
		return decode_refuse("WebP", "no whole picture", error);
	raster = describe(demuxer, &frame);
	r = decode_check_size("WebP", raster.width, raster.height, error);
	if (r < 0)
		return r;

	raster.pixels = pixels = calloc(raster.height, raster.stride);
	if (!pixels)
		return error_no_memory(error);
	r = decode_frame(&frame, &raster, pixels, error);
	return r < 0 ? r : decode_raster(canvas, &raster, picture, error);
}

MODULE_DEFINE(.draw = draw);
