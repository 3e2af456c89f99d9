/* SPDX-License-Identifier: MIT */
/* The TIFF module: libtiff's RGBA reader, a band of rows at a time. */
#include <endian.h>
#include <string.h>
#include <tiffio.h>

#include "render/decode/decode.h"
#include "render/decode/profile.h"
#include "render/module.h"
#include "render/scaler.h"

/* A band is a strip or a row of tiles. A larger strip is decoded again for each band in it. */
#define BAND_MAX_BYTES (32 * MIB)

struct reader {
	FILE *file;
	const uint8_t *content;
	size_t size;
	TIFF *tiff;
	TIFFRGBAImage image;
	bool cmyk;
	struct profile profile;
	struct error complaint; /* libtiff's first; it reads on after some that lose pixels */
};

static void reader_finish(struct reader *reader)
{
	profile_finish(&reader->profile);
	TIFFRGBAImageEnd(&reader->image);
	if (reader->tiff)
		TIFFClose(reader->tiff);
	fclosep(&reader->file);
}

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t size)
{
	return (tmsize_t)fread(data, 1, (size_t)size, ((struct reader *)handle)->file);
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
	const struct reader *reader = handle;

	if (offset > reader->size || fseek(reader->file, (long)offset, whence) < 0)
		return (toff_t)-1;
	return (toff_t)ftell(reader->file);
}

static toff_t on_size(thandle_t handle)
{
	return ((struct reader *)handle)->size;
}

static int on_map(thandle_t handle, void **base, toff_t *size)
{
	const struct reader *reader = handle;

	*base = (void *)reader->content;
	*size = reader->size;
	return true;
}

static int on_close(thandle_t handle)
{
	(void)handle;
	return 0;
}

PRINTF_LIKE(3, 0)
static void on_error(thandle_t handle, const char *module, const char *format, va_list arguments)
{
	struct reader *reader = handle;

	(void)module;
	if (reader && !reader->complaint.message[0])
		vsnprintf(reader->complaint.message, sizeof(reader->complaint.message), format,
		          arguments);
}

static int refuse(const struct reader *reader, struct error *error)
{
	const char *complaint = reader->complaint.message;

	return decode_refuse("TIFF", complaint[0] ? complaint : "unreadable", error);
}

static int open_page(struct reader *reader, const struct canvas *canvas, struct error *error)
{
	int r;

	TIFFSetErrorHandler(NULL);
	TIFFSetWarningHandler(NULL);
	TIFFSetErrorHandlerExt(on_error);
	reader->tiff = TIFFClientOpen("the file", "r", reader, on_read, on_read, on_seek, on_close,
	                              on_size, on_map, NULL);
	if (!reader->tiff)
		return refuse(reader, error);
	if (canvas->options->page <= 1)
		return 0;

	r = decode_check_page(canvas, "TIFF", TIFFNumberOfDirectories(reader->tiff), error);
	if (r == 0 && !TIFFSetDirectory(reader->tiff, (tdir_t)(canvas->options->page - 1)))
		return refuse(reader, error);
	return r;
}

/* In place of libtiff's own conversion, which knows nothing of profiles. */
static void copy_cmyk(TIFFRGBAImage *image, uint32_t *out, uint32_t left, uint32_t top,
                      uint32_t width, uint32_t height, int32_t in_skew, int32_t out_skew,
                      unsigned char *in)
{
	(void)image;
	(void)left;
	(void)top;
	for (ptrdiff_t y = 0; y < (ptrdiff_t)height; y++)
		memcpy(out + y * ((ptrdiff_t)width + out_skew),
		       in + y * ((ptrdiff_t)width + in_skew) * MODEL_CMYK, width * MODEL_CMYK);
}

static int begin_image(struct reader *reader, const struct canvas *canvas, struct error *error)
{
	TIFFRGBAImage *image = &reader->image;
	uint32_t profile_size = 0;
	void *profile = NULL;
	char message[1024];
	int r;

	if (!TIFFRGBAImageOK(reader->tiff, message) ||
	    !TIFFRGBAImageBegin(image, reader->tiff, true, message))
		return errno == ENOMEM
		               ? error_no_memory(error)
		               : error_set(error, EINVAL,
		                           "libtiff cannot read this TIFF (%s); convert it to PNG",
		                           message);
	r = decode_check_size("TIFF", image->width, image->height, error);
	if (r < 0)
		return r;

	/* Rows then come as they are stored. libtiff can flip them, but not turn them. */
	image->req_orientation = image->orientation;
	reader->cmyk = image->photometric == PHOTOMETRIC_SEPARATED && image->isContig &&
	               image->bitspersample == 8 && image->samplesperpixel == MODEL_CMYK;
	if (reader->cmyk)
		image->put.contig = copy_cmyk;

	TIFFGetField(reader->tiff, TIFFTAG_ICCPROFILE, &profile_size, &profile);
	return profile_init(&reader->profile, canvas, profile, profile_size, error);
}

static uint32_t band_height(const struct reader *reader, size_t row_size)
{
	const uint32_t most = (uint32_t)(BAND_MAX_BYTES / row_size);
	uint32_t rows = 1;

	TIFFGetFieldDefaulted(reader->tiff,
	                      TIFFIsTiled(reader->tiff) ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
	                      &rows);
	rows = MIN_OF(rows, most);
	rows = MIN_OF(rows, reader->image.height);
	return MAX_OF(rows, 1);
}

/* libtiff premultiplies colour by alpha, but leaves grey as it is stored. */
static bool is_premultiplied(const TIFFRGBAImage *image)
{
	return image->photometric == PHOTOMETRIC_RGB || !image->isContig ||
	       image->alpha == EXTRASAMPLE_ASSOCALPHA;
}

static const uint8_t *convert_row(const struct reader *reader, uint32_t *row)
{
	const size_t width = reader->image.width;

	if (reader->cmyk) {
		profile_convert_cmyk(&reader->profile, (uint8_t *)row, width);
		return (uint8_t *)row;
	}
	for (size_t x = 0; x < width; x++)
		row[x] = htole32(row[x]);
	if (reader->image.alpha && is_premultiplied(&reader->image))
		decode_unpremultiply((uint8_t *)row, width);
	return (uint8_t *)row;
}

static int read_rows(struct reader *reader, struct scaler *scaler, struct error *error)
{
	const uint32_t width = reader->image.width, height = reader->image.height;
	const size_t row_size = sizeof(uint32_t) * (size_t)MAX_OF(width, 1);
	const uint32_t most = band_height(reader, row_size);
	CLEANUP(freep) uint32_t *band = calloc(most, row_size);

	if (!band)
		return error_no_memory(error);
	reader->complaint.message[0] = '\0';
	for (uint32_t top = 0; top < height; top += most) {
		const uint32_t rows = MIN_OF(most, height - top);

		reader->image.row_offset = (int)top;
		if (!TIFFRGBAImageGet(&reader->image, band, width, rows) ||
		    reader->complaint.message[0])
			return refuse(reader, error);
		for (uint32_t y = 0; y < rows; y++)
			scaler_add_row(scaler, top + y,
			               convert_row(reader, band + (size_t)y * width));
	}
	return 0;
}

/* A fax's pixels are twice as tall as they are wide. */
static double pixel_aspect(TIFF *tiff)
{
	float across = 0, down = 0;

	TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
	TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
	return across > 0 && down > across / 4 && down < across * 4 ? across / down : 1;
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	CLEANUP(reader_finish)
	struct reader reader = { .file = fmemopen((void *)content, size, "r"),
		                 .content = content,
		                 .size = size };
	CLEANUP(scaler_freep) struct scaler *scaler = NULL;
	const TIFFRGBAImage *image = &reader.image;
	struct placement placement;
	int r;

	r = reader.file ? open_page(&reader, canvas, error) : error_no_memory(error);
	if (r == 0)
		r = begin_image(&reader, canvas, error);
	if (r < 0)
		return r;

	placement = placement_plan(canvas, image->width, image->height * pixel_aspect(reader.tiff),
	                           image->orientation);
	scaler = scaler_new(&placement, image->width, image->height, reader.cmyk ? 3 : 4);
	r = scaler ? read_rows(&reader, scaler, error) : error_no_memory(error);
	if (r == 0)
		r = scaler_finish(scaler, canvas_paper(canvas), picture, error);
	if (r == 0)
		profile_apply(&reader.profile, canvas, *picture);
	return r;
}

MODULE_DEFINE(.draw = draw);
