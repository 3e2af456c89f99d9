/* SPDX-License-Identifier: MIT */
/* Prints the findings of `epdctl doctor`. */
#include "client/admin/doctor-report.h"

#include <stdarg.h>

#include "client/terminal/terminal.h"
#include "common/text.h"

#define SUBJECT_WIDTH 11
#define TEXT_COLUMN (6 + SUBJECT_WIDTH)

void doctor_report(struct doctor *doctor, enum grade grade, const char *subject, const char *format,
                   ...)
{
	static const struct {
		const char *word, *color;
	} marks[] = {
		[GRADE_OK] = { "ok", "\033[32m" },
		[GRADE_SKIPPED] = { "skip", "\033[2m" },
		[GRADE_WARNING] = { "warn", "\033[33m" },
		[GRADE_FAILED] = { "FAIL", "\033[1;31m" },
	};
	const struct terminal terminal = terminal_get(STDOUT_FILENO);
	va_list arguments;
	char text[1024];

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_make_printable(text);

	printf("%s%-4s%s  %-*s", terminal.color ? marks[grade].color : "", marks[grade].word,
	       terminal.color ? "\033[0m" : "", SUBJECT_WIDTH, subject);
	/* Into a pipe a finding stays one line, for grep. */
	if (terminal.interactive)
		terminal_print_folded(text, TEXT_COLUMN);
	else
		puts(text);
	doctor->failures += grade == GRADE_FAILED;
}
