/* SPDX-License-Identifier: MIT */
/* Writes log lines for the journal or a terminal. */
#include "common/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>

#include "common/parse.h"
#include "common/utf8.h"

static atomic_bool debug;

__attribute__((constructor)) static void read_debug_variable(void)
{
	const char *value = getenv("EPDD_DEBUG");
	struct error ignored;
	bool on = false;

	debug = value && parse_bool(value, &on, &ignored) == 0 && on;
}

void log_set_debug(bool on)
{
	debug = on;
}

bool log_debug_is_on(void)
{
	return debug;
}

/* JOURNAL_STREAM is inherited, so it counts only if it names our own standard error. */
static bool journal_listens(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

PRINTF_LIKE(2, 0) static void log_line(int priority, const char *format, va_list arguments)
{
	char line[1024];

	if (priority == LOG_DEBUG && !debug)
		return;
	vsnprintf(line, sizeof(line), format, arguments);
	text_make_printable(line);
	if (journal_listens())
		fprintf(stderr, "<%d>%s\n", priority, line);
	else
		fprintf(stderr, "%s: %s%s\n", program_invocation_short_name,
		        priority == LOG_WARNING ? "warning: " : "", line);
}

#define DEFINE_LOG(function, priority)                                                             \
	void function(const char *format, ...)                                                     \
	{                                                                                          \
		va_list arguments;                                                                 \
		va_start(arguments, format);                                                       \
		log_line(priority, format, arguments);                                             \
		va_end(arguments);                                                                 \
	}

DEFINE_LOG(log_error, LOG_ERR)
DEFINE_LOG(log_warning, LOG_WARNING)
DEFINE_LOG(log_info, LOG_INFO)
DEFINE_LOG(log_debug, LOG_DEBUG)
