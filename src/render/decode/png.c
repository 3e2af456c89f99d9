/* SPDX-License-Identifier: MIT */
/* The PNG decoder: libpng, row by row. */
#include <png.h>
#include <string.h>

#include "render/decode/decode.h"
#include "render/decode/profile.h"
#include "render/scaler.h"

#define SIGNATURE_SIZE 8
#define CRC_SIZE 4
#define READ_BYTES (64 * KIB)

/* Everything that must outlive libpng's longjmp. */
struct reader {
	png_structp png;
	png_infop info;
	struct scaler *scaler;
	uint8_t *row, *spread;
	struct profile profile;
	int status;
	struct error *error;
};

static void reader_finish(struct reader *reader)
{
	png_destroy_read_struct(&reader->png, &reader->info, NULL);
	scaler_free(reader->scaler);
	free(reader->row);
	free(reader->spread);
	profile_finish(&reader->profile);
}

static void on_error(png_structp png, png_const_charp message)
{
	struct reader *reader = png_get_error_ptr(png);

	reader->status = decode_refuse("PNG", message, reader->error);
	png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
	(void)png;
	(void)message;
}

static void on_read(png_structp png, png_bytep data, size_t size)
{
	if (fread(data, 1, size, png_get_io_ptr(png)) != size)
		png_error(png, "the file ends early");
}

static unsigned read_exif_chunk(FILE *file, size_t length)
{
	const size_t size = MIN_OF(length, EXIF_MAX_BYTES);
	CLEANUP(freep) uint8_t *exif = malloc(size + 1);

	if (!exif || fread(exif, 1, size, file) != size)
		return EXIF_UPRIGHT;
	return decode_orientation(exif, size);
}

/* eXIf may follow the pixels, where libpng finds it too late to choose a scale. So look ahead. */
static unsigned find_orientation(FILE *file)
{
	uint8_t header[8];
	long skip = SIGNATURE_SIZE;

	while (fseek(file, skip, SEEK_CUR) == 0 && fread(header, sizeof(header), 1, file) == 1) {
		const png_uint_32 length = png_get_uint_32(header);

		if (length > RENDER_IMAGE_MAX_BYTES || memcmp(header + 4, "IEND", 4) == 0)
			break;
		if (memcmp(header + 4, "eXIf", 4) == 0)
			return read_exif_chunk(file, length);
		skip = (long)length + CRC_SIZE;
	}
	return EXIF_UPRIGHT;
}

static int read_profile(struct reader *reader, const struct canvas *canvas)
{
	png_bytep bytes = NULL;
	png_uint_32 size = 0;
	png_charp name;
	int compression;

	png_get_iCCP(reader->png, reader->info, &name, &compression, &bytes, &size);
	return profile_init(&reader->profile, canvas, bytes, size, reader->error);
}

/* Asks for 8-bit grey, RGB or RGBA. A profile overrides gAMA. */
static void choose_format(png_structp png, png_infop info)
{
	double gamma;

	png_set_expand(png);
	png_set_scale_16(png);
	if (png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA ||
	    png_get_valid(png, info, PNG_INFO_tRNS))
		png_set_gray_to_rgb(png);
	if (!png_get_valid(png, info, PNG_INFO_iCCP) && png_get_gAMA(png, info, &gamma))
		png_set_gamma(png, PNG_DEFAULT_sRGB, gamma);
	png_read_update_info(png, info);
}

static void read_pass(struct reader *reader, int pass, int width, int height)
{
	const size_t channels = png_get_channels(reader->png, reader->info);
	const int columns = PNG_PASS_COLS(width, pass);

	memset(reader->spread, 0, (size_t)width * channels);
	for (int y = 0; columns > 0 && y < PNG_PASS_ROWS(height, pass); y++) {
		png_read_row(reader->png, reader->row, NULL);
		for (int x = 0; x < columns; x++)
			memcpy(reader->spread + (size_t)PNG_COL_FROM_PASS_COL(x, pass) * channels,
			       reader->row + (size_t)x * channels, channels);
		scaler_add_row(reader->scaler, (unsigned)PNG_ROW_FROM_PASS_ROW(y, pass),
		               reader->spread);
	}
}

static void read_rows(struct reader *reader, unsigned width, unsigned height)
{
	if (png_get_interlace_type(reader->png, reader->info) != PNG_INTERLACE_NONE) {
		for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
			read_pass(reader, pass, (int)width, (int)height);
		return;
	}
	for (unsigned y = 0; y < height; y++) {
		png_read_row(reader->png, reader->row, NULL);
		scaler_add_row(reader->scaler, y, reader->row);
	}
}

static int read_png(struct reader *reader, const struct canvas *canvas, unsigned orientation)
{
	struct placement placement;
	unsigned width, height, channels;
	int r;

	png_read_info(reader->png, reader->info);
	width = png_get_image_width(reader->png, reader->info);
	height = png_get_image_height(reader->png, reader->info);
	r = decode_check_size("PNG", width, height, reader->error);
	if (r == 0)
		r = read_profile(reader, canvas);
	if (r < 0)
		return r;

	choose_format(reader->png, reader->info);
	channels = png_get_channels(reader->png, reader->info);
	placement = placement_plan(canvas, width, height, orientation);
	reader->scaler = scaler_new(&placement, width, height, channels);
	reader->row = calloc(width, channels);
	reader->spread = calloc(width, channels);
	if (!reader->scaler || !reader->row || !reader->spread)
		return error_no_memory(reader->error);

	read_rows(reader, width, height);
	png_read_end(reader->png, NULL);
	return 0;
}

static int read_guarded(struct reader *reader, const struct canvas *canvas, FILE *file,
                        unsigned orientation)
{
	if (setjmp(png_jmpbuf(reader->png)))
		return reader->status;

	png_set_read_fn(reader->png, file, on_read);
	png_set_compression_buffer_size(reader->png, READ_BYTES);
#ifdef PNG_IGNORE_ADLER32
	/* The chunks' own checksums already cover the data. */
	png_set_option(reader->png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
	/* Our own check has the better message. */
	png_set_user_limits(reader->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Skip text, which could unpack to far more than the pixels. libpng bounds a profile. */
	png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_AS_DEFAULT,
	                            (png_const_bytep) "gAMA\0sRGB\0iCCP", 3);
	return read_png(reader, canvas, orientation);
}

int decode_png(const struct canvas *canvas, FILE *file, struct picture **picture,
               struct error *error)
{
	CLEANUP(reader_finish) struct reader reader = { .error = error };
	const long start = ftell(file);
	const unsigned orientation = find_orientation(file);
	int r;

	if (fseek(file, start, SEEK_SET) < 0)
		return error_set(error, EIO, "cannot read the picture: %s", strerror(errno));

	reader.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
	reader.info = reader.png ? png_create_info_struct(reader.png) : NULL;
	if (!reader.info)
		return error_no_memory(error);

	r = read_guarded(&reader, canvas, file, orientation);
	if (r == 0)
		r = scaler_finish(reader.scaler, canvas_paper(canvas), picture, error);
	if (r == 0)
		profile_apply(&reader.profile, canvas, *picture);
	return r;
}
