/* SPDX-License-Identifier: MIT */
#include <libexif/exif-data.h>

#include "render/decode/decode.h"
#include "render/placement.h"

DEFINE_CLEANUP(ExifData *, exif_data_unref)

unsigned decode_orientation(const uint8_t *exif, size_t size)
{
	CLEANUP(exif_data_unrefp) ExifData *data = exif_data_new_from_data(exif, (unsigned)size);
	const ExifEntry *entry =
		data ? exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : NULL;
	unsigned orientation;

	if (!entry || entry->format != EXIF_FORMAT_SHORT || entry->size < sizeof(ExifShort))
		return EXIF_UPRIGHT;
	orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
	return orientation >= 1 && orientation <= 8 ? orientation : EXIF_UPRIGHT;
}
