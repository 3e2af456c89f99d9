/* SPDX-License-Identifier: MIT */
/* Reads the orientation from EXIF data: libexif. */
#include <libexif/exif-data.h>
#include <string.h>

#include "render/decode/decode.h"
#include "render/placement.h"

DEFINE_CLEANUP(ExifData *, exif_data_unref)

/* libexif wants JPEG's header, which PNG and most WebP files leave out. */
static ExifData *parse(const uint8_t *exif, size_t size)
{
	const size_t kept = MIN_OF(size, EXIF_MAX_BYTES - EXIF_HEADER_SIZE);
	CLEANUP(freep) uint8_t *headed = NULL;

	if (size < EXIF_HEADER_SIZE)
		return NULL;
	if (memcmp(exif, EXIF_HEADER, EXIF_HEADER_SIZE) == 0)
		return exif_data_new_from_data(exif, (unsigned)size);

	headed = malloc(EXIF_HEADER_SIZE + kept);
	if (!headed)
		return NULL;
	memcpy(mempcpy(headed, EXIF_HEADER, EXIF_HEADER_SIZE), exif, kept);
	return exif_data_new_from_data(headed, (unsigned)(EXIF_HEADER_SIZE + kept));
}

unsigned decode_orientation(const uint8_t *exif, size_t size)
{
	CLEANUP(exif_data_unrefp) ExifData *data = parse(exif, size);
	const ExifEntry *entry =
		data ? exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : NULL;
	unsigned orientation;

	if (!entry || entry->format != EXIF_FORMAT_SHORT || entry->size < sizeof(ExifShort))
		return EXIF_UPRIGHT;
	orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
	return orientation >= 1 && orientation <= 8 ? orientation : EXIF_UPRIGHT;
}
