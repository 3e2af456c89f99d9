/* SPDX-License-Identifier: MIT */
/* Asks the user a question, on a terminal or through a pipe. */
#include "client/admin/prompt.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "client/terminal/terminal.h"
#include "common/text.h"

/* So that a pipe of nonsense ends. */
#define TRIES_MAX 20

int prompt_line(const char *prompt, char answer[ANSWER_SIZE], struct error *error)
{
	size_t length = 0;
	int c = 0;

	fputs(prompt, stdout);
	fflush(stdout);
	while ((c = getchar()) != EOF && c != '\n')
		if (length < ANSWER_SIZE - 1 && (length > 0 || !isspace(c)))
			answer[length++] = (char)c;
	while (length > 0 && isspace((unsigned char)answer[length - 1]))
		length--;
	answer[length] = '\0';
	text_make_printable(answer);
	/* A terminal has shown the answer and its line end itself. */
	if (!isatty(STDIN_FILENO))
		puts(answer);
	else if (c == EOF)
		putchar('\n');
	if (c == EOF && length == 0)
		return error_set(error, EINVAL,
		                 "the input ended before an answer; the config is as it was");
	return 0;
}

int prompt_yes(struct error *error, const char *format, ...)
{
	char question[512], answer[ANSWER_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(question, sizeof(question), format, arguments);
	va_end(arguments);
	terminal_print_folded(question, 0);
	for (int tries = 0; tries < TRIES_MAX; tries++) {
		int r = prompt_line(tries == 0 ? "  [y/n] " : "  Please answer y or n: ", answer,
		                    error);

		if (r < 0)
			return r;
		if (strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0)
			return 1;
		if (strcasecmp(answer, "n") == 0 || strcasecmp(answer, "no") == 0)
			return 0;
	}
	return error_set(error, EINVAL, "no answer was y or n; the config is as it was");
}
