/* SPDX-License-Identifier: MIT */
/* Formats errors and warnings. */
#include "common/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "common/utf8.h"

int error_set(struct error *error, int code, const char *format, ...)
{
	struct error fresh;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(fresh.message, sizeof(fresh.message), format, arguments);
	va_end(arguments);
	text_make_printable(fresh.message);
	*error = fresh;
	return code > 0 ? -code : -EIO;
}

int error_no_memory(struct error *error)
{
	return error_set(error, ENOMEM, "out of memory");
}

void warning_add(struct error *warning, const char *format, ...)
{
	static const char more[] = "More warnings are left out";
	struct error fresh;
	va_list arguments;

	if (!warning)
		return;
	va_start(arguments, format);
	vsnprintf(fresh.message, sizeof(fresh.message), format, arguments);
	va_end(arguments);
	text_make_printable(fresh.message);
	if (strstr(warning->message, fresh.message) || strstr(warning->message, more))
		return;

	const size_t used = strlen(warning->message);
	const bool fits = used + strlen(fresh.message) + 2 * strlen(". ") + sizeof(more) <=
	                  sizeof(fresh.message);
	error_set(warning, 0, "%s%s%s", warning->message, used ? ". " : "",
	          fits || !used ? fresh.message : more);
}
