/* SPDX-License-Identifier: MIT */
/* QR codes: libqrencode, drawn in whole pixels. */
#include "render/qr.h"

#include <errno.h>
#include <qrencode.h>
#include <string.h>

/* In modules, on each side, as ISO/IEC 18004 asks. */
#define QUIET_ZONE 4U
/* One pixel is about 0.2 mm, too fine for a phone at arm's length. */
#define MODULE_MIN_PIXELS 2U
#define CAPACITY_BYTES 2953

DEFINE_CLEANUP(QRcode *, QRcode_free)

static QRcode *encode(const char *text, QRecLevel level)
{
	return QRcode_encodeString(text, 0, level, QR_MODE_8, true);
}

static unsigned modules_across(const QRcode *code)
{
	return (unsigned)code->width + 2 * QUIET_ZONE;
}

/* Large modules help a scanner most. Room that they leave over goes to error correction. */
static QRcode *encode_best(const char *text, unsigned room)
{
	QRcode *weakest = encode(text, QR_ECLEVEL_L);

	for (int level = QR_ECLEVEL_H; weakest && level > QR_ECLEVEL_L; level--) {
		CLEANUP(QRcode_freep) QRcode *code = encode(text, (QRecLevel)level);

		if (code && room / modules_across(code) == room / modules_across(weakest) &&
		    room / modules_across(code) >= MODULE_MIN_PIXELS) {
			QRcode_free(weakest);
			return TAKE(code);
		}
	}
	return weakest;
}

static void draw_modules(const struct canvas *canvas, const QRcode *code, unsigned scale,
                         struct frame *frame)
{
	const size_t width = (size_t)code->width, margin = QUIET_ZONE * scale;
	const unsigned side = modules_across(code) * scale;
	const struct rect area = canvas_align(canvas, side, side);

	for (size_t y = 0; y < width * scale; y++) {
		uint8_t *row = frame->inks + (area.y + margin + y) * frame->width + area.x + margin;

		for (size_t x = 0; x < width; x++)
			if (code->data[y / scale * width + x] & 1)
				memset(row + x * scale, canvas->color, scale);
	}
}

int qr_draw(const struct canvas *canvas, const char *text, struct frame *frame, struct error *error)
{
	const unsigned room = MIN_OF(canvas->box.width, canvas->box.height);
	CLEANUP(QRcode_freep) QRcode *code = NULL;
	unsigned needed;

	if (!text[0])
		return error_set(error, EINVAL, "a QR code needs some text, and this is empty");

	code = encode_best(text, room);
	if (!code && errno == ENOMEM)
		return error_no_memory(error);
	if (!code)
		return error_set(
			error, EFBIG,
			"%zu bytes are too long for a QR code, which holds %d; shorten the text",
			strlen(text), CAPACITY_BYTES);

	needed = modules_across(code) * MODULE_MIN_PIXELS;
	if (room < needed)
		return error_set(
			error, EINVAL,
			"%ux%u pixels are too small for this QR code, which needs %ux%u; shorten the text or use a larger region",
			canvas->box.width, canvas->box.height, needed, needed);

	draw_modules(canvas, code, room / modules_across(code), frame);
	return 0;
}
