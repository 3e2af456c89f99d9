/* SPDX-License-Identifier: MIT */
#include "panel/script.h"

#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "common/macros.h"

static void skip(const char **text, size_t length)
{
	*text += length;
	*text += strspn(*text, " ");
}

static size_t word_length(const char *text)
{
	return strcspn(text, " ;");
}

static bool take_word(const char **text, const char *word)
{
	size_t length = word_length(*text);

	if (length != strlen(word) || strncmp(*text, word, length) != 0)
		return false;
	skip(text, length);
	return true;
}

static bool take_byte(const char **text, uint8_t *byte)
{
	if (word_length(*text) != 2 || strspn(*text, "0123456789ABCDEF") != 2)
		return false;
	*byte = (uint8_t)strtoul(*text, NULL, 16);
	skip(text, 2);
	return true;
}

static bool take_command(const char **text, struct step *step)
{
	if (!take_byte(text, &step->command))
		return false;
	while (step->size < sizeof(step->data) && take_byte(text, &step->data[step->size]))
		step->size++;
	return true;
}

static bool take_duration(const char **text, struct step *step)
{
	size_t length = strspn(*text, "0123456789");

	if (length == 0 || length > 4)
		return false;
	step->duration = strtoul(*text, NULL, 10) * MSEC;
	skip(text, length);
	return true;
}

int script_next(const char **script, struct step *step)
{
	bool valid = true;

	skip(script, 0);
	if (**script == '\0')
		return 0;

	*step = (struct step){ .kind = STEP_SEND };
	if (take_word(script, "wait")) {
		step->kind = STEP_WAIT;
	} else if (take_word(script, "planes")) {
		step->kind = STEP_PLANES;
	} else if (take_word(script, "waveform")) {
		step->kind = STEP_WAVEFORM;
	} else if (take_word(script, "pause")) {
		step->kind = STEP_PAUSE;
		valid = take_duration(script, step);
	} else {
		if (take_word(script, "drive"))
			step->kind = STEP_DRIVE;
		valid = take_command(script, step);
	}

	if (!valid || (**script != ';' && **script != '\0'))
		return -EINVAL;
	if (**script == ';')
		(*script)++;
	return 1;
}
