/* SPDX-License-Identifier: MIT */
/* From pixels that a library has decoded whole to a picture. */
#include "render/decode/decode.h"
#include "render/decode/profile.h"
#include "render/scaler.h"

int decode_raster(const struct canvas *canvas, const struct raster *raster,
                  struct picture **picture, struct error *error)
{
	const struct placement placement =
		placement_plan(canvas, raster->width, raster->height, raster->orientation);
	CLEANUP(profile_finish) struct profile profile = { 0 };
	CLEANUP(scaler_freep)
	struct scaler *scaler =
		scaler_new(&placement, raster->width, raster->height, raster->channels);
	int r;

	if (!scaler)
		return error_no_memory(error);
	r = profile_init(&profile, canvas, raster->profile, raster->profile_size, error);
	if (r < 0)
		return r;
	for (unsigned y = 0; y < raster->height; y++)
		scaler_add_row(scaler, y, raster->pixels + y * raster->stride);
	r = scaler_finish(scaler, canvas_paper(canvas), picture, error);
	if (r == 0)
		profile_apply(&profile, canvas, *picture);
	return r;
}

void decode_unpremultiply(uint8_t *rgba, size_t count)
{
	for (; count > 0; count--, rgba += 4) {
		const unsigned alpha = rgba[3];

		for (size_t c = 0; alpha > 0 && alpha < 255 && c < 3; c++)
			rgba[c] = (uint8_t)((MIN_OF(rgba[c], alpha) * 255 + alpha / 2) / alpha);
	}
}
