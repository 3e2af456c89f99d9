/* SPDX-License-Identifier: MIT */
/* The PBM, PGM, PPM and PAM module: libnetpbm. */
#include <netpbm/pam.h>
#include <string.h>

#include "render/decode/decode.h"
#include "render/module.h"
#include "render/scaler.h"

#define PLANES_MAX 4

/* Everything that must outlive libnetpbm's longjmp. */
struct reader {
	const char *format;
	FILE *file;
	struct pam pam;
	tuple *tuples;
	uint8_t *row;
	struct scaler *scaler;
};

/* libnetpbm's error handler has no argument of ours. */
static struct error complaint;

static void on_error(const char *message)
{
	error_set(&complaint, EINVAL, "%s", message);
}

static void reader_finish(struct reader *reader)
{
	pm_setjmpbuf(NULL);
	scaler_free(reader->scaler);
	free(reader->row);
	free(reader->tuples);
	fclosep(&reader->file);
}

static void convert_row(struct reader *reader, unsigned channels)
{
	static const unsigned grey_and_alpha[] = { 0, 0, 0, 1 };
	const sample most = reader->pam.maxval;
	uint8_t *byte = reader->row;

	for (int x = 0; x < reader->pam.width; x++) {
		for (unsigned c = 0; c < channels; c++) {
			const unsigned plane = reader->pam.depth == 2 ? grey_and_alpha[c] : c;

			*byte++ = (uint8_t)((reader->tuples[x][plane] * 255 + most / 2) / most);
		}
	}
}

static int read_pnm(struct reader *reader, const struct canvas *canvas, struct error *error)
{
	struct placement placement;
	unsigned width, height, channels;
	int r;

	pnm_readpaminit(reader->file, &reader->pam, PAM_STRUCT_SIZE(tuple_type));
	width = (unsigned)reader->pam.width;
	height = (unsigned)reader->pam.height;
	r = decode_check_size(reader->format, width, height, error);
	if (r < 0)
		return r;
	if (reader->pam.depth > PLANES_MAX || strncmp(reader->pam.tuple_type, "CMYK", 4) == 0)
		return error_set(error, EINVAL, "this PAM is not grey or RGB; convert it to PNG");

	channels = reader->pam.depth == 2 ? 4 : reader->pam.depth;
	placement = placement_plan(canvas, width, height, EXIF_UPRIGHT);
	reader->scaler = scaler_new(&placement, width, height, channels);
	reader->row = calloc(width, channels);
	if (!reader->scaler || !reader->row)
		return error_no_memory(error);

	reader->tuples = pnm_allocpamrow(&reader->pam);
	for (unsigned y = 0; y < height; y++) {
		pnm_readpamrow(&reader->pam, reader->tuples);
		convert_row(reader, channels);
		scaler_add_row(reader->scaler, y, reader->row);
	}
	return 0;
}

static int read_guarded(struct reader *reader, const struct canvas *canvas, struct error *error)
{
	jmp_buf escape;

	if (setjmp(escape))
		return decode_refuse(reader->format,
		                     feof(reader->file) ? "the file ends early" : complaint.message,
		                     error);
	pm_setusererrormsgfn(on_error);
	pm_setjmpbuf(&escape);
	return read_pnm(reader, canvas, error);
}

static int draw(const struct canvas *canvas, const uint8_t *content, size_t size,
                struct picture **picture, struct error *error)
{
	static const char *const names[] = { "PBM", "PGM", "PPM", "PBM", "PGM", "PPM", "PAM" };
	/* The plain formats need not end with white space, but libnetpbm reads on until it sees
	 * some. */
	const bool plain = content[1] <= '3';
	CLEANUP(reader_finish)
	struct reader reader = { .format = names[content[1] - '1'],
		                 .file = fmemopen((void *)content, size + plain, "r") };
	const int r = reader.file ? read_guarded(&reader, canvas, error) : error_no_memory(error);

	return r < 0 ? r : scaler_finish(reader.scaler, canvas_paper(canvas), picture, error);
}

MODULE_DEFINE(.draw = draw);
