/* SPDX-License-Identifier: MIT */
/* The terminal's size and abilities, and lines of text that fit it. */
#include "client/terminal/terminal.h"

#include <string.h>
#include <sys/ioctl.h>

#include "common/parse.h"

#define PAGE_WIDTH 80

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value ? value : "";
}

static unsigned size_from(unsigned measured, const char *name, unsigned fallback)
{
	struct error ignored;
	unsigned size = 0;

	if (measured > 0)
		return measured;
	return parse_unsigned(variable(name), 1, FRAME_MAX_SIDE, &size, &ignored) < 0 ? fallback
	                                                                              : size;
}

/* With no locale set, as in containers and on serial consoles, UTF-8 is the better guess. */
static bool locale_is_unicode(void)
{
	static const char *const names[] = { "LC_ALL", "LC_CTYPE", "LANG" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (*variable(names[i]))
			return strcasestr(variable(names[i]), "utf");
	return true;
}

bool terminal_is_interactive(int fd)
{
	return isatty(fd) && strcmp(variable("TERM"), "dumb") != 0;
}

struct terminal terminal_get(int fd)
{
	bool interactive = terminal_is_interactive(fd);
	struct winsize size = { 0 };

	if (ioctl(fd, TIOCGWINSZ, &size) < 0)
		size = (struct winsize){ 0 };
	return (struct terminal){
		.columns = size_from(size.ws_col, "COLUMNS", 80),
		.rows = size_from(size.ws_row, "LINES", interactive ? 24 : FRAME_MAX_SIDE),
		.interactive = interactive,
		.color = interactive && !*variable("NO_COLOR"),
		.true_color = strcmp(variable("COLORTERM"), "truecolor") == 0 ||
		              strcmp(variable("COLORTERM"), "24bit") == 0,
		.unicode = locale_is_unicode(),
	};
}

void terminal_rewrite_line(FILE *stream, const char *line)
{
	/* A character takes at least as many bytes as columns. */
	size_t length = strnlen(line, terminal_get(fileno(stream)).columns - 1);

	while (length > 0 && ((unsigned char)line[length] & 0xc0) == 0x80)
		length--;
	fprintf(stream, "\r%.*s\033[K", (int)length, line);
	fflush(stream);
}

void terminal_print_folded(const char *text, int column)
{
	int used = column;

	while (*text) {
		int length = (int)strcspn(text, " ");

		if (used > column && used + 1 + length > PAGE_WIDTH)
			used = printf("\n%*s", column, "") - 1;
		used += printf("%s%.*s", used > column ? " " : "", length, text);
		text += length;
		text += strspn(text, " ");
	}
	putchar('\n');
}
