/* SPDX-License-Identifier: MIT */
/* Text, a picture file or a QR code, to a frame of inks. */
#pragma once

#include "common/content.h"

#define RENDER_IMAGE_MAX_BYTES (256 * MIB)
#define RENDER_IMAGE_MAX_PIXELS UINT64_C(128000000)
#define RENDER_IMAGE_MAX_SIDE 65500
#define RENDER_SVG_MAX_BYTES (16 * MIB)

struct render_request {
	enum content_kind kind;
	unsigned width, height;
	const struct palette *palette;
	const struct options *options;
	const uint8_t *content; /* UTF-8 for text and QR codes; a file's bytes for a picture */
	size_t content_size;
	const char *link_folder; /* where an SVG's linked pictures may be read; NULL for nowhere */
	struct error *warning;   /* for warning_add(); may be NULL */
};

/*
 * Bad input gives -EINVAL, input past a limit -EFBIG. Loading a module sets the font
 * libraries' language variables in the environment, so call it before starting threads.
 */
int render(const struct render_request *request, struct frame **frame, struct error *error);

/*
 * The same, with the content read from `fd`, from its offset to its end. Use it for pictures: a
 * regular file is decoded piece by piece and never held in memory.
 */
int render_fd(const struct render_request *request, int fd, struct frame **frame,
              struct error *error);
