/* SPDX-License-Identifier: MIT */
/* Reads text and opens pictures for the drawing commands. */
#include "client/commands/input.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "common/content.h"
#include "common/file.h"
#include "common/text.h"

#define STDIN_NAME "standard input"

/* Before decoding: UTF-32 with CRLF takes eight bytes for what becomes one. */
#define RAW_TEXT_MAX_BYTES (8 * CONTENT_TEXT_MAX_BYTES)

bool input_is_stdin(const struct invocation *invocation)
{
	return invocation->operand_count == 0 ||
	       (invocation->operand_count == 1 && strcmp(invocation->operands[0], "-") == 0);
}

/* Reading a terminal would look like a hang, so that takes an explicit "-". */
static int refuse_keyboard(const struct invocation *invocation, struct error *error)
{
	if (invocation->operand_count > 0 || !isatty(STDIN_FILENO))
		return 0;
	return error_set(error, EINVAL, "nothing to draw; give an argument or a pipe: epdctl %s %s",
	                 invocation->command->name, invocation->command->operands);
}

static int read_stdin(uint8_t **data, size_t *size, struct error *error)
{
	int r = file_read_fd(STDIN_FILENO, STDIN_NAME, RAW_TEXT_MAX_BYTES, data, size, error);

	if (r == -EFBIG)
		return error_set(error, EFBIG, "the text is over the limit of %zu KiB; shorten it",
		                 CONTENT_TEXT_MAX_BYTES / KIB);
	return r;
}

static int join_operands(const struct invocation *invocation, uint8_t **data, size_t *size,
                         struct error *error)
{
	size_t capacity = 1;

	for (size_t i = 0; i < invocation->operand_count; i++)
		capacity += strlen(invocation->operands[i]) + 1;
	*data = malloc(capacity);
	if (!*data)
		return error_no_memory(error);
	for (size_t i = 0; i < invocation->operand_count; i++)
		*size += (size_t)sprintf((char *)*data + *size, "%s%s", i ? " " : "",
		                         invocation->operands[i]);
	return 0;
}

static int decode(const uint8_t *data, size_t size, const char *encoding, char **text,
                  struct error *error)
{
	int r = text_decode(data, size, encoding, text, error);

	if (r == -EINVAL && !encoding)
		return error_set(error, EINVAL, "%s, or say what it is, as in --encoding cp1252",
		                 error->message);
	return r;
}

int input_read_text(const struct invocation *invocation, char **text, struct error *error)
{
	CLEANUP(freep) uint8_t *data = NULL;
	size_t size = 0;

	int r = refuse_keyboard(invocation, error);
	if (r >= 0)
		r = input_is_stdin(invocation) ? read_stdin(&data, &size, error)
		                               : join_operands(invocation, &data, &size, error);
	if (r >= 0)
		r = decode(data, size, invocation->flags[FLAG_ENCODING], text, error);
	return r >= 0 || r == -ENOMEM ? r : -EINVAL;
}

int input_open_picture(const struct invocation *invocation, const char **name, struct error *error)
{
	const bool piped = input_is_stdin(invocation);
	struct stat status;

	*name = piped ? STDIN_NAME : invocation->operands[0];
	if (refuse_keyboard(invocation, error) < 0)
		return -EINVAL;
	if (!piped && strstr(*name, "://") && access(*name, F_OK) < 0)
		return error_set(
			error, EINVAL,
			"epdctl fetches nothing itself; use epdd-fetch URL, or: curl -fs URL | epdctl image");
	if (!piped && stat(*name, &status) == 0 && S_ISDIR(status.st_mode))
		return error_set(error, EINVAL,
		                 "%s is a folder; name a picture in it, or use \"epdctl next\"",
		                 *name);

	int fd = piped ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
	               : open(*name, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	if (fd < 0)
		return error_set(error, EINVAL, "cannot open %s: %s", *name, strerror(errno));
	return fd;
}
