/* SPDX-License-Identifier: MIT */
/* Text, a picture file or a QR code, to a frame of inks. */
#pragma once

#include "common/content.h"

struct render_request {
	enum content_kind kind;
	unsigned width, height;
	const struct palette *palette;
	const struct options *options;
	const uint8_t *content; /* UTF-8 for text and QR codes; a file's bytes for a picture */
	size_t content_size;
};

/* Bad input gives -EINVAL, input past a limit -EFBIG. */
int render(const struct render_request *request, struct frame **frame, struct error *error);
