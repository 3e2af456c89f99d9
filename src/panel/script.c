/* SPDX-License-Identifier: MIT */
/* Reads the steps of a script. */
#include "panel/script.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "common/parse.h"
#include "panel/link.h"

#define PAUSE_MAX_MS 9999

struct word {
	char text[32];
};

int error_at(struct error *error, struct place place, const char *format, ...)
{
	struct error said;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(said.message, sizeof(said.message), format, arguments);
	va_end(arguments);
	if (place.line == 0)
		return error_set(error, EINVAL, "%s: %s", place.path, said.message);
	return error_set(error, EINVAL, "%s:%u: %s", place.path, place.line, said.message);
}

/* Empty at the end of a step. */
static struct word next_word(const char **text)
{
	struct word word = { "" };
	size_t length = 0;

	while (**text == ' ')
		(*text)++;
	for (; **text && **text != ' ' && **text != ';'; (*text)++)
		if (length < sizeof(word.text) - 1)
			word.text[length++] = **text;
	return word;
}

static int hex_digit(char c)
{
	const int lower = c | 0x20;

	if (c >= '0' && c <= '9')
		return c - '0';
	return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static int parse_byte(struct word word, uint8_t *byte, struct error *error)
{
	const int high = hex_digit(word.text[0]), low = hex_digit(word.text[1]);

	if (high < 0 || low < 0 || word.text[2])
		return error_set(
			error, EINVAL,
			"\"%s\" is neither a byte (two hex digits, as in 3C) nor one of wait, pause, planes, drive and select",
			word.text);
	*byte = (uint8_t)(high << 4 | low);
	return 0;
}

static int append_data(struct step *step, const char **text, struct error *error)
{
	uint8_t bytes[STEP_MAX_DATA], *grown;
	size_t count = 0;

	for (struct word word = next_word(text); word.text[0]; word = next_word(text)) {
		if (step->size + count == STEP_MAX_DATA)
			return error_set(error, EINVAL, "a command takes at most %d bytes",
			                 STEP_MAX_DATA);
		if (parse_byte(word, &bytes[count++], error) < 0)
			return -EINVAL;
	}
	if (count == 0)
		return 0;
	grown = realloc(step->data, step->size + count);
	if (!grown)
		return error_no_memory(error);
	memcpy(grown + step->size, bytes, count);
	step->data = grown;
	step->size += count;
	return 0;
}

static int parse_send(struct step *step, struct word command, const char **text,
                      struct error *error)
{
	if (!command.text[0])
		return error_set(error, EINVAL, "\"drive\" needs a command, as in \"drive 20\"");
	if (parse_byte(command, &step->command, error) < 0)
		return -EINVAL;
	return append_data(step, text, error);
}

static int parse_pause(struct step *step, struct word word, struct error *error)
{
	unsigned milliseconds;

	if (parse_unsigned(word.text, 0, PAUSE_MAX_MS, &milliseconds, error) < 0)
		return error_set(error, EINVAL, "pause, in milliseconds: %s", error->message);
	step->duration = milliseconds * MSEC;
	return 0;
}

static int parse_select(struct step *step, struct word word, struct error *error)
{
	static const enum link_chips chips[] = { LINK_CHIP_1, LINK_CHIP_2, LINK_CHIP_BOTH };
	int index = parse_choice(word.text, (const char *const[]){ "0", "1", "both", NULL }, error);

	if (index < 0)
		return error_set(error, EINVAL, "select: %s", error->message);
	step->chips = chips[index];
	return 0;
}

static int parse_step(struct step *step, struct word first, const char **text, struct error *error)
{
	static const char *const verbs[] = { [STEP_DRIVE] = "drive",
		                             [STEP_WAIT] = "wait",
		                             [STEP_PAUSE] = "pause",
		                             [STEP_PLANES] = "planes",
		                             [STEP_SELECT] = "select" };
	int r = 0;

	for (enum step_kind kind = STEP_DRIVE; kind < ARRAY_SIZE(verbs); kind++)
		if (strcasecmp(first.text, verbs[kind]) == 0)
			step->kind = kind;
	if (step_sends(step))
		return parse_send(step, step->kind == STEP_SEND ? first : next_word(text), text,
		                  error);
	if (step->kind == STEP_PAUSE)
		r = parse_pause(step, next_word(text), error);
	if (step->kind == STEP_SELECT)
		r = parse_select(step, next_word(text), error);
	if (r == 0 && next_word(text).text[0])
		return error_set(error, EINVAL, "more follows \"%s\": put \";\" between steps",
		                 verbs[step->kind]);
	return r;
}

static int add_step(struct script *script, const char **text, struct place place,
                    struct error *error)
{
	struct word first = next_word(text);
	struct step *steps;

	if (!first.text[0])
		return 0;
	if (strcmp(first.text, "+") == 0) {
		if (script->count == 0 || !step_sends(&script->steps[script->count - 1]))
			return error_set(error, EINVAL, "\"+\" must follow a command");
		return append_data(&script->steps[script->count - 1], text, error);
	}
	if (script->count == SCRIPT_MAX_STEPS)
		return error_set(error, EINVAL, "a script has at most %d steps", SCRIPT_MAX_STEPS);
	steps = reallocarray(script->steps, script->count + 1, sizeof(*steps));
	if (!steps)
		return error_no_memory(error);
	script->steps = steps;
	steps[script->count] = (struct step){ .kind = STEP_SEND, .place = place };
	return parse_step(&steps[script->count++], first, text, error);
}

int script_add_line(struct script *script, const char *line, struct place place,
                    struct error *error)
{
	do {
		int r = add_step(script, &line, place, error);

		if (r < 0)
			return r;
	} while (*line++ == ';');
	return 0;
}

void script_clear(struct script *script)
{
	for (size_t i = 0; i < script->count; i++)
		free(script->steps[i].data);
	free(script->steps);
	*script = (struct script){ 0 };
}
