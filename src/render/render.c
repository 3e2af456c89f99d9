/* SPDX-License-Identifier: MIT */
/* Checks a request, sends its content to the right renderer and has the result turned into inks. */
#include "render/render.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "common/file.h"
#include "common/text.h"
#include "render/decode/decode.h"
#include "render/dither/quantize.h"
#include "render/module.h"
#include "render/qr.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* Fontconfig keeps offsets in place of pointers, so the leak checker takes its lists for lost. */
const char *__lsan_default_suppressions(void)
{
	return "leak:libfontconfig.so\n"
	       /* librsvg loses the source text of each entity that an SVG declares. */
	       "leak:xmlParseEntityValue\n";
}

const char *__lsan_default_options(void);
const char *__lsan_default_options(void)
{
	return "print_suppressions=0";
}
#endif

#ifdef __SANITIZE_THREAD__
/* The only threads in a program that renders are the libraries', whose locks it cannot see. */
const char *__tsan_default_options(void);
const char *__tsan_default_options(void)
{
	return "report_bugs=0";
}
#endif

static int check_size(enum content_kind kind, uint64_t size, struct error *error)
{
	if (kind == CONTENT_IMAGE && size == 0)
		return error_set(error, EINVAL, "the picture file is empty");
	if (kind == CONTENT_IMAGE && size > RENDER_IMAGE_MAX_BYTES)
		return error_set(
			error, EFBIG,
			"the picture file is too large; the limit is %zu MiB, so scale it down",
			RENDER_IMAGE_MAX_BYTES / MIB);
	if (kind != CONTENT_IMAGE && size > CONTENT_TEXT_MAX_BYTES)
		return error_set(error, EFBIG, "the text is too long; the limit is %zu KiB",
		                 CONTENT_TEXT_MAX_BYTES / KIB);
	return 0;
}

static int start_frame(const struct render_request *request, uint64_t content_size,
                       struct canvas *canvas, struct frame **frame, struct error *error)
{
	int r = check_size(request->kind, content_size, error);

	if (r < 0)
		return r;
	r = canvas_init(canvas, request, error);
	if (r < 0)
		return r;
	*frame = frame_new(request->width, request->height, canvas->background);
	return *frame ? 0 : error_no_memory(error);
}

static int draw_image(const struct canvas *canvas, FILE *file, size_t size, struct frame *frame,
                      struct error *error)
{
	CLEANUP(freep) struct picture *picture = NULL;
	const int r = decode_image(canvas, file, size, &picture, error);

	return r < 0 ? r : quantize_image(picture, canvas, frame, error);
}

static int draw_image_in_memory(const struct canvas *canvas, const struct render_request *request,
                                struct frame *frame, struct error *error)
{
	CLEANUP(fclosep)
	FILE *file = fmemopen((void *)request->content, request->content_size, "r");

	if (!file)
		return error_no_memory(error);
	return draw_image(canvas, file, request->content_size, frame, error);
}

static int draw_text(const struct canvas *canvas, const struct render_request *request,
                     struct frame *frame, struct error *error)
{
	const uint8_t *content = request->content_size ? request->content : (const uint8_t *)"";
	CLEANUP(freep) struct picture *picture = NULL;
	CLEANUP(freep) char *text = NULL;
	size_t length;
	int r;

	r = text_decode(content, request->content_size, NULL, &text, error);
	if (r < 0)
		return r;
	for (length = strlen(text); length > 0 && text[length - 1] == '\n'; length--)
		text[length - 1] = '\0';

	if (request->kind == CONTENT_QR)
		return qr_draw(canvas, text, frame, error);

	r = module_draw("text", canvas, (const uint8_t *)text, length, &picture, error);
	/* Blank text makes no picture. */
	return r < 0 || !picture ? r : quantize_text(picture, canvas, frame, error);
}

int render(const struct render_request *request, struct frame **frame, struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *drawn = NULL;
	struct canvas canvas;
	int r;

	r = start_frame(request, request->content_size, &canvas, &drawn, error);
	if (r < 0)
		return r;
	r = request->kind == CONTENT_IMAGE ? draw_image_in_memory(&canvas, request, drawn, error)
	                                   : draw_text(&canvas, request, drawn, error);
	if (r < 0)
		return r;
	*frame = TAKE(drawn);
	return 0;
}

static int render_stream(const struct render_request *request, int fd, struct frame **frame,
                         struct error *error)
{
	const bool image = request->kind == CONTENT_IMAGE;
	struct render_request filled = *request;
	CLEANUP(freep) uint8_t *content = NULL;
	int r;

	r = file_read_fd(fd, image ? "the picture" : "the text",
	                 image ? RENDER_IMAGE_MAX_BYTES : CONTENT_TEXT_MAX_BYTES, &content,
	                 &filled.content_size, error);
	if (r < 0)
		return r;
	filled.content = content;
	return render(&filled, frame, error);
}

static FILE *open_copy(int fd)
{
	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	FILE *file = copy < 0 ? NULL : fdopen(copy, "r");

	if (!file && copy >= 0)
		close(copy);
	return file;
}

int render_fd(const struct render_request *request, int fd, struct frame **frame,
              struct error *error)
{
	CLEANUP(frame_unrefp) struct frame *drawn = NULL;
	CLEANUP(fclosep) FILE *file = NULL;
	const off_t start = lseek(fd, 0, SEEK_CUR);
	struct canvas canvas;
	struct stat status;
	int r;

	if (request->kind != CONTENT_IMAGE || start < 0 || fstat(fd, &status) < 0 ||
	    !S_ISREG(status.st_mode) || status.st_size <= start)
		return render_stream(request, fd, frame, error);

	r = start_frame(request, (uint64_t)(status.st_size - start), &canvas, &drawn, error);
	if (r < 0)
		return r;
	file = open_copy(fd);
	if (!file)
		return error_set(error, EIO, "cannot read the picture: %s", strerror(errno));
	r = draw_image(&canvas, file, (size_t)(status.st_size - start), drawn, error);
	if (r < 0)
		return r;
	*frame = TAKE(drawn);
	return 0;
}
