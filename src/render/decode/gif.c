/* SPDX-License-Identifier: MIT */
/* The GIF decoder: giflib. Of an animation, the first frame. */
#include <gif_lib.h>
#include <string.h>

#include "render/decode/decode.h"
#include "render/scaler.h"

#define CHANNELS 4

struct pass {
	int first, step;
};

/* Each ends with a step of 0. */
static const struct pass in_order[] = { { 0, 1 }, { 0, 0 } };
static const struct pass interlaced[] = { { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 }, { 0, 0 } };

static void gif_closep(GifFileType **gif)
{
	if (*gif)
		DGifCloseFile(*gif, NULL);
}

static int on_read(GifFileType *gif, GifByteType *data, int size)
{
	return (int)fread(data, 1, (size_t)size, gif->UserData);
}

static int refuse(int code, struct error *error)
{
	const char *detail = GifErrorString(code);

	if (code == D_GIF_ERR_NOT_ENOUGH_MEM)
		return error_no_memory(error);
	if (code == D_GIF_ERR_READ_FAILED)
		detail = "the file ends early";
	return decode_refuse("GIF", detail ? detail : "no picture", error);
}

static bool read_extension(GifFileType *gif, GraphicsControlBlock *control)
{
	GifByteType *block;
	int code;

	if (DGifGetExtension(gif, &code, &block) != GIF_OK)
		return false;
	if (block && code == GRAPHICS_EXT_FUNC_CODE)
		DGifExtensionToGCB(block[0], block + 1, control);
	while (block)
		if (DGifGetExtensionNext(gif, &block) != GIF_OK)
			return false;
	return true;
}

static bool find_frame(GifFileType *gif, GraphicsControlBlock *control)
{
	GifRecordType type;

	while (DGifGetRecordType(gif, &type) == GIF_OK) {
		if (type == IMAGE_DESC_RECORD_TYPE)
			return DGifGetImageDesc(gif) == GIF_OK && gif->Image.Width > 0 &&
			       gif->Image.Height > 0;
		if (type != EXTENSION_RECORD_TYPE || !read_extension(gif, control))
			break;
	}
	return false;
}

/* Whatever the frame leaves of the screen stays transparent. */
static int read_rows(GifFileType *gif, int transparent, struct scaler *scaler, size_t screen_width,
                     struct error *error)
{
	const GifImageDesc *frame = &gif->Image;
	const ColorMapObject *map = frame->ColorMap ? frame->ColorMap : gif->SColorMap;
	CLEANUP(freep) uint8_t *indices = malloc((size_t)frame->Width);
	CLEANUP(freep) uint8_t *row = calloc(screen_width, CHANNELS);
	uint8_t colors[256][CHANNELS] = { { 0 } };

	if (!indices || !row)
		return error_no_memory(error);
	if (!map)
		return refuse(D_GIF_ERR_NO_COLOR_MAP, error);
	for (int i = 0; i < map->ColorCount; i++) {
		memcpy(colors[i], &map->Colors[i], sizeof(map->Colors[i]));
		colors[i][CHANNELS - 1] = i == transparent ? 0 : 255;
	}

	for (const struct pass *pass = frame->Interlace ? interlaced : in_order; pass->step;
	     pass++) {
		for (int y = pass->first; y < frame->Height; y += pass->step) {
			if (DGifGetLine(gif, indices, frame->Width) != GIF_OK)
				return refuse(gif->Error, error);
			for (int x = 0; x < frame->Width; x++)
				memcpy(row + (size_t)(frame->Left + x) * CHANNELS,
				       colors[indices[x]], CHANNELS);
			scaler_add_row(scaler, (unsigned)(frame->Top + y), row);
		}
	}
	return 0;
}

int decode_gif(const struct canvas *canvas, FILE *file, struct picture **picture,
               struct error *error)
{
	GraphicsControlBlock control = { .TransparentColor = NO_TRANSPARENT_COLOR };
	CLEANUP(scaler_freep) struct scaler *scaler = NULL;
	struct placement placement;
	unsigned width, height;
	int r = 0;
	CLEANUP(gif_closep) GifFileType *gif = DGifOpen(file, on_read, &r);

	if (!gif || !find_frame(gif, &control))
		return refuse(gif ? gif->Error : r, error);

	/* As browsers do, let the screen grow to hold its first frame. */
	width = (unsigned)MAX_OF(gif->SWidth, gif->Image.Left + gif->Image.Width);
	height = (unsigned)MAX_OF(gif->SHeight, gif->Image.Top + gif->Image.Height);
	r = decode_check_size("GIF", width, height, error);
	if (r < 0)
		return r;

	placement = placement_plan(canvas, width, height, EXIF_UPRIGHT);
	scaler = scaler_new(&placement, width, height, CHANNELS);
	if (!scaler)
		return error_no_memory(error);
	r = read_rows(gif, control.TransparentColor, scaler, width, error);
	return r < 0 ? r : scaler_finish(scaler, canvas_paper(canvas), picture, error);
}
