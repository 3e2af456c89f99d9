/* SPDX-License-Identifier: MIT */
/* The JPEG decoder: libjpeg, row by row and at the smallest scale that is enough. */
#include "render/decode/decode.h"

#include <jpeglib.h>
#include <setjmp.h>
#include <string.h>

#include <jerror.h>

#include "render/decode/profile.h"
#include "render/scaler.h"

/* A progressive file is held whole, at 2 bytes a sample. */
#define PROGRESSIVE_MAX_BYTES (768 * MIB)
/* Each scan is a pass over the whole picture. Encoders write about ten. */
#define PROGRESSIVE_MAX_SCANS 100

/* Everything that must outlive a longjmp. */
struct reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	struct scaler *scaler;
	uint8_t *row;
	struct profile profile;
	int status;
	struct error *error;
};

static void reader_finish(struct reader *reader)
{
	jpeg_destroy_decompress(&reader->jpeg);
	scaler_free(reader->scaler);
	free(reader->row);
	profile_finish(&reader->profile);
}

static void on_error(j_common_ptr jpeg)
{
	struct reader *reader = jpeg->client_data;
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
		reader->status = error_no_memory(reader->error);
	else if (jpeg->err->msg_code == JERR_IMAGE_TOO_BIG)
		reader->status = decode_check_size("JPEG", reader->jpeg.image_width,
		                                   reader->jpeg.image_height, reader->error);
	else if (jpeg->err->msg_code == JERR_NO_BACKING_STORE)
		reader->status = error_set(
			reader->error, EFBIG,
			"this progressive JPEG is too large: it needs over %zu MiB; scale it down",
			PROGRESSIVE_MAX_BYTES / MIB);
	else
		reader->status = decode_refuse("JPEG", message, reader->error);
	longjmp(reader->escape, 1);
}

/* libjpeg only warns of lost data, and paints it grey. Harmless quirks of cameras may pass. */
static void on_message(j_common_ptr jpeg, int level)
{
	const int code = jpeg->err->msg_code;

	if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
	    code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL && code != JWRN_BOGUS_ICC)
		on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
	struct reader *reader = jpeg->client_data;

	if (reader->jpeg.input_scan_number <= PROGRESSIVE_MAX_SCANS)
		return;
	reader->status = error_set(reader->error, EFBIG,
	                           "the JPEG has more than the limit of %d scans; save it again",
	                           PROGRESSIVE_MAX_SCANS);
	longjmp(reader->escape, 1);
}

static unsigned find_orientation(const struct jpeg_decompress_struct *jpeg)
{
	for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
		if (marker->data_length > EXIF_HEADER_SIZE &&
		    memcmp(marker->data, EXIF_HEADER, EXIF_HEADER_SIZE) == 0)
			return decode_orientation(marker->data, marker->data_length);
	return EXIF_UPRIGHT;
}

/* The decoder can skip most of its work for a half, a quarter or an eighth of the size. */
static unsigned choose_reduction(const struct jpeg_decompress_struct *jpeg,
                                 const struct placement *placement)
{
	unsigned reduction = 8;

	while (reduction > 1 && (jpeg->image_width / reduction < placement->x.scaled ||
	                         jpeg->image_height / reduction < placement->y.scaled))
		reduction /= 2;
	return reduction;
}

static int read_profile(struct reader *reader, const struct canvas *canvas)
{
	CLEANUP(freep) JOCTET *bytes = NULL;
	unsigned size = 0;

	jpeg_read_icc_profile(&reader->jpeg, &bytes, &size);
	return profile_init(&reader->profile, canvas, bytes, size, reader->error);
}

static void convert_cmyk(struct reader *reader)
{
	const size_t width = reader->jpeg.output_width;

	/* Adobe's programs, which write nearly all such files, store the inks inverted. */
	for (size_t i = 0; reader->jpeg.saw_Adobe_marker && i < width * MODEL_CMYK; i++)
		reader->row[i] ^= 0xff;
	profile_convert_cmyk(&reader->profile, reader->row, width);
}

static int read_rows(struct reader *reader, const struct placement *placement)
{
	struct jpeg_decompress_struct *jpeg = &reader->jpeg;

	jpeg_start_decompress(jpeg);
	reader->scaler = scaler_new(placement, jpeg->output_width, jpeg->output_height,
	                            jpeg->output_components == 1 ? 1 : 3);
	reader->row = calloc(jpeg->output_width, (size_t)jpeg->output_components);
	if (!reader->scaler || !reader->row)
		return error_no_memory(reader->error);

	for (unsigned y = 0; y < jpeg->output_height; y++) {
		jpeg_read_scanlines(jpeg, &reader->row, 1);
		if (jpeg->out_color_space == JCS_CMYK)
			convert_cmyk(reader);
		scaler_add_row(reader->scaler, y, reader->row);
	}
	return 0;
}

static int read_jpeg(struct reader *reader, const struct canvas *canvas, FILE *file)
{
	struct jpeg_decompress_struct *jpeg = &reader->jpeg;
	struct placement placement;
	int r;

	jpeg_create_decompress(jpeg);
	jpeg->mem->max_memory_to_use = (long)PROGRESSIVE_MAX_BYTES;
	jpeg->progress = &reader->progress;
	jpeg_stdio_src(jpeg, file);
	jpeg_save_markers(jpeg, JPEG_APP0 + 1, EXIF_MAX_BYTES);
	jpeg_save_markers(jpeg, JPEG_APP0 + 2, UINT16_MAX);
	jpeg_read_header(jpeg, TRUE);

	r = decode_check_size("JPEG", jpeg->image_width, jpeg->image_height, reader->error);
	if (r == 0)
		r = read_profile(reader, canvas);
	if (r < 0)
		return r;
	if (jpeg->out_color_space == JCS_UNKNOWN)
		return decode_refuse("JPEG", "unknown colour space", reader->error);

	placement = placement_plan(canvas, jpeg->image_width, jpeg->image_height,
	                           find_orientation(jpeg));
	jpeg->scale_num = 1;
	jpeg->scale_denom = choose_reduction(jpeg, &placement);
	return read_rows(reader, &placement);
}

static int read_guarded(struct reader *reader, const struct canvas *canvas, FILE *file)
{
	if (setjmp(reader->escape))
		return reader->status;
	return read_jpeg(reader, canvas, file);
}

int decode_jpeg(const struct canvas *canvas, FILE *file, struct picture **picture,
                struct error *error)
{
	CLEANUP(reader_finish) struct reader reader = { .error = error };
	int r;

	reader.jpeg.client_data = &reader;
	reader.jpeg.err = jpeg_std_error(&reader.errors);
	reader.errors.error_exit = on_error;
	reader.errors.emit_message = on_message;
	reader.progress.progress_monitor = on_progress;

	r = read_guarded(&reader, canvas, file);
	if (r < 0)
		return r;
	r = scaler_finish(reader.scaler, canvas_paper(canvas), picture, error);
	if (r < 0)
		return r;
	(*picture)->shrink *= (float)reader.jpeg.scale_denom;
	profile_apply(&reader.profile, canvas, *picture);
	return 0;
}
